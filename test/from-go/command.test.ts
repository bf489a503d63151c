import { spawnSync } from 'node:child_process'
import { readFileSync, readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { folderOf, go, run } from './command.js'

const SOURCE = 'package api\nimport "encoding/json"\ntype Page[T any] struct { Items []T ´json:"items"´ }'
const dist = join(__dirname, '../../dist')

t.test('a mistake in the arguments is exit code 2, with what to do', async (t) => {
  const root = folderOf(t, { 'api/a.go': SOURCE, 'empty/readme.txt': '' })
  for (const [args, message] of [
    [[], 'must be the command, from-go'],
    [['fromgo'], 'must be the command, from-go'],
    [['from-go', '--ouf', 'x'], "Unknown option '--ouf'. See --help"],
    [['from-go', '--out'], /--out.*missing/],
    [['from-go', '--out', '--check'], /'--out' argument is ambiguous/],
    [['from-go', root, '--out='], '--out needs a value'],
    [['from-go', root, '--only', ''], '--only needs a value'],
    [['from-go', '--out', 'a.go'], 'takes a .ts, .js or .mjs file'],
    [['from-go', '--from', 'chi'], '--from takes echo, fiber, gin, go-zero, huma, talav'],
    [['from-go', '--general', 'nope.go'], '--general names nope.go, which does not exist'],
    [['from-go', '--check'], '--check needs --out'],
    [['from-go', join(root, 'nope')], 'does not exist'],
    [['from-go', join(root, 'empty')], 'holds no Go file'],
    [['from-go', root, '--only', 'Pge'], 'did you mean "Page"'],
  ]) {
    t.match(await run(args), { status: 2, stdout: /^$/, stderr: message }, args.join(' '))
  }
  t.match(await run(['--help']), { status: 0, stdout: /^Usage: / })
})

t.test('--out writes a file, and --check compares with it', async (t) => {
  const root = folderOf(t, { 'api/a.go': SOURCE })
  const out = join(root, 'new/dtos.ts')
  const command = (...args) => run(['from-go', join(root, 'api'), '--out', out, ...args])
  t.match(await command('--check'), { status: 1, stderr: /does not exist/ })
  t.match(await command(), { status: 0, stdout: /^$/, stderr: /^Wrote 1 struct / })
  const written = readFileSync(out, 'utf8')
  t.match(written, '<const T extends FieldType>(T: T) => goStruct({')

  writeFileSync(out, written.replaceAll('\n', '\r\n'))
  t.match(await command('--check'), { status: 0, stderr: /is up to date/ }, 'whatever the line ends')
  writeFileSync(out, written)
  writeFileSync(join(root, 'api/a.go'), go(SOURCE.replace('"items"', '"rows"')))
  t.match(await command('--check'), { status: 1, stderr: /out of date from line 5/ })

  writeFileSync(join(root, 'api/a.go'), 'package api\ntype Page struct {')
  t.match(await command(), { status: 1, stderr: /a\.go:2: .*does not parse[^]*Nothing was written/ })
  t.equal(readFileSync(out, 'utf8'), written, 'neither a check nor a failed run changes it')
  t.strictSame(readdirSync(join(root, 'new')), ['dtos.ts'])
  t.match(await run(['from-go', '--out', join(out, 'inside.ts')], go(SOURCE)), {
    status: 1,
    stderr: /^from-go: E[A-Z]+/,
  })
})

t.test('the built command writes JavaScript from standard input', async (t) => {
  const out = join(folderOf(t, {}), 'dtos.mjs')
  const input = Buffer.from(`\ufeff${go(SOURCE)}`, 'utf16le')
  t.equal(spawnSync(process.execPath, [join(dist, 'cli.js'), 'from-go', '--out', out], { input }).status, 0)
  t.match(
    readFileSync(out, 'utf8'),
    "import { goStruct, slice } from 'fastify-struct-tags'\n\nexport const Page = (T) => goStruct({",
  )
})

t.test('only the command holds the Go parser', async (t) => {
  const holders = readdirSync(dist).filter(
    (name) => /js$/.test(name) && readFileSync(join(dist, name), 'utf8').includes('tree-sitter'),
  )
  t.strictSame(holders, ['cli.js'])
})
