// What to write here for the keys that other frameworks, and JSON Schema, put on a field.
import { unknownName } from '../util/suggest.js'

type Spelling = (value: string) => string

/** As it would stand in source. */
const tag = (name: string, text: string): string =>
  `${name}: ${/['\\\n]/.test(text) ? JSON.stringify(text) : `'${text}'`}`
const rule =
  (name: string): Spelling =>
  (value) =>
    tag('validate', `${name}=${value}`)
const option =
  (name: string): Spelling =>
  (value) =>
    tag('openapi', ['', 'true'].includes(value) ? name : `${name}=${value}`)
const placed =
  (location: string): Spelling =>
  (value) => {
    const [name, ...options] = value.split(',')
    const fill = options.find((each) => each.startsWith('default='))?.slice('default='.length)
    return tag('schema', `${name},location=${location}`) + (fill === undefined ? '' : `, ${tag('default', fill)}`)
  }
const each = (names: string, spelling: Spelling): [string, Spelling][] =>
  names.split(' ').map((name) => [name, spelling])

/** Ignoring one of these would lose a check or a name. */
const ACTING = new Map<string, Spelling>([
  ...each('binding valid validation validator rules', (value) => tag('validate', value)),
  ...each(
    'form formData',
    (value) => `${placed('query')(value)}, or in a form ${tag('json', value.split(',')[0] ?? '')}`,
  ),
  ['query', placed('query')],
  ...each('uri path param params', placed('path')),
  ...each('header reqHeader respHeader', placed('header')),
  ['cookie', placed('cookie')],
  ...each('enum enums oneof', (value) =>
    rule('oneof')(
      value
        .split(',')
        .map((word) => word.trim().replace(/.* .*/s, "'$&'"))
        .join(' '),
    ),
  ),
  ...each('min minimum minLength minItems minProperties', rule('min')),
  ...each('max maximum maxLength maxItems maxProperties', rule('max')),
  ['exclusiveMinimum', rule('gt')],
  ['exclusiveMaximum', rule('lt')],
  ['multipleOf', rule('multipleOf')],
  ...each('pattern regex regexp', rule('pattern')),
  ['uniqueItems', () => tag('validate', 'unique')],
  [
    'required',
    (value) =>
      value === 'false' ? 'nothing: a field is optional unless it says otherwise' : tag('validate', 'required'),
  ],
  [
    'format',
    (value) => `a rule such as ${tag('validate', 'email')}, or for the document alone ${option('format')(value)}`,
  ],
  ['dependentRequired', (value) => tag('requires', value)],
  ['timeFormat', (value) => tag('time_format', value)],
  ['collection_format', () => "the style in schema, as in schema: 'ids,explode=false'"],
  ['nullable', () => "a pointer, as in type: '*string'"],
  ...['readOnly', 'writeOnly'].map((name): [string, Spelling] => [name, option(name)]),
])

const DESCRIBING = new Map<string, Spelling>([
  ...each('description desc comment', (value) => tag('doc', value)),
  ...each('example examples', option('example')),
  ...each('hidden swaggerignore', () => tag('openapi', 'hidden')),
  ...['title', 'deprecated'].map((name): [string, Spelling] => [name, option(name)]),
  ['optional', () => 'nothing: a field is optional unless it says otherwise'],
])

export const carriesChecks = (tag: string): boolean => ACTING.has(tag)

export function unknownTag(name: string, value: unknown, known: Iterable<string>): string {
  const spelling = ACTING.get(name) ?? DESCRIBING.get(name)
  const said = spelling
    ? `unknown tag "${name}"; here, write ${spelling(String(value))}`
    : unknownName('tag', name, known)
  return ACTING.has(name) ? said : `${said}; list a tag that is meant for another library in ignoreTags`
}

/** How a value that is no string would be written as one. */
export function asText(name: string, value: unknown): string {
  const isData = ['number', 'boolean'].includes(typeof value) || Array.isArray(value)
  return isData ? `; write ${tag(name, name === 'default' ? JSON.stringify(value) : String(value))}` : ''
}
