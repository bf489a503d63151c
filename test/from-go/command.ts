import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { Readable } from 'node:stream'
import { transformSync } from 'esbuild'
import { runCommand } from '../../src/from-go/command.js'
import * as library from '../../src/index.js'

/** Runs the command in this process. */
export async function run(args, stdin = '') {
  let [stdout, stderr] = ['', '']
  const status = await runCommand(args, {
    stdin: Readable.from([Buffer.from(stdin)]),
    stdout: { write: (text) => (stdout += text) },
    stderr: { write: (text) => (stderr += text) },
  })
  return { status, stdout, stderr }
}

/** What the command wrote, run against src/. */
export function exportsOf(code) {
  const module = { exports: {} }
  new Function('module', 'require', transformSync(code, { loader: 'ts', format: 'cjs' }).code)(module, () => library)
  return module.exports
}

/** `general` are the notes on a whole module, and `notes` those with a place. */
async function translated(args, stdin) {
  const { status, stdout, stderr } = await run(['from-go', ...args], stdin)
  if (status !== 0) throw new Error(stderr)
  const lines = stderr.trimEnd().split('\n')
  const summary = lines.pop()
  const heading = lines.findIndex((line) => line.startsWith('Routes that use these'))
  const open = heading < 0 ? [] : lines.splice(heading).slice(1)
  const isGeneral = (line) => line.startsWith('from-go: ')
  const [notes, general] = [lines.filter((line) => !isGeneral(line)), lines.filter(isGeneral)]
  return { code: stdout, types: exportsOf(stdout), summary, notes, general, open }
}

/** Go's backticks are written as ´ here, so that the source can stand in a template. */
export const go = (source) => source.replaceAll('´', '`')

export const pasted = (source, ...args) => translated(args, go(source))

export const fromPaths = (...args) => translated(args)

/** A folder with these files, for as long as the test runs. */
export function folderOf(t, files) {
  const root = mkdtempSync(join(tmpdir(), 'from-go-'))
  t.teardown(() => rmSync(root, { recursive: true, force: true }))
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true })
    writeFileSync(join(root, path), go(text))
  }
  return root
}

/** Ports a module of one file that has these imports. */
export function fromModule(t, imports, source, ...args) {
  const head = `package shop\nimport (\n${imports.map((path) => `"${path}"\n`).join('')})\n`
  return fromPaths(folderOf(t, { 'go.mod': 'module example.com/shop', 'a.go': head + source }), ...args)
}

/** The lines between the braces of an export, with single spaces and without notes. */
export function fieldsIn(code, name) {
  const [, inside] = new RegExp(`^export const ${name} = .*\\{(?:\\}\\)$|\\n([^]*?)^\\}\\))`, 'm').exec(code)
  const lines = (inside ?? '').split('\n').map((line) => line.trim().replace(/: +/, ': ').replace(/,$/, ''))
  return lines.filter((line) => line && !line.startsWith('//'))
}
