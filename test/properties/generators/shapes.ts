// Shapes are DTOs as plain data, which fast-check can shrink and print.
import fc from 'fast-check'
import { LEAVES, OTHERS, QUOTED, SCALARS } from './leaves.js'

const NAMES = [
  'a',
  'b',
  'c',
  'userId',
  'user_id',
  'constructor',
  'toString',
  'length',
  '0',
  'type',
  'required',
  'properties',
  'a/b~',
  'é😀',
  "it's",
  'q"\\n',
  '${x}`',
  'two words',
]

/** Mostly the first. */
const rarely = (usual, ...others) => fc.oneof({ arbitrary: fc.constant(usual), weight: 2 }, fc.constantFrom(...others))

export const leafShape = (table) =>
  fc
    .constantFrom(...Object.keys(table))
    .chain((leaf) =>
      fc.record({ kind: fc.constant('leaf'), leaf: fc.constant(leaf), rules: fc.shuffledSubarray(LEAVES[leaf].rules) }),
    )

const wrapper = (kind, of, rest = {}) => fc.record({ kind: fc.constant(kind), of, ...rest })

/** Go reads a slice of uint8 as bytes. */
const isByte = ({ leaf }) => LEAVES[leaf]?.type === 'uint8'

/** Only a type name can have a fixed length. */
const hasGoName = ({ leaf }) => typeof LEAVES[leaf].type === 'string'

export const holdsDto = (shape) =>
  ['dto', 'union'].includes(shape.kind) || (shape.of !== undefined && holdsDto(shape.of))

/** No `unique` on DTOs: to Go, two of them are equal when one has a zero where the other has nothing. */
export const sliceShape = (of) =>
  wrapper(
    'slice',
    of.filter((item) => !isByte(item)),
    {
      rules: fc.subarray(['min=1', 'max=2', 'unique']),
      itemsRequired: rarely(false, true),
    },
  ).map((shape) => ({ ...shape, rules: shape.rules.filter((rule) => rule !== 'unique' || !holdsDto(shape)) }))

export const mapShape = (of) =>
  wrapper('map', of, {
    rules: fc.subarray(['gt=0', 'lt=3']),
    keyRules: rarely([], ['min=2'], ['alpha', 'max=11'], ['len=2|len=11']),
    key: rarely('string', 'int8'),
  }).map((shape) => (shape.key === 'string' ? shape : { ...shape, keyRules: [] }))

/** The tests tell by its name what the contract excepts a field from. */
function withTellingNames({ name, renamed, ...field }) {
  const mark =
    { hidden: 'hidden', writeOnly: 'secret', skipped: 'secret' }[field.access] ??
    (field.presence === 'omitempty' ? 'lax' : '')
  return { ...field, name: mark + name, wire: mark + (renamed ?? name) }
}

/** In `symmetric` shapes every field travels both ways as it is. */
function fieldsOf(type, symmetric) {
  const self = fc.constant({ kind: 'self' })
  const quoted = leafShape(QUOTED)
  const lopsided = {
    presence: rarely('optional', 'required', 'required', 'keyed', 'omitempty', 'omitted'),
    access: rarely('open', 'readOnly', 'writeOnly', 'skipped', 'hidden'),
    defaultSeed: rarely(undefined, 1, 2, 3),
    link: fc.oneof(fc.constant(undefined), fc.tuple(rarely('requires', 'required_with', 'excluded_with'), fc.nat(2))),
  }
  const field = fc.record({
    name: fc.constantFrom(...NAMES),
    renamed: rarely(undefined, ...NAMES),
    type: fc.oneof(
      { arbitrary: type, weight: 10 },
      fc.oneof(quoted, wrapper('ptr', quoted)),
      fc.oneof(self, wrapper('ptr', self), wrapper('slice', self), wrapper('map', self)),
    ),
    described: rarely(false, 'openapi', 'doc'),
    ...(symmetric ? { presence: rarely('optional', 'required', 'keyed') } : lopsided),
  })
  const clash = (a, b) => a.name === b.name || a.wire === b.wire
  return fc.uniqueArray(field.map(withTellingNames), { minLength: 1, maxLength: 4, comparator: clash })
}

export function shapes({ symmetric = false } = {}) {
  const { root } = fc.letrec((tie) => ({
    type: fc.oneof(
      { maxDepth: 3, withCrossShrink: true },
      { arbitrary: leafShape({ ...SCALARS, ...OTHERS }), weight: 8 },
      { arbitrary: tie('dto'), weight: 2 },
      { arbitrary: wrapper('ptr', tie('type')), weight: 2 },
      sliceShape(tie('type')),
      mapShape(tie('type')),
      wrapper('pair', leafShape(SCALARS).filter(hasGoName)),
      tie('union'),
    ),
    dto: fc.record({
      kind: fc.constant('dto'),
      fields: fieldsOf(tie('type'), symmetric),
      named: fc.boolean(),
      partial: rarely(false, false, true),
      nullable: rarely(false, true),
      additionalProperties: rarely(undefined, false, true),
    }),
    union: fc.record({ kind: fc.constant('union'), variants: fc.array(tie('dto'), { minLength: 1, maxLength: 2 }) }),
    root: fc.oneof(
      { arbitrary: tie('dto'), weight: 6 },
      tie('union'),
      ...['slice', 'map', 'ptr'].map((kind) => wrapper(kind, tie('dto'))),
    ),
  }))
  return root
}

export const isRecursive = (shape) => shape.kind === 'self' || (shape.of !== undefined && isRecursive(shape.of))

/** A field that holds its own DTO must be able to end. */
export const isRequired = ({ presence, type }) => presence === 'required' && !isRecursive(type)

/** `json: ',required'` asks only for the key. */
export const isKeyed = ({ presence, type }) => presence === 'keyed' && !isRecursive(type)

/** A union's variant as a DTO: with the key, which is `variant` in the handler and `kind` on the wire. */
export function variantOf({ variants }, index) {
  const key = { name: 'variant', wire: 'kind', type: { kind: 'leaf', leaf: 'string', rules: [] } }
  return { ...variants[index], fields: [...variants[index].fields, key] }
}

/** The same with `goStruct` for each `dto`. As in Go, a struct holds itself only through a pointer, array or map. */
export function readByGo(shape) {
  if (shape.kind === 'union') return { ...shape, variants: shape.variants.map(readByGo) }
  if (shape.kind !== 'dto') return shape.of ? { ...shape, of: readByGo(shape.of) } : shape
  const typeOf = ({ type }) => (type.kind === 'self' ? { kind: 'ptr', of: type } : readByGo(type))
  // Start-up refuses a default that leaves a zero or a nil for the rules to refuse.
  const seedOf = (field) =>
    /"(required|itemsRequired|ptr|dto)"(?!:false)/.test(JSON.stringify(field)) ? undefined : field.defaultSeed
  const fields = shape.fields.map((field) => ({ ...field, type: typeOf(field), defaultSeed: seedOf(field) }))
  return { ...shape, byGo: true, fields }
}
