import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { transformSync } from 'esbuild'
import Fastify from 'fastify'
import t from 'tap'
import * as library from '../../src/index.js'
import { folderOf, fromModule, run } from './command.js'
import { ported } from './routes.js'

const GIN = 'github.com/gin-gonic/gin'

/** Why the route does not start, or undefined. */
async function objection(route) {
  const app = Fastify()
  await app.register(library.default)
  try {
    await app.route({ method: 'POST', url: '/', ...route, handler: async () => ({}) }).ready()
  } catch (error) {
    return (error as Error).message
  } finally {
    await app.close()
  }
}

const IN = 'type In struct { A string ´json:"a"´ }\n'
const holding = (type) => `type In struct { A ${type} ´json:"a"´ }\n`
const CASES = {
  MarshalJSON: [`${IN}func (In) MarshalJSON() {}`, 'In'],
  Validate: [`${IN}func (*In) Validate() {}`, 'In'],
  'a string that hides itself': [`${holding('[]Pin')}type Pin string\nfunc (Pin) MarshalText() {}`, 'Pin'],
  'an embedded method': ['type In struct { B; A int ´json:"a"´ }\ntype B struct{}\nfunc (B) Validate() {}', 'B'],
  'a generic wrapper': [`${holding('Opt[int]')}type Opt[T any] struct{ v T }\nfunc (Opt[T]) UnmarshalJSON() {}`, 'Opt'],
  'an unknown type': [holding('*geo.Point'), 'geo.Point'],
  'a reader': [holding('io.Reader'), 'Reader'],
  'a recursive generic type': [
    `${holding('Tree[int]')}type Tree[T any] struct { Kids []Tree[T] ´json:"kids"´ }`,
    'Tree',
  ],
  'an unknown embedded type': ['type In struct { geo.Point; A int ´json:"a"´ }', 'In'],
  'a rule that is left out': ['type In struct { A int ´json:"a" binding:"min=x"´ }', 'In'],
  'a check of the struct': [`${IN}func f() { v.RegisterStructValidation(g, In{}) }`, 'In'],
}
for (const [name, [source, answer]] of Object.entries(CASES)) {
  t.test(`${name} stops only its routes, until it is accepted`, async (t) => {
    const port = (...args) =>
      fromModule(t, [GIN, 'example.org/geo'], `${source}\ntype Other struct { N int ´json:"n"´ }`, ...args)
    const { types, open } = await port()
    t.match(await objection({ schema: { body: types.In } }), /a\.go:\d+.*--accept/)
    t.match(await objection({ schema: { response: { 200: types.In } } }), /--accept/)
    t.ok(open.length > 0)
    t.equal(await objection({ schema: { body: types.Other } }), undefined)
    for (const accepted of [answer, 'all']) {
      t.equal(await objection({ schema: { body: (await port('--accept', accepted)).types.In } }), undefined)
    }
  })
}

t.test('one message lists all that is open for a route, copies and bare types too', async (t) => {
  const source = `
type Filter struct { Size int ´json:"size" form:"size" maximum:"9"´ }
func (Filter) Validate() {}
type User struct { Pin string ´json:"pin"´ }
func (User) MarshalJSON() {}
type Box struct { Data any ´json:"data"´ }
// @Param f query Filter true "f"
// @Success 200 {object} Box{data=User}
// @Failure 400 {object} geo.Fault
// @Router /users [get]
func list() {}`
  const said = await objection((await ported(t, source)).routes.list)
  for (const name of ['Filter', 'User', 'geo.Fault']) t.match(said, `--accept ${name}.`)
  t.equal(await objection((await ported(t, source, '--accept', 'Filter,User,Fault')).routes.list), undefined)
})

t.test('--types stands in, and a mistake in the flags leaves the file alone', async (t) => {
  const root = folderOf(t, {
    'a.go': `package shop\nimport "example.org/geo"
type In struct { Sum Money ´json:"sum"´; At []geo.Point ´json:"at"´ }
type Money struct{ cents int }
func (Money) MarshalJSON() {}`,
    'own.ts': '// export const In = 1\nexport const Money = 1\nconst P = 2\nexport { P as Point }',
  })
  const out = join(root, 'api.ts')
  const command = (...args) => run(['from-go', root, '--out', out, ...args])
  const flags = ['--types', join(root, 'own.ts')]
  t.notMatch((await command(...flags)).stderr, /open decision/)
  const code = readFileSync(out, 'utf8')
  const own = {
    Money: library.defineType('Money', { type: 'string', validate: 'numeric' }),
    Point: library.dto('Point', { x: { type: 'int' } }),
  }
  const module = { exports: {} as { In: never } }
  new Function('module', 'require', transformSync(code, { loader: 'ts', format: 'cjs' }).code)(module, (name) =>
    name === './own.js' ? own : library,
  )
  const { errors } = library.createRegistry().decode(module.exports.In, { sum: 'x', at: [{ x: 'y' }] })
  t.same(errors?.map(({ path }) => path).sort(), ['/at/0/x', '/sum'])
  t.match(await command(...flags, '--check'), { status: 0 })
  t.match(await command('--check'), { status: 1 })
  t.match(await command('--types', join(root, 'gone.ts')), { status: 2, stderr: /gone\.ts, which does not exist/ })
  t.match(await command('--accept', 'Mony'), { status: 2, stderr: /Mony, for which there is nothing to decide/ })
  t.equal(readFileSync(out, 'utf8'), code)
})
