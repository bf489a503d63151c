import { execFileSync, spawnSync } from 'node:child_process'
import { existsSync, mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { transformSync } from 'esbuild'
import t from 'tap'
import { compileErrors } from '../shared/compiler.js'
import { REFERENCE_PATH, ruleReference } from './rule-reference.js'

const root = join(__dirname, '../..')
const pages = [
  join(root, 'README.md'),
  ...readdirSync(join(root, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => join(root, 'docs', name)),
]

t.test('the rule reference is in step with the catalogue', async (t) => {
  t.equal(readFileSync(REFERENCE_PATH, 'utf8'), ruleReference(), 'run `npm run docs:rules` after changing a rule')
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

t.test('the guide shows what from-go writes', async (t) => {
  const guide = readFileSync(join(root, 'docs/from-go.md'), 'utf8')
  const [input, shown] = ['go', 'ts'].map((kind) => guide.split(`\`\`\`${kind}\n`)[1].split('```')[0])
  t.equal(
    execFileSync(process.execPath, [join(root, 'dist/cli.js'), 'from-go'], { input, stdio: 'pipe' }).toString(),
    shown,
  )
})

const VOCABULARY =
  /^declare module 'fastify-struct-tags' \{\n {2}interface StructTagsVocabulary \{ tags: (.+); rules: (.+) \}\n\}$/gm

/** Writes the programs into a folder inside the package, where its own name resolves, and gives the compiler's errors. */
function compile(folder, programs) {
  rmSync(folder, { recursive: true, force: true })
  mkdirSync(folder, { recursive: true })
  for (const { name, code } of programs) {
    const asserting = code.replace(/^(\S.*) \/\/ => (.*)$/gm, 'deepStrictEqual<unknown>($1, $2)')
    const source = `import { deepStrictEqual } from 'node:assert'\n${asserting}`
    writeFileSync(join(folder, `${name}.mts`), source)
    writeFileSync(join(folder, `${name}.mjs`), transformSync(source, { loader: 'ts', target: 'node20' }).code)
  }
  const compilerOptions = {
    strict: true,
    skipLibCheck: true,
    noEmit: true,
    module: 'node16',
    target: 'es2022',
    types: ['node'],
  }
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions }))
  return compileErrors(join(folder, 'tsconfig.json'))
}

// A page's `ts` blocks are one program, and a line `value // => expected` in it is an assertion.
t.test('the samples compile, with and without a vocabulary, and run', async (t) => {
  const samples = pages
    .map((page) => ({
      name: basename(page, '.md'),
      code: [...readFileSync(page, 'utf8').matchAll(/^```ts\n(.*?)^```$/gms)].map(([, block]) => block).join('\n'),
    }))
    .filter(({ code }) => code)

  // A compilation has one vocabulary, so those that the pages declare are joined.
  const declared = samples.flatMap(({ code }) => [...code.matchAll(VOCABULARY)])
  const [tags, rules] = [1, 2].map((group) => declared.map((match) => match[group]).join(' | '))
  const vocabulary = {
    name: 'vocabulary',
    code: `declare module 'fastify-struct-tags' { interface StructTagsVocabulary { tags: ${tags}; rules: ${rules} } }`,
  }
  const marked = samples.map(({ name, code }) => ({ name, code: code.replace(VOCABULARY, '') }))
  const unmarked = marked.map(({ name, code }) => ({ name, code: code.replace(/\/\/ @ts-expect-error.*/g, '') }))

  const folder = join(root, '.tap', 'samples')
  t.equal(compile(folder, unmarked), '', 'without a vocabulary')
  t.equal(compile(`${folder}-vocabulary`, [...marked, vocabulary]), '', 'with a vocabulary')

  const all = samples.map(({ name }) => `await import('./${name}.mjs')`).join('\n')
  writeFileSync(join(folder, 'all.mjs'), all)
  const env = { ...process.env, NODE_OPTIONS: '' }
  t.has(
    spawnSync(process.execPath, [join(folder, 'all.mjs')], { cwd: root, env, encoding: 'utf8' }),
    { status: 0, stderr: '' },
    'they run',
  )
})
