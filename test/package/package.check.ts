// Tries the tarball as a user gets it. It needs the npm registry, so it is not part of `npm test`.
import { spawn, spawnSync } from 'node:child_process'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import t from 'tap'
import { devDependencies } from '../../package.json'
import { byImport, byRequire, typed, typedCommonJs } from './first-app.js'

const root = join(__dirname, '..', '..')
// Outside the checkout, so that a dependency that package.json lacks cannot be found.
const project = mkdtempSync(join(tmpdir(), 'fastify-struct-tags-'))
t.teardown(() => rmSync(project, { recursive: true, force: true }))

function run(cwd, command, ...args) {
  const { status, stdout, stderr, error } = spawnSync(command, args, {
    cwd,
    encoding: 'utf8',
  })
  if (status !== 0) throw error ?? new Error(`${command} ${args.join(' ')} failed:\n${stdout}${stderr}`)
  return stdout
}

const tool = (name) => join(root, 'node_modules', '.bin', name)

function write(name, text) {
  writeFileSync(join(project, name), text)
  return name
}

/** Runs an app, and gives the address that it prints. */
async function start(t, file) {
  const app = spawn(process.execPath, [file], {
    cwd: project,
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  t.teardown(() => app.kill())
  for await (const line of createInterface(app.stdout)) return line
  throw new Error(`${file} stopped before it listened`)
}

const [{ filename, files }] = JSON.parse(run(root, 'npm', 'pack', '--silent', '--json', '--pack-destination', project))
const tarball = join(project, filename)
const peers = ['fastify', '@types/node'].map((name) => `${name}@${devDependencies[name]}`)
write('package.json', '{ "private": true }')
run(project, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', tarball, ...peers)

t.test('the tarball holds the build, the README and the licence', async (t) => {
  const others = files.map(({ path }) => path).filter((path) => !/^dist\/.*\.(m?js|d\.m?ts)$/.test(path))
  t.strictSame(others.sort(), ['LICENSE', 'README.md', 'package.json'])
})

t.test('publint and Are the Types Wrong find nothing', async (t) => {
  t.doesNotThrow(() => run(project, tool('publint'), 'run', '--strict', tarball), 'publint')
  t.doesNotThrow(() => run(project, tool('attw'), '--no-definitely-typed', tarball), 'attw')
})

t.test('npx runs from-go, and what it writes loads', async (t) => {
  const source = write('api.go', 'package api\ntype Login struct { User string `json:"user" binding:"required"` }')
  run(project, 'npx', '--no-install', 'fastify-struct-tags', 'from-go', source, '--out', 'dtos.mjs')
  const use = write('use.mjs', "import { Login } from './dtos.mjs'\nconsole.log(Login.fields.user.validate)")
  t.equal(run(project, process.execPath, use), 'required\n')
})

for (const [way, file, text] of [
  ['import', 'app.mjs', byImport],
  ['require', 'app.cjs', byRequire],
]) {
  t.test(`the README's first app runs by ${way}`, async (t) => {
    const origin = await start(t, write(file, text))
    async function post(body) {
      const headers = { 'content-type': 'application/json' }
      const response = await fetch(`${origin}/customers`, { method: 'POST', headers, body: JSON.stringify(body) })
      return { status: response.status, body: await response.json() }
    }

    t.has(await post({ email: 'ana@example.com' }), { status: 201, body: { plan: 'free' } })
    const withoutCvv = { email: 'ana@example.com', card_number: '4242424242424242' }
    t.has(await post(withoutCvv), { status: 400, body: { errors: [{ path: '/cvv', rule: 'requires' }] } })
    for (const [path, part] of [
      ['/docs', 'swagger-ui'],
      ['/docs/json', '"/customers"'],
      ['/docs/yaml', '/customers:'],
    ]) {
      t.match(await (await fetch(origin + path)).text(), part, path)
    }
  })
}

for (const [resolution, module, file, text] of [
  ['node16', 'node16', 'app.mts', typed],
  ['node16', 'node16', 'app.cts', typedCommonJs],
  ['bundler', 'esnext', 'app.ts', typed],
]) {
  t.test(`its types resolve from ${file} under ${resolution}`, async (t) => {
    // No skipLibCheck: the package's own declarations must compile too.
    const options = ['--strict', '--noEmit', '--target', 'es2022', '--module', module, '--moduleResolution', resolution]
    t.equal(run(project, tool('tsc'), ...options, write(file, text)), '')
  })
}
