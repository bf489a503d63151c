import fc from 'fast-check'
import t from 'tap'
import { FRAMEWORKS } from '../../src/from-go/frameworks/detect.js'
import { check } from '../properties/check.js'
import { poster } from '../support/server.js'
import { fieldsIn, folderOf, fromModule, fromPaths, pasted } from './command.js'

const [GIN, ECHO, HUMA] = ['gin-gonic/gin', 'labstack/echo/v4', 'danielgtaylor/huma/v2'].map(
  (path) => `github.com/${path}`,
)
const VALIDATOR = 'github.com/go-playground/validator/v10'
const struct = (tag, type = 'string') => `type S struct { A ${type} ´${tag}´ }\n`

const word = fc.stringMatching(/^zq[a-z]{3,6}$/)
const TAGS = 'json form query uri param params path header cookie schema body validate binding openapi'.split(' ')

for (const framework of [undefined, ...FRAMEWORKS]) {
  t.test(`no made-up tag or option is passed over by ${framework ?? 'a guessed framework'}`, async (t) => {
    let written = 0
    await check(
      60,
      fc.uniqueArray(word, { minLength: 2, maxLength: 2 }),
      fc.uniqueArray(fc.constantFrom(...TAGS), { minLength: 1, maxLength: 3 }),
      fc.constantFrom('', '=1', ':x'),
      fc.constantFrom('', '-', 'x'),
      fc.constantFrom('string', '*int', '[]string', 'time.Time', 'struct{ N int }'),
      fc.constantFrom('', 'B int ´json:"b"´', 'ID int ´uri:"id" param:"id" path:"id"´'),
      async ([tag, option], known, optionValue, value, type, neighbour) => {
        const heads = { body: 'structured', validate: 'required', binding: 'required', openapi: 'deprecated' }
        const tags = known.map(
          (name, at) => `${name}:"${heads[name] ?? 'a'}${at === 0 ? `,${option}${optionValue}` : ''}"`,
        )
        const source = `type S struct {\nA ${type} ´${tags.join(' ')} ${tag}:"${value}"´\n${neighbour}\n}`
        const { code, notes } = await pasted(source, ...(framework ? ['--from', framework] : []), '--only', 'S')
        const said = notes.join('\n')
        if (!/^ +a: /m.test(code)) return said.includes('S.A: ')
        written++
        return said.includes(tag) && (said.includes(option) || code.includes(option))
      },
    )
    t.ok(written > 20, `${written} fields were written`)
  })
}

t.test('the tags of an embedded struct and of _ are accounted for too', async (t) => {
  const { notes } = await pasted(`
    type Base struct { N int ´json:"n"´ }
    type S struct {
      _ struct{} ´zqself:"x"´
      Base ´json:",inline,zqoption" zqtag:"x" gorm:"embedded"´
    }`)
  t.match(notes, [/S: the tag zqself/, /embedded Base, the tag zqtag/, /embedded Base, the option "zqoption"/])
  t.equal(notes.length, 3)
})

t.test('one cause gives one note, and at most five comments', async (t) => {
  const fields = Array.from(
    { length: 28 },
    (_, at) => `F${at} string ´json:"f${at}" validate:"max=${at}" label:"${at}"´`,
  )
  const { notes, code } = await fromModule(t, [GIN], `type S struct {\n${fields.join('\n')}\n}`)
  t.match(notes, [/S.F0: gin does not read validate.*\(28 times/, /S.F0: the tag label.*\(28 times: also S.F1, /])
  t.equal(notes.length, 2)
  t.equal(code.match(/\/\/ Note/g).length, 2 * 5)
})

t.test('sound source gets no note', async (t) => {
  const source = `// v.RegisterStructValidation(f, S{})\n${struct('json:"a" db:"a" gorm:"size:9"', 'sql.NullString')}`
  t.match((await fromModule(t, ['database/sql', GIN, 'github.com/go-chi/chi/v5'], source)).summary, 'with 0 notes')
})

t.test('a name in a string, or one that is only read, sets nothing up', async (t) => {
  const code = 'func f() { log("d.DisallowUnknownFields() e.Binder = x"); if e.Binder == nil { use(e.Binder) } }'
  t.match((await fromModule(t, [ECHO], struct('json:"a"') + code)).summary, 'with 0 notes')
})

t.test('what has no effect in Go or here gets no note', async (t) => {
  for (const [imports, source] of [
    [[GIN], struct('json:"a" validate:"optional"')],
    [[ECHO], struct('json:"a" validate:"optional"')],
    [[GIN], `${struct('json:"a"')}func (s *S) GetStatus() int {}\nfunc (s S) ContentType() string {}`],
    [[HUMA], `${struct('json:"a"')}func (s *S) GetStatus() int {}`],
    [
      [GIN],
      `${struct('json:"a"')}type U struct { N int }\nfunc shown(u U) S {}\nfunc f(u U) { c.JSON(200, shown(u)) }`,
    ],
  ]) {
    t.match((await fromModule(t, imports, source)).summary, 'with 0 notes', source)
  }
})

t.test('a struct that only wraps a UUID is that UUID', async (t) => {
  const source = `type ID struct { uuid.UUID }\n${struct('json:"a"', 'ID')}`
  const { types, notes } = await fromModule(t, [GIN, 'github.com/google/uuid'], source)
  const post = await poster(types.S)
  const id = '95018a69-758b-46c6-8bab-db70d9614f9d'
  t.strictSame([notes, (await post({ a: id })).seen.a, (await post({ a: {} })).faults], [[], id, ['/a type']])
})

t.test("huma's wrapper of an optional parameter is the value that it wraps", async (t) => {
  const { code, notes } = await fromModule(
    t,
    [HUMA],
    `type Maybe[T any] struct { Value T; IsSet bool }
    func (m *Maybe[T]) Receiver() reflect.Value { return reflect.ValueOf(m).Elem().Field(0) }
    type S struct { Day Maybe[int] ´query:"day" maximum:"6"´; Hour Maybe[int] ´query:"hour"´ }`,
  )
  t.strictSame(fieldsIn(code, 'S'), [
    "day: { type: 'int', schema: 'day', validate: 'max=6' }",
    "hour: { type: 'int', schema: 'hour' }",
  ])
  t.match(notes, { 0: /S.Day: its type Maybe is taken for its field Value.*2 times/, length: 1 })
})

t.test('rules act only where something reads them', async (t) => {
  const BOTH = struct('json:"a" binding:"min=1" validate:"max=9"')
  for (const [imports, code, rules, ...args] of [
    [[], '', undefined],
    [[ECHO], '', undefined],
    [[ECHO], '', 'max=9', '--from=echo'],
    [[VALIDATOR], 'var v = validator.New()', 'max=9'],
    [[ECHO, VALIDATOR], 'func f() { validator.New().SetTagName("binding") }', 'min=1'],
    [[GIN, VALIDATOR], '// validator.New()', 'min=1'],
    [[GIN, VALIDATOR], 'func f() { binding.Validator.Engine().(*validator.Validate).SetTagName("validate") }', 'max=9'],
    [[GIN], 'func f() { gin.DisableBindValidation() }', undefined],
  ]) {
    const { types, notes } = await fromModule(t, imports, BOTH + code, ...args)
    t.equal(types.S.fields.a.validate, rules, `${imports} ${code}`)
    t.equal(notes.length, rules ? 1 : 2, notes.join())
  }
  const root = folderOf(t, {
    'go.work': 'use (\n./api\n./dto\n)',
    'api/go.mod': `module api\nrequire ${GIN} v1.10.0`,
    'dto/go.mod': 'module dto',
    'dto/s.go': `package dto\n${BOTH}`,
  })
  t.equal((await fromPaths(`${root}/dto`)).types.S.fields.a.validate, 'min=1', 'a neighbour in go.work counts')
})

t.test('a tag name that only the running program knows does not switch the rules off', async (t) => {
  const code = 'func f(name string) { binding.Validator.Engine().(*validator.Validate).SetTagName(name) }'
  const { types, notes } = await fromModule(t, [GIN, VALIDATOR], struct('json:"a" binding:"min=1"') + code)
  t.equal(types.S.fields.a.validate, 'min=1')
  t.match(notes, { 0: /SetTagName is given a name that is not known/, length: 1 })
})

t.test('a module of plain data has the framework of the service that imports it', async (t) => {
  const root = folderOf(t, {
    'go.work': 'use (\n./api\n./data\n./other\n)',
    'api/go.mod': 'module shop/api',
    'api/a.go': `package api\nimport ("${HUMA}"; "shop/data")\ntype In struct { Body data.S }`,
    'data/go.mod': 'module shop/data',
    'data/s.go': `package data\n${struct('json:"a" minLength:"2" binding:"max=9"')}`,
    'other/go.mod': 'module shop/other',
    'other/o.go': 'package other\ntype O struct { A string ´json:"a" binding:"max=9"´ }',
  })
  const service = await fromPaths(`${root}/api`, '--only', 'In')
  t.equal(service.types.S.fields.a.validate, 'min=2')
  t.match(service, { general: { length: 0 }, notes: { 0: /huma does not read binding/, length: 1 } })
  const all = await fromPaths(root)
  t.equal(all.types.S.fields.a.validate, 'min=2')
  t.match(all.general, { 0: /gin is a guess/, length: 1 }, 'a module that the service does not import stays apart')
})

t.test("a program takes no settings and no notes from the module's other programs", async (t) => {
  const program = (code) => `package main\nimport "${HUMA}"\n${code}`
  const root = folderOf(t, {
    'go.mod': 'module shop',
    'one/main.go': program(struct('json:"a"')),
    'two/main.go': program('func main() { c.FieldsOptionalByDefault = true; d.DisallowUnknownFields() }'),
    'data/s.go': `package data\n${struct('json:"a"')}`,
  })
  const one = await fromPaths(`${root}/one`)
  t.same([one.types.S.fields.a.json, one.notes], [',required', []])
  const data = await fromPaths(`${root}/data`)
  t.same(data.types.S.fields.a, { type: 'string' }, 'any program may use a library')
  t.match(data.notes, [/DisallowUnknownFields/])
})

t.test('what lies outside the tags is listed once', async (t) => {
  for (const [imports, code, note] of [
    [[], '', /encoding\/json is a guess from the tags/],
    [[GIN, 'github.com/cloudwego/hertz/pkg/app'], '', /cloudwego\/hertz.* is not known here/],
    [[GIN, 'github.com/go-ozzo/ozzo-validation/v4'], '', /ozzo.* has checks/],
    [[GIN], 'func f() { v.RegisterStructValidation(func(a, b int) {}, S{}, &m.T{}) }', /:6: .* checks S, T outside/],
    [[GIN], 'func f() { v.RegisterValidation(name, g) }', /may replace a built-in rule/],
    [[GIN], 'func f() { d.DisallowUnknownFields() }', /refuses unknown keys/],
    [[GIN], 'func (s *S) UnmarshalParams(p []string) error {}', /S: its own UnmarshalParams/],
    [
      [GIN],
      'type b struct{}\nfunc (b) Validate() {}\ntype T struct { b; N int ´json:"n"´ }',
      /embeds b, and its own Validate/,
    ],
    [[GIN, 'github.com/creasty/defaults'], '', /defaults fills in default tags/],
    [[ECHO], 'func f() { e.Binder = mine }', /Binder changes how requests are read/],
    [[GIN], 'func f() { httpx.SetValidator(v) }', /SetValidator changes/],
    [[HUMA], 'func (s S) Error() string {}\nfunc (s S) GetStatus() int {}', /S: its own GetStatus/],
  ]) {
    const { notes, general } = await fromModule(t, imports, struct('json:"a"') + code)
    t.match([...general, ...notes], { 0: note, length: 1 }, `${imports} ${code}`)
  }
  const twin = `package a\n${struct('json:"a"')}`
  const { notes } = await fromPaths(folderOf(t, { 'a_linux.go': twin, 'a_windows.go': twin }))
  t.match(notes, [/a_linux.go:2: S: it is also declared in a_windows.go/])
})

t.test('what a module sets up changes its structs', async (t) => {
  const linesOf = async (...args) => fieldsIn((await fromModule(t, ...args)).code, 'S')
  const loose = 'func f() { c.FieldsOptionalByDefault = true; c.AllowAdditionalPropertiesByDefault = true }'
  t.strictSame(await linesOf([HUMA], struct('json:"a"') + loose), ["a: { type: 'string' }"])
  t.strictSame(
    await linesOf([HUMA], `type S struct { Body int ´json:"body,omitempty"´ }\ntype T struct { Body S }\n${loose}`),
    ["body: { type: 'int', json: ',omitempty' }"],
  )

  const old = await fromModule(t, ['github.com/gofiber/fiber/v2'], struct('query:"a,default:x"'))
  t.equal(old.types.S.fields.a.default, undefined)
  t.match(old.notes.join(), 'the option "default:x"')

  const zorya = await fromModule(t, ['github.com/talav/zorya'], struct('json:"a" validate:"required"', 'int'))
  t.strictSame((await (await poster(zorya.types.S))({ a: 0 })).faults, ['/a required'])

  const answer = (use) => `type SResp struct { A int ´json:"a"´ }\nfunc f() { ${use} }`
  const zero = async (use) =>
    (await fromModule(t, ['github.com/zeromicro/go-zero/rest'], answer(use))).types.SResp.fields.a.json
  t.strictSame([await zero(''), await zero('var req SResp; httpx.Parse(r, &req)')], [undefined, ',required'])
})

t.test('encoding/json/v2 has more options', async (t) => {
  const { code, notes } = await fromModule(
    t,
    ['encoding/json/v2'],
    `type S struct {
      In   struct { N int ´json:"n,case:ignore"´ } ´json:",inline"´
      Day  time.Time ´json:"day,format:'Jan 2, 2006'"´
      Rest map[string]any ´json:",unknown"´
    }`,
  )
  t.strictSame(fieldsIn(code, 'S'), ["n: { type: 'int' }", "day: { type: 'time.Time', time_format: 'Jan 2, 2006' }"])
  t.match(notes, { 0: /option "case:ignore"/, 1: /S.Rest: Go keeps unknown keys in it/, length: 2 })
})

t.test("oapi-codegen's types keep their formats", async (t) => {
  const { types, notes } = await pasted(`import rt "github.com/oapi-codegen/runtime/types"
    type S struct { Day rt.Date ´json:"day"´; Mail rt.Email ´json:"mail"´; ID *rt.UUID ´json:"id"´ }`)
  const post = await poster(types.S)
  t.strictSame(notes, [])
  t.equal((await post({ day: '2031-03-09' })).seen.day, '2031-03-09')
  t.strictSame((await post({ day: '2031-03-09T00:00:00Z', mail: 'x', id: 'x' })).faults, [
    '/day type',
    '/mail email',
    '/id type',
  ])
})
