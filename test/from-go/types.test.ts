import t from 'tap'
import { component } from '../support/document.js'
import { poster, serve } from '../support/server.js'
import { fieldsIn, pasted } from './command.js'

t.test('constants close a type only where a rule does', async (t) => {
  const { code, types } = await pasted(`
    type Level int
    const (
      Low Level = 1 << iota
      _
      High
    )
    type Mood string
    const Calm, Keen Mood = "calm", "ke" + "en"
    type S struct {
      Level Level ´json:"level" validate:"oneof=1 4"´
      Any   Level ´json:"any"´
      Mood  Mood  ´json:"mood"´
    }`)
  t.match(code, "export const Level = enumOf('Level', [1, 4])")
  t.match(code, "export const Mood = defineType('Mood', { type: 'string', openapi: 'examples=calm|keen' })")
  t.strictSame((await (await poster(types.S))({ level: 2, any: 2, mood: 'cross' })).faults, ['/level oneof'])
})

t.test('generics become functions, and aliases their types', async (t) => {
  const { code, notes } = await pasted(`
    type Pair[K comparable, V any] struct { Key K ´json:"key"´; Value *V ´json:"value"´ }
    type List[T any] []T
    type ID = int64
    type Tag struct { Name string ´json:"name"´ }
    type S struct {
      Pair[string, Tag]
      A Pair[ID, []Tag] ´json:"a"´
      B List[Pair[int, any]] ´json:"b"´
    }`)
  t.strictSame(notes, [])
  t.strictSame(fieldsIn(code, 'S'), [
    "key: { type: 'string' }",
    'value: { type: ptr(Tag) }',
    "a: { type: Pair('int64', slice(Tag)) }",
    "b: { type: slice(Pair('int', 'any')) }",
  ])
})

t.test('embedding follows promotion and shadowing', async (t) => {
  const { code, types } = await pasted(`
    // Base is documented.
    type Base struct { ID int ´json:"id"´; Name string ´json:"name"´ }
    type Plain struct { Base; Age int ´json:"age"´ }
    // Third has a doc of its own.
    type Third struct { Plain }
    type Hiding struct { *Base; Name int ´json:"name"´ }
    type Named struct { Base ´json:"base"´ }
    type Row struct { gorm.Model; Left sql.NullTime ´json:"left"´ }`)
  const plain = ["id: { type: 'int' }", "name: { type: 'string' }", "age: { type: 'int' }"]
  t.strictSame(fieldsIn(code, 'Plain'), plain)
  t.strictSame(fieldsIn(code, 'Third'), ["_: { doc: 'Third has a doc of its own.' }", ...plain])
  t.strictSame(fieldsIn(code, 'Hiding'), ["id: { type: 'int' }", "name: { type: 'int' }"])
  t.strictSame(fieldsIn(code, 'Named'), ['base: { type: Base }'])
  const { properties } = await component(types.Row.fields)
  t.strictSame(Object.keys(properties), ['ID', 'CreatedAt', 'UpdatedAt', 'DeletedAt', 'left'])
})

t.test('structs inside functions come out too', async (t) => {
  const { types } = await pasted(`
    func (s *Server) login(c *gin.Context) {
      type reply struct { Token string ´json:"token"´ }
      var form struct { User string ´json:"user"´ }
      for range []struct{ n int }{} {}
    }`)
  t.strictSame(Object.keys(types).sort(), ['LoginForm', 'reply'])
})

t.test("huma's multipart form is an input", async (t) => {
  const { types } = await pasted(
    'type Upload struct { RawBody huma.MultipartFormFiles[struct { Scan huma.FormFile ´form:"scan" required:"true"´ }] }',
    '--from=huma',
  )
  const app = await serve((app) => app.post('/', { schema: { input: types.Upload } }, async () => ({})))
  const body = new FormData()
  body.set('other', 'x')
  t.has((await app.inject({ method: 'POST', url: '/', body })).json().errors, [{ path: '/scan', rule: 'required' }])
})

t.test('what cannot be carried over gets a note with its place, and the rest still starts', async (t) => {
  const GOOD = '\ntype Good struct { N int ´json:"n"´ }'
  for (const [source, note] of [
    ['type Tree[T any] struct {\nKids []Tree[T] ´json:"kids"´ }', ':2: Tree.Kids: the generic type Tree is recursive'],
    ['type L[T any] []L[T]\ntype S struct { A L[int] ´json:"a"´ }', ':2: S.A: the generic type L is recursive'],
    ['type S struct { Me S ´json:"me"´ }', /:1: S.Me: .*the struct contains itself/],
    ['type A B\ntype B A\ntype S struct { A A ´json:"a"´ }', 'so it is any'],
    ['type Nest []Nest\ntype S struct { A Nest ´json:"a"´ }', ':1: Nest: the type Nest contains itself'],
    [
      'type S struct { jwt.Claims; A int ´json:"a"´ }',
      ':1: S.Claims: the fields of the embedded jwt.Claims are not known',
    ],
    [
      'type Day struct{ t int }\nfunc (d Day) MarshalJSON() {}\ntype S struct { A Day ´json:"a"´ }',
      ':1: Day: its own MarshalJSON',
    ],
    [
      'type S struct { A int ´json:"a"´ }\nfunc (s *S) Validate() error {}',
      ':1: S: its own Validate cannot be carried over',
    ],
    [
      'type I struct { N int ´validate:"min=1"´ }\ntype S struct { A []I ´json:"a"´ }',
      ':2: S.A: its items are checked here',
    ],
    ['type S struct { XMLName xml.Name ´json:"root" xml:"s"´ }', ':1: S: its XMLName is left out'],
  ]) {
    const { notes, types, code } = await pasted(source + GOOD, '--accept', 'all')
    t.match(notes.join('\n'), note, source)
    t.ok(types.Good && code.includes('// Note: '), source)
    for (const type of Object.values(types).filter(({ fields }) => fields)) await poster(type)
  }
})

t.test("a long template, as swag's docs.go has, is no fault", async (t) => {
  const { notes } = await pasted(`const doc = ´{\n´${' + "´" + ´a´'.repeat(500)}\ntype S struct { N int ´json:"n"´ }`)
  t.strictSame(notes, [])
})

t.test('text from Go stays text', async (t) => {
  const doc = `it's "quoted" \\ \${process.exit(9)} */ \u2028 throw 1 </script> \\u0041`
  const { types, code, notes } = await pasted(`
    type Kind string
    const Odd Kind = "');throw 1//\\n"
    type class struct {
      // ${doc}
      A string ´json:"a" valid:"x\\nthrow 2\\u001b[2J" example:"',hidden,'"´
      B Kind ´json:"__proto__"´
      Constructor, Ünï int
    }
    type goStruct struct { C class ´json:"c"´ }`)
  t.strictSame(Object.keys(types).sort(), ['GoClass', 'GoGoStruct', 'Kind'])
  const { properties } = await component(types.GoClass.fields)
  t.has(properties.a, { description: doc, examples: ["',hidden,'"] })
  t.notMatch(code + notes, /[^\P{Cc}\n]|\u2028/u)
})
