import fc from 'fast-check'
import t from 'tap'
import { createRegistry, defineRule, dto } from '../../../src/index.js'
import '../../../src/node/host.js'
import { BUILT_IN_RULES } from '../../../src/rules/catalogue.js'
import { PLAIN_TYPE_NAMES } from '../../../src/model/resolve.js'
import { editor } from './editor.js'

const VOCABULARY = "tags: 'auth' | 'db'; rules: 'even'"
const { errors } = editor(VOCABULARY)

const field = (tags) =>
  `dto('A', { other: { type: 'string', json: 'other_name' }, span: { type: dto({ from: { type: 'int' } }) }, f: { ${tags} } })`
const text = (tags) => field(`type: 'string', ${tags}`)

const WRONG = [
  [text(`validat: 'required'`), 'validat', 'unknown tag "validat"'],
  [text(`binding: 'required'`), 'binding', 'unknown tag "binding"'],
  [text(`required: true`), 'required', 'unknown tag "required"'],
  [field(`type: 'strng'`), 'type', 'unknown type "strng"'],
  [field(`type: 'map[string][]*Date'`), 'type', 'unknown type "map[string][]*Date"'],
  [field(`type: 'uuid'`), 'type', 'unknown type "uuid"'],
  [field(`type: 'int', default: 20`), 'default', "a tag is text; write default: '20'"],
  [text(`nullable: true`), 'nullable', 'unknown tag "nullable"'],
  [`dto({ name: 'string' })`, 'name', "a field is an object of tags; write { type: 'string' }"],
  [field(`type: 'string[]'`), 'type', 'unknown type "string[]"'],
  [field(`type: 'map[bool]int'`), 'type', 'unknown type "map[bool]int"'],
  [field(`type: map(slice(ptr('*itn')))`), "'*itn'", 'unknown type "*itn"'],
  [field(`type: either(['int', 'strng'])`), "'strng'", 'unknown type "strng"'],
  [`either('E', ['[]strng', dto({})])`, "'[]strng'", 'unknown type "[]strng"'],
  [text(`validate: 'required,emial'`), 'validate', 'unknown rule "emial"'],
  [text(`validate: 'email|e146'`), 'validate', 'unknown rule "e146"'],
  [text(`validate: 'oneof=a,b'`), 'validate', 'unknown rule "b"'],
  [text(`validate: "oneof='a, b' c,odd"`), 'validate', 'unknown rule "odd"'],
  [text(`validate: 'pattern=^a{1,2}$,mni=1'`), 'validate', 'unknown rule "mni"'],
  [text(`validate: 'eqfield=Other'`), 'validate', 'unknown field "Other"'],
  [text(`validate: 'required_if=other a nope b'`), 'validate', 'unknown field "nope"'],
  [text(`validate: 'excluded_with=other_name nope'`), 'validate', 'unknown field "nope"'],
  [text(`validate: 'required_with=span.to'`), 'validate', 'unknown field "to"'],
  [field(`type: slice(dto({ id: { type: 'int' } })), validate: 'unique=key'`), 'validate', 'unknown field "key"'],
  [text(`requires: 'other,nope'`), 'requires', 'unknown field "nope"'],
  [text(`json: 'f,omitemtpy'`), 'json', 'unknown json option "omitemtpy"'],
  [text(`schema: 'f,location=heder'`), 'schema', 'unknown location "heder"'],
  [text(`schema: 'style=deep'`), 'schema', 'unknown style "deep"'],
  [text(`schema: 'f,requird'`), 'schema', 'unknown schema option "requird"'],
  [text(`body: 'json'`), 'body', 'unknown body option "json"'],
  [text(`openapi: "title='a, b',readonly,description='c'"`), 'openapi', 'unknown openapi option "readonly"'],
  [`dto({ _: { openapi: 'readOnly' } })`, 'openapi', 'unknown openapi option "readOnly"'],
  [text(`mod: 'trim,lower'`), 'mod', 'unknown mod option "lower"'],
  [text(`...goTags('validate:"emial"')`), 'f', 'unknown rule "emial"'],
  [`defineType('T', { type: 'string', validate: 'emial' })`, 'validate', 'unknown rule "emial"'],
  [`defineType('T', { type: '[]strng' })`, 'type', 'unknown type "[]strng"'],
]

t.test('a wrong name is one compile error, on its field, in words', async (t) => {
  errors(WRONG.map(([source]) => source)).forEach((found, row) => {
    const [source, at, words] = WRONG[row]
    t.strictSame(
      found.map((error) => [error.at, error.message.includes(words) || error.message]),
      [[at, true]],
      source,
    )
  })
})

t.test('the declaration works from CommonJS too, and nothing is checked without it', async (t) => {
  const lines = [text(`validat: 'x', validate: 'emial', requires: 'nope'`)]
  t.equal(editor(VOCABULARY, 'cts').errors(lines)[0].length, 3)
  t.strictSame(editor().errors(lines), [[]])
})

t.test('what is no literal, or is generic, derived, recursive or replaced, is left to start-up', async (t) => {
  const lines = [
    text(`auth: 'admin', db: 'f', validate: 'even', json: undefined, note: undefined`),
    `declare const words: string, fields: Fields; dto(fields); dto({ a: { type: words, validate: words, json: words }, b: { type: 'int', requires: 'any' } })`,
    'dto({ a: { type: `[]${words}`, validate: `max=${words},${words}` } })',
    `const Tree = dto('Tree', { name: { type: 'string', validate: 'required,oneof=a b' }, kids: { type: () => slice(Tree), validate: 'unique=name', requires: 'name' } })`,
    `const Page = <const T extends FieldType>(item: T) => dto({ all: { type: slice(item) }, one: { type: item, validate: 'required', requires: 'all' } })`,
    `const Trees = Page(Tree); const first: 'a' | 'b' = ({} as Input<typeof Trees>).one.name`,
    `const made = <const F extends Fields>(own: F) => [dto(own), dto({ ...own, id: { type: 'int', requires: 'name' } })]`,
    `const wider = <F extends Fields>(base: Dto<F>) => dto('Wide', { ...base.fields, id: { type: 'int' } })`,
    `const ruled = <const R extends string>(rule: R) => dto({ id: { type: 'int', validate: rule } })`,
    `dto({ ...pick(Tree, ['kids']).fields }); dto({ ...partial(omit(Tree, ['name'])).fields })`,
    `dto({ a: { type: enumOf('E', ['x']) }, b: { type: defineType('T', { type: 'string', decode: (text) => text.length }) } })`,
  ]
  t.strictSame(errors(lines).flat(), [])
  t.strictSame(editor("tags: 'validate'; rules: never").errors([text(`validate: 'min:3'`)]), [[]])
})

const joined = (pieces, ...marks) =>
  fc
    .array(fc.tuple(fc.constantFrom(...pieces), fc.constantFrom(...marks)), { minLength: 1, maxLength: 4 })
    .map((all) => all.flat().slice(0, -1).join(''))

const GENERATED = fc.oneof(
  joined(
    [
      'required',
      'even',
      'omitempty',
      '',
      ' min = 1',
      'oneof=a b',
      "oneof='a, b' c",
      "oneof=it's 'x,y'",
      'contains=\\,',
      'excludes=0x2C',
      "contains='",
      'pattern=^a{1,2}$',
      'pattern=[,|]x',
      "pattern='a,b'",
      'pattern=(a|b)|c',
      'pattern=a\\,b',
      'pattern=\\d,?',
      'excludesall=)]}',
      'eqfield= other',
      'nefield=other_name',
      "required_if=other 'a b' other_name c",
      'required_with=other  span.from',
      "required_with='other'",
      'datetime=Jan 2\\, 2006',
      'required_unless=other x',
    ],
    ',',
    ',',
    ', ',
    '|',
    ',\n  ',
  ).map((validate) => ({ validate })),
  joined(
    [
      'readOnly',
      'hidden=false',
      '',
      "title='a, b'",
      "description=Ana's",
      'description=a\\, b',
      "title = 'it\\'s, so'",
      'x-team=a',
      'examples=a|b',
      'format=a=b',
    ],
    ',',
    ' , ',
  ).map((openapi) => ({ openapi })),
  joined(['name', '', '-', 'a\\,b', 'omitempty', 'string=true', "k='a,b'"], ',', ', ').map((json) => ({ json })),
  joined(
    ['name', '', '-', 'location=header', "location='cookie'", ' style = form', 'explode=false', 'required'],
    ',',
  ).map((schema) => ({ schema })),
  joined(['other', 'other_name', ' span', ''], ',').map((requires) => ({ requires })),
  joined(['trim', 'dive', '', ' lcase '], ',').map((mod) => ({ mod })),
  joined(['file', 'structured', '', 'required=false'], ',').map((body) => ({ body })),
  fc
    .tuple(
      joined(['*', '[]', '[3]', '[03]', 'map[string]', 'map[uint8]', 'map[rune]'], ''),
      fc.constantFrom(...PLAIN_TYPE_NAMES),
    )
    .map((parts) => ({ type: parts.join('') })),
)

t.test('it refuses nothing that start-up accepts', async (t) => {
  const registry = createRegistry({ rules: [defineRule('even', { check: () => true })] })
  const starts = (tags) => {
    const fields = {
      other: { type: 'string', json: 'other_name' },
      span: { type: dto({ from: { type: 'int' } }) },
      f: { type: 'string', ...tags },
    }
    try {
      return registry.metadata(dto(fields))
    } catch {
      return false
    }
  }
  const everyRule = [...BUILT_IN_RULES.values()].map(({ name, example, crossField }) => ({
    validate: crossField ? `${name}=other` : (example ?? name),
  }))
  const seed = Number(process.env.FC_SEED ?? 1)
  const accepted = [...everyRule, ...fc.sample(GENERATED, { seed, numRuns: 900 })].filter(starts)
  const lines = [...new Set(accepted.map((tags) => field(JSON.stringify({ type: 'string', ...tags }).slice(1, -1))))]
  t.ok(lines.length > 500, `${lines.length} different fields`)
  t.strictSame(
    errors(lines).flatMap((found, row) => found.map(({ message }) => `${lines[row]}: ${message}`)),
    [],
  )
})
