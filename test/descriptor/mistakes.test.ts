import { readFileSync } from 'node:fs'
import { Type } from '@sinclair/typebox'
import t from 'tap'
import {
  TagError,
  createRegistry,
  defineRule,
  defineTag,
  defineType,
  dto,
  either,
  goTags,
  lines,
  omit,
  pick,
  ptr,
  slice,
  union,
} from '../../src/index.js'
import { int, poster, route, text } from '../support/server.js'

const endless = slice(() => endless)
const Chain = dto('Chain', { next: { type: () => Chain, default: '{}' } })

const MISTAKES = [
  ['type', { type: 'strng' }, /unknown type "strng" \(did you mean "string"\?\)/],
  ['type', { type: 'map[bool]string' }, /unknown type/],
  ['type', {}, /the type is missing/],
  ['type', 'string', /a field is a tag map/],
  ['type', dto({}), /a field is a tag map/],
  ['type', { type: endless }, /contains itself/],
  ['type', { type: { type: 'string' } }, /expected a Go type name/],
  ['type', { type: Type.Date() }, /Date is not JSON/],
  ['type', { type: Type.Array(dto({})) }, /inside a TypeBox schema/],
  ['type', { type: Type.String({ pattern: '(' }) }, /regular expression/],
  ['type', { type: Type.Ref('Elsewhere') }, /Elsewhere/],
  ['type', { type: 'file' }, /cannot travel as JSON/],
  ['valdiate', text({ valdiate: 'required' }), /did you mean "validate".*ignoreTags/],
  ['default', int({ default: 1 }), /a tag is a string/],
  ['json', text({ json: 'f,omitemtpy' }), /did you mean "omitempty"/],
  ['json', text({ json: 'other' }), /wire name other is taken by field other/],
  ['validate', text({ validate: 'emial' }), /unknown rule "emial" \(did you mean "email"\?\)/],
  ['validate', int({ validate: 'email' }), /cannot check a field of kind int/],
  ['validate', int({ validate: 'min=1.5' }), /min=1.5: "1.5" is not an integer/],
  ['validate', int({ validate: 'min' }), /is not an integer/],
  ['validate', int({ validate: 'oneof=1 two' }), /"two" is not an integer/],
  ['validate', int({ validate: 'multipleOf=0' }), /greater than 0/],
  ['validate', text({ validate: 'email=x' }), /takes no parameter/],
  ['validate', text({ validate: 'contains' }), /needs a parameter/],
  ['validate', text({ validate: 'email|' }), /name is missing/],
  ['validate', text({ validate: 'omitempty|email' }), /cannot be an alternative/],
  ['validate', text({ validate: "oneof='a b" }), /never closed/],
  ['validate', text({ validate: 'pattern=(' }), /pattern=\(/],
  ['validate', text({ validate: 'dive,email' }), /needs an array or a map/],
  ['validate', { type: '[]string', validate: 'dive,keys,alpha,endkeys' }, /needs a map/],
  ['validate', { type: 'map[string]int', validate: 'keys,alpha,endkeys' }, /must follow "dive"/],
  ['validate', { type: 'time.Time', validate: 'gt=5' }, /not a date or time/],
  ['validate', text({ validate: 'file' }), /disk/],
  ['validate', text({ validate: 'tcp_addr' }), /network/],
  ['validate', text({ validate: 'validateFn' }), /Go method/],
  ['validate', text({ validate: 'eqfield=Other' }), /unknown field "Other" \(did you mean "other"\?\)/],
  ['validate', int({ validate: 'gtfield=other' }), /cannot compare/],
  ['validate', text({ validate: 'required_if=other' }), /pairs/],
  ['validate', { type: slice(dto({ id: int() })), validate: 'unique=key' }, /unknown field "key"/],
  ['default', int({ default: 'ten' }), /not valid JSON/],
  ['default', { type: 'uint8', default: '256' }, /does not fit/],
  ['default', text({ default: 'x', validate: 'email' }), /must be a valid email address/],
  ['default', { type: 'time.Time', default: 'now' }, /RFC 3339/],
  ['default', { type: dto({ n: int({ validate: 'required' }) }), default: '{}' }, /at \/n is required/],
  ['default', { type: dto({ n: int({ json: 'count' }) }), default: '{"n":1}' }, /"n", which is no wire name/],
  ['openapi', { type: 'time.Time', openapi: 'examples=noon' }, /an example must be an RFC 3339/],
  ['requires', text({ requires: 'ghost' }), /unknown field "ghost"/],
  ['requires', text({ requires: 'secret' }), /can never be sent/],
  ['openapi', text({ openapi: 'nullable=true' }), /belongs on the _ field/],
  ['openapi', text({ openapi: 'description=One, and two' }), /goes in 'quotes'/],
  ['openapi', text({ openapi: 'readOnly=yes' }), /true or false/],
  ['openapi', text({ openapi: 'readOnly,writeOnly' }), /both/],
  ['openapi', int({ openapi: 'examples=1|two' }), /not valid JSON/],
  ['schema', text({ schema: 'f,location=body' }), /unknown location/],
  ['schema', text({ schema: 'f,location=cookie,style=label' }), /cannot have style label/],
  ['body', text({ body: 'file,multipart' }), /both/],
  [
    'validate',
    { type: Type.Array(Type.String()), validate: 'dive,email' },
    /cannot reach the items of a TypeBox field/,
  ],
  ['validate', text({ validate: 'oneof= ' }), /the list is empty|needs a parameter/],
  ['validate', text({ validate: 'nullable' }), /unknown rule "nullable"/],
  ['validate', text({ validate: "pattern='a'b" }), /text follows the closing quote/],
  ['json', { type: defineType('Cents', { type: 'int64', decode: Number }), json: ',string' }, /makes a bigint/],
  ['openapi', text({ openapi: 'x-a=1' }), /four characters or more/],
]

t.test('a mistake stops start-up, and names its DTO, field, tag and reason', async (t) => {
  for (const [tag, f, reason] of MISTAKES) {
    const error = await poster({ other: text(), secret: text({ json: '-' }), f }).catch((error) => error)
    t.ok(error instanceof TagError, String(reason))
    t.match({ ...error }, { dto: 'Subject', field: 'f', tag, reason })
  }
})

t.test('the message reads as one line', async (t) => {
  await t.rejects(poster(dto('Customer', { email: text({ validate: 'emial' }) })), {
    message: 'Customer: field email: failed to parse validate tag: unknown rule "emial" (did you mean "email"?)',
  })
})

t.test('a mistake in a nested DTO is laid at that DTO, each time it is asked for', async (t) => {
  const Outer = dto('Outer', { rows: { type: slice(dto('Inner', { n: int({ default: '0', validate: 'min=1' }) })) } })
  const registry = createRegistry()
  for (const ask of [() => registry.metadata(Outer), () => registry.decode(Outer, {})]) {
    t.throws(ask, { dto: 'Inner', field: 'n' })
  }
  t.throws(() => registry.metadata(Chain), { reason: /contains itself/ })
})

t.test('one name is one DTO in an app', async (t) => {
  const page = (item) => dto('Page', { items: { type: slice(item) } })
  await t.resolves(poster({ a: { type: page('int') }, b: { type: page('int') } }))
  await t.rejects(poster({ a: { type: page('int') }, b: { type: page('string') } }), {
    reason: /two different DTOs are named Page/,
  })
  t.throws(() => dto('Two words', {}), TagError)
})

t.test('the error for two DTOs with one name gives both places', async (t) => {
  const first = dto('Page', { n: { type: 'int' } })
  const second = dto('Page', { n: { type: 'bool' } })
  const { message } = await poster({ a: { type: first }, b: { type: second } }).catch((error) => error)
  const line = readFileSync(__filename, 'utf8')
    .split('\n')
    .findIndex((text) => text.startsWith('  const first = '))
  t.match(message, `named Page, from ${__filename}:${line + 1} and ${__filename}:${line + 2}`)
})

t.test('a DTO in the wrong place stops start-up', async (t) => {
  const Row = dto('Row', { n: int() })
  const WithBody = dto('In', { row: { type: Row, body: 'structured' } })
  for (const [schema, reason, where] of [
    [{ body: { type: 'object', properties: { row: Row } } }, /schema.body.properties.row/],
    [{ response: Row }, /cannot stand at schema.response/],
    [{ response: { ok: Row } }, /no status/],
    [{ querystring: slice(Row) }, /takes a DTO/],
    [{ input: WithBody, body: Row }, /fills the request's body/],
    [{ input: Row, querystring: { type: 'object' } }, /fills the request's querystring/],
    [{ querystring: WithBody }, /belongs in schema.input/],
    [{ input: WithBody }, /GET \/ cannot have a body/, { method: 'GET' }],
    [{ params: Row }, /has no parameter :n/, { url: '/:name' }],
    [{ querystring: dto({ key: text({ schema: 'key,location=header' }) }) }, /cannot stand in schema.querystring/],
    [{ querystring: dto({ id: int({ schema: 'id,style=label' }) }) }, /cannot have style label/],
    [{ headers: dto({ rows: { type: slice(Row) } }) }, /cannot carry an array that holds objects/],
    [{ querystring: dto({ n: int(), row: { type: Row } }) }, /wire name n is taken/],
    [{ querystring: dto({ a: { type: 'map[string]int' }, b: { type: 'map[string]int' } }) }, /is taken by field a/],
    [{ headers: dto({ a: text({ schema: 'X-Key' }), b: text({ schema: 'x-key' }) }) }, /is taken by field a/],
    [{ input: dto({ data: text({ body: 'file' }) }) }, /\[\]byte or stream/],
    [{ body: slice(Row), consumes: ['multipart/form-data'] }, /only a DTO/],
    [{ response: { 200: dto({ ...WithBody.fields, total: int() }) } }, /needs location=header/],
    [{ body: union('U', 'kind', { a: Row }) }, /must declare "kind"/],
  ]) {
    await t.rejects(route(schema, where), { name: 'TagError', reason })
  }
})

t.test('deriving and pasting refuse what they cannot read', async (t) => {
  const Row = dto('Row', { name: text() })
  t.throws(() => pick(Row, ['nmae']), { dto: 'Row', reason: /did you mean "name"/ })
  t.throws(() => omit(slice(Row), []), TagError)
  for (const tag of ['json:id', 'json:"id" json:"x"', 'type:"path"', 'json:"open']) {
    t.throws(() => goTags(tag), TagError)
  }
})

t.test('goTags reads Go quoting', async (t) => {
  t.strictSame(goTags(String.raw`json:"id"  validate:"pattern=^\\d\w" note:"a \"b\" \u00e9"`), {
    json: 'id',
    validate: 'pattern=^\\d\\w',
    note: 'a "b" é',
  })
  t.strictSame(goTags('`json:"-"`'), { json: '-' })
})

t.test('a rule between fields refuses a field that it cannot compare with', async (t) => {
  for (const [other, f, reason] of [
    ['time.Duration', int({ validate: 'gtfield=other' }), /compares only with its like/],
    ['time.Time', text({ validate: 'required_if=other noon' }), /kind time cannot be compared with "noon"/],
  ]) {
    await t.rejects(poster({ other: { type: other }, f }), { field: 'f', reason })
  }
})

t.test('the key of a union is plain text, in variants that are DTOs', async (t) => {
  const keyed = (kind) => ({ a: dto({ kind }) })
  for (const [variants, reason] of [
    [keyed(text({ mod: 'trim' })), /cannot be changed by a tag such as mod/],
    [keyed({ type: defineType('Key', { type: 'string', decode: String }) }), /cannot have a decode or encode/],
    [keyed(text({ openapi: 'readOnly' })), /must travel both ways/],
    [keyed(text({ json: ',string' })), /must travel both ways/],
    [{ a: 'string' }, /variant "a" is not a DTO/],
    [{}, /at least one variant/],
  ]) {
    await t.rejects(async () => poster({ f: { type: union('Choice', 'kind', variants) } }), { reason })
  }
})

t.test('one name is one union or either too', async (t) => {
  const Card = dto('Card', { kind: text() })
  const both = (a, b) => poster({ a: { type: a }, b: { type: b } })
  for (const make of [
    (name) => union('Pay', 'kind', { [name]: Card }),
    (name) => either('Pay', [name, Card]),
    (name) => dto('Pay', { card: { type: ptr(dto('Inner', { n: { type: name } })) } }),
  ]) {
    await t.resolves(both(make('int'), make('int')))
    await t.rejects(both(make('int'), make('bool')), { reason: /two different .* named (Pay|Inner)/ })
  }
})

t.test('a route cannot put a type where it cannot travel', async (t) => {
  const body = (type, kind) => ({ type, body: kind })
  const form = (type) => ({ body: dto({ f: { type } }), consumes: ['application/x-www-form-urlencoded'] })
  const Form = dto({ n: int() })
  for (const [schema, message] of [
    [
      { input: dto({ f: body(Form, 'multipart') }), consumes: ['application/json'] },
      /multipart body cannot be sent as/,
    ],
    [{ input: dto({ a: body(Form, 'structured'), b: body(Form, 'structured') }) }, /field a is the body already/],
    [{ response: { 200: dto({ f: body(Form, 'multipart') }) } }, /a response cannot be multipart/],
    [form('stream'), /a stream can be only a whole body/],
    [form('file'), /only in a multipart body/],
    [{ querystring: dto({ n: int({ schema: ',style=deepObject' }) }) }, /deepObject needs a DTO/],
  ]) {
    await t.rejects(route(schema), message)
  }
})

t.test('a function that is called wrongly says what it takes', async (t) => {
  const registry = createRegistry()
  for (const [call, message] of [
    [() => dto(Chain), /dto takes an object of fields/],
    [() => defineType(undefined, text()), /a type needs a name/],
    [() => defineRule('a b', { check: () => true }), /"a b" cannot be a rule's name/],
    [() => defineRule('even', {}), /needs a check function/],
    [() => defineTag('type', { parse: String }), /"type" cannot be a tag's name/],
    [() => defineTag('cache', {}), /needs a parse function/],
    [() => registry.decode({ n: int() }, {}), /expected a descriptor/],
    [() => registry.decode(lines(dto({})), []), /only a route reads and writes lines\(\)/],
    [() => registry.schema(dto({}), 'request'), /input, output or docs, not "request"/],
  ]) {
    t.throws(call, message)
  }
})
