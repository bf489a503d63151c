// What to write for a type that is spelt as in TypeScript or JSON Schema.
import { isRecord } from '../util/records.js'
import { nearest } from '../util/suggest.js'
import { PLAIN_TYPE_NAMES, parseTypeName } from './type-name.js'

const ALIASES = new Map(
  Object.entries({
    float64: 'number float double',
    int: 'integer',
    bool: 'boolean',
    'time.Time': 'date datetime date-time time timestamp',
    'time.Duration': 'duration',
    '[]byte': 'buffer bytes uint8array binary',
    int64: 'bigint long',
    any: 'unknown json',
    'map[string]any': 'object map record',
    '[]any': 'array',
    string: 'str text',
    'uuid.UUID': 'uuid',
    'decimal.Decimal': 'decimal',
    'url.URL': 'url',
    file: 'blob',
  }).flatMap(([name, aliases]) => aliases.split(' ').map((alias) => [alias, name])),
)

/** Each other way to wrap a type, and Go's. */
const WRAPPERS: readonly (readonly [RegExp, string])[] = [
  [/^(.+?)\s*(?:\?|\|\s*null)$/, '*'],
  [/^(.+)\[\]$/, '[]'],
  [/^Array<(.+)>$/, '[]'],
  [/^(?:Record|Map)<\s*string\s*,(.+)>$/, 'map[string]'],
]

function goSpellingOf(written: string): string | undefined {
  const name = written.trim()
  if (parseTypeName(name)) return name
  const [prefix] = /^(?:\*|\[\d*\]|map\[(?:string|u?int\d*)\])/.exec(name) ?? []
  const [pattern, wrapper = prefix] = (prefix ? undefined : WRAPPERS.find(([each]) => each.test(name))) ?? []
  if (wrapper === undefined) return ALIASES.get(name.toLowerCase()) ?? nearest(name, PLAIN_TYPE_NAMES)
  const inner = goSpellingOf(pattern?.exec(name)?.[1] ?? name.slice(wrapper.length))
  return inner && wrapper + inner
}

export function unknownType(name: string): string {
  const meant = goSpellingOf(name)
  const said = `unknown type "${name}"`
  const or = /\bnumber\b/i.test(name)
    ? `, or "${meant?.replace('float64', 'int')}"`
    : /bigint/i.test(name)
      ? " with json: ',string'"
      : ''
  if (meant) return `${said} (did you mean "${meant}"${or}?)`
  if (/map\[(?!string\]|u?int\d*\])/.test(name)) return `${said}; the keys of a map are strings or integers`
  const [, wrapper, own] = /^(\*|\[\]|map\[string\])?([A-Z]\w*)$/.exec(name) ?? []
  const maker = { '*': 'ptr', '[]': 'slice', 'map[string]': 'map' }[wrapper ?? '']
  return own
    ? `${said}; a DTO or type of your own stands without quotes, as in type: ${maker ? `${maker}(${own})` : own}`
    : said
}

/** For what is neither a name nor a descriptor. */
export function notAType(type: unknown): string {
  if (type === undefined) return 'the type is missing (a DTO that is defined later goes in a function: () => Later)'
  if (Array.isArray(type)) {
    const [first] = type
    return type.length > 1 || (typeof first === 'string' && !parseTypeName(first))
      ? "a list of values is no type; write enumOf('Name', [...]), or the rule oneof"
      : `an array is written slice(${typeof first === 'string' ? `'${first}'` : (first?.name ?? 'Dto')})`
  }
  const hint = isRecord(type) ? '; wrap an object of fields in dto()' : ''
  return `expected a Go type name, a DTO, a type from defineType(), slice(), map(), ptr(), a TypeBox schema, or a function that returns one${hint}`
}

/** JavaScript's constructors are functions, and would pass for ones that return a type. */
export const CONSTRUCTORS: ReadonlySet<unknown> = new Set([
  String,
  Number,
  Boolean,
  Date,
  BigInt,
  Array,
  Object,
  Reflect.get(globalThis, 'Buffer'),
])
