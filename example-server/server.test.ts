import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import t from 'tap'

const args = ['--import=tsx', join(__dirname, 'server.ts')]
const onPort = (PORT) => ({ env: { ...process.env, PORT }, encoding: 'utf8' })

t.test('it prints the address of its UI, and a second server on that port says why it stops', async (t) => {
  const server = spawn(process.execPath, args, onPort('0'))
  t.teardown(() => server.kill())
  const [line] = await once(createInterface(server.stdout), 'line')
  const url = new URL(line.replace('Swagger UI is at ', ''))
  t.match(await (await fetch(url)).text(), 'swagger-ui')

  const { status, stdout, stderr } = spawnSync(process.execPath, args, onPort(url.port))
  t.strictSame([status, stdout, stderr], [1, '', `Port ${url.port} is in use; set PORT to another one\n`])
})

for (const port of ['http', '65536']) {
  t.test(`PORT=${port} is refused in one line`, async (t) => {
    const { status, stderr } = spawnSync(process.execPath, args, onPort(port))
    t.strictSame([status, stderr], [1, `PORT must be a number from 0 to 65535, not "${port}"\n`])
  })
}
