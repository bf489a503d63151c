import t from 'tap'
import { fieldsIn, go, pasted, run } from './command.js'

const GOOD = '\ntype Good struct { N int ´json:"n"´ }'
const LONG = 'a'.repeat(9_000_000)
const chain = (length, line) => Array.from({ length }, (_, at) => line(at, at + 1)).join('\n')

t.test('valid Go gets no note', async (t) => {
  for (const [name, source] of Object.entries({
    'a long string': `const Text = "${LONG}"`,
    'a long comment': `/* ${LONG} */`,
    'a type set': 'type Number interface { ~int | ~float64; comparable }',
    'a range over a number': 'func f() {\nfor range 10 {\nvar a struct { _64bit int }\n}\n}',
    'declarations on one line': 'import "fmt"; type A int; func f() {}; var b = 1',
    'constants on one line': 'const (A = iota; B)',
    'new with a value': 'var a, b, c, d = new(1 + 2), new(f("x")), new([]int{1}), new(map[string]interface{})',
    'new in a literal': 'func f() { g(T{A: new("s"), B: new(a.b), C: new(len(x) > 0), D: new([]int)}) }',
    'deep brackets': `const One = ${'('.repeat(9000)}1${')'.repeat(9000)}`,
    'a chain of constants': `type K int\nconst (\n${chain(9000, (a, b) => `C${a} K = C${b}`)}\n)\ntype S struct { K K ´json:"k"´ }`,
  })) {
    const { notes, types } = await pasted(source + GOOD)
    t.strictSame([notes, 'Good' in types], [[], true], name)
  }
})

t.test('generic aliases and constraints', async (t) => {
  const { code, notes } = await pasted(`
    const N = 2
    type List[T any] = []T
    type (
      Pair[K comparable, V interface{ ~int | ~bool },] = struct { K K ´json:"k"´; V V ´json:"v"´ }
      Four [N * 2]int
      S struct {
        Pair[string,         bool]
        A List[Four] ´json:"a"´
      }
    )`)
  t.strictSame(notes, [])
  t.strictSame(fieldsIn(code, 'S'), ["k: { type: 'string' }", "v: { type: 'bool' }", 'a: { type: slice(Four) }'])
  t.match(code, "{ type: '[4]int' }")
})

t.test('a type that is too deep is refused, or waits for a decision', async (t) => {
  for (const source of [
    `type S struct { A ${'[]'.repeat(20_000)}int ´json:"a"´ }`,
    `type S ${'struct { A '.repeat(150)}int${' ´json:"a"´ }'.repeat(150)}`,
    `${chain(5000, (a, b) => `type N${a} struct { N${b} }`)}\ntype S struct { N0; A int ´json:"a"´ }`,
  ]) {
    t.match(await run(['from-go'], go(source)), { status: 1, stderr: /<stdin>:\d+: a type is over 100 levels deep/ })
  }
  const { open } = await pasted(`${chain(5000, (a, b) => `type N${a} []N${b}`)}\ntype S struct { A N0 ´json:"a"´ }`)
  t.match(open, [/lies too deep/])
})

t.test('a constant that names itself has no value', async (t) => {
  const { code, notes } = await pasted('const A = B + B\nconst B = A + A\ntype S struct { A [A]int ´json:"a"´ }')
  t.match(code, "{ type: '[]int' }")
  t.match(notes, [/the length of its array is not checked/])
})

t.test('what is not Go stops the command with its line', async (t) => {
  for (const source of [
    'type S struct { A int ´json:"a"´ ; ; B [ }',
    'func f() { if { }',
    'const (A = 1 2)',
    'const (A = 1',
    'type S struct { A int ´json:"a" }',
  ]) {
    t.strictSame(await run(['from-go'], go(`${GOOD}\n${source}`)), {
      status: 1,
      stdout: '',
      stderr: 'from-go: <stdin>:3: this does not parse as Go. Nothing was written.\n',
    })
  }
})
