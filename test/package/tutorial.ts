// Follows docs/tutorial.md in an empty folder, with the tarball in place of the package's name.
import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { appendFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import t from 'tap'
import { root, tarball } from './project.js'

const START = 'npx tsx watch server.ts'

/**
 * What the page tells its reader to do, in order. An `sh` block holds commands that must succeed, and a `console` block
 * commands with their output. Any other block but `text` is a file, which the prose before it names.
 */
function stepsOf(page) {
  return [...page.matchAll(/(.*?)^```(\w+)\n(.*?)^```$/gms)].flatMap(([, prose, language, text]) => {
    if (language === 'text') return []
    if (language === 'sh') return [...text.matchAll(/.+/g)].map(([command]) => ({ command }))
    if (language === 'console') {
      const calls = text.matchAll(/^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)/gm)
      return [...calls].map(([, command, output]) => ({ command, output }))
    }
    const [, verb, file] = /(create|add to the end of)\s`([\w.]+)`/i.exec(prose) ?? []
    if (!file) throw new Error(`the tutorial names no file for:\n${text}`)
    return [{ file, text, isNew: /create/i.test(verb) }]
  })
}

/** Without what may differ from the page: times, and the lines into which it splits a response. */
const comparable = (output) =>
  output
    .replace(/\([\d.]+ms\)/g, '(ms)')
    .replace(/\n +/g, '')
    .trim()

async function freePort() {
  const server = createServer().listen(0, 'localhost')
  await once(server, 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return String(port)
}

/** Stands in for `tsx watch`, which gives no sign that it has noticed a change. Gives the function that stops it. */
async function serve(options) {
  const server = spawn(process.execPath, ['--import', 'tsx', 'server.ts'], {
    ...options,
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  const exited = once(server, 'exit')
  const stop = () => (server.kill(), exited)
  for await (const line of createInterface(server.stdout)) if (line.startsWith('Listening')) return stop
  throw new Error('server.ts stopped before it listened')
}

export function testTutorial() {
  t.test('the tutorial works as it is written', async (t) => {
    const page = readFileSync(join(root, 'docs', 'tutorial.md'), 'utf8').replaceAll('3000', await freePort())
    const cwd = mkdtempSync(join(tmpdir(), 'fastify-struct-tags-tutorial-'))
    const npm = { npm_config_audit: 'false', npm_config_fund: 'false', npm_config_prefer_offline: 'true' }
    // Vite's build sets NODE_ENV to production, under which npm leaves out dev dependencies.
    const options = { cwd, env: { ...process.env, ...npm, NODE_ENV: '', NODE_OPTIONS: '', FORCE_COLOR: '0' } }
    let stop
    t.teardown(async () => {
      await stop?.()
      rmSync(cwd, { recursive: true, force: true })
    })

    for (const { file, text, isNew, command, output } of stepsOf(page)) {
      if (file) (isNew ? writeFileSync : appendFileSync)(join(cwd, file), text)
      if (command === START || (stop && file === 'app.ts')) {
        await stop?.()
        stop = await serve(options)
      } else if (command) {
        const line = command.replace(/(?<=^npm install .*)fastify-struct-tags/, JSON.stringify(tarball))
        const { status, stdout, stderr } = spawnSync(line, { ...options, shell: true, encoding: 'utf8' })
        if (status !== 0 && !output?.includes('error TS')) throw new Error(`${command} failed:\n${stdout}${stderr}`)
        if (output === undefined) continue
        // A last line `…` stands for the rest.
        const [shown, rest] = comparable(output).split('…')
        t.equal(comparable(stdout).slice(0, rest === undefined ? undefined : shown.length), shown, command)
      }
    }
    t.ok(stop, 'it started the server')
  })
}
