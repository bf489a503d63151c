import { spawnSync } from 'node:child_process'
import { existsSync, mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import t from 'tap'
import { NAMES_PATH, REFERENCE_PATH, ruleNames, ruleReference } from './rule-reference.js'

const root = join(__dirname, '../..')
const pages = [
  join(root, 'README.md'),
  ...readdirSync(join(root, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => join(root, 'docs', name)),
]

t.test('the rule reference and the names for the compiler are in step with the catalogue', async (t) => {
  t.equal(readFileSync(REFERENCE_PATH, 'utf8'), ruleReference(), 'run `npm run docs:rules` after changing a rule')
  t.equal(readFileSync(NAMES_PATH, 'utf8'), ruleNames(), 'run `npm run docs:rules` after changing a rule')
})

t.test('every link leads to a file', async (t) => {
  for (const page of pages) {
    const targets = [...readFileSync(page, 'utf8').matchAll(/\]\(([\w./-]+)(?:#[\w-]+)?\)/g)].map(
      ([, target]) => target,
    )
    t.strictSame(
      targets.filter((target) => !existsSync(join(dirname(page), target))),
      [],
      basename(page),
    )
  }
})

// A page's `ts` blocks are one program, and a line `value // => expected` in it is an assertion.
t.test('the samples compile and run', async (t) => {
  // Inside the package, where its own name resolves.
  const folder = join(root, '.tap', 'samples')
  rmSync(folder, { recursive: true, force: true })
  mkdirSync(folder, { recursive: true })

  const programs = pages.flatMap((page) => {
    const code = [...readFileSync(page, 'utf8').matchAll(/^```ts\n(.*?)^```$/gms)].map(([, block]) => block).join('\n')
    if (!code) return []
    const file = join(folder, basename(page, '.md'))
    writeFileSync(
      `${file}.mts`,
      `import { deepStrictEqual } from 'node:assert'\n${code.replace(/^(\S.*) \/\/ => (.*)$/gm, 'deepStrictEqual<unknown>($1, $2)')}`,
    )
    return [file]
  })
  const node = (...args) =>
    spawnSync(process.execPath, args, { cwd: root, encoding: 'utf8', env: { ...process.env, NODE_OPTIONS: '' } })
  const flags = '--strict --skipLibCheck --module node16 --target es2022 --types node'.split(' ')
  t.has(node(require.resolve('typescript/bin/tsc'), ...flags, ...programs.map((file) => `${file}.mts`)), {
    status: 0,
    stdout: '',
  })
  for (const file of programs) t.has(node(`${file}.mjs`), { status: 0, stderr: '' }, basename(file))
})
