// Shapes are DTOs as plain data, which fast-check can shrink and print.
import fc from 'fast-check'
import { draw } from '../check.js'
import { DEFAULTED, LEAVES, OTHERS, QUOTED, SCALARS } from './leaves.js'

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

/** Whether the test holds for the shape, or for one inside it short of a DTO's fields. */
export const reaches = (shape, test) =>
  test(shape) || (shape.members ?? (shape.of ? [shape.of] : [])).some((inner) => reaches(inner, test))

export const holdsDto = (shape) => reaches(shape, ({ kind }) => ['dto', 'union'].includes(kind))

export const isRecursive = (shape) => reaches(shape, ({ kind }) => kind === 'self')

/** Two values that differ may be equal once their defaults are filled in. */
const isFilledIn = (shape) => holdsDto(shape) || reaches(shape, ({ leaf }) => leaf in DEFAULTED)

/** No `unique` on DTOs: to Go, two of them are equal when one has a zero where the other has nothing. */
export const sliceShape = (of) =>
  wrapper(
    'slice',
    of.filter((item) => !isByte(item)),
    {
      rules: fc.subarray(['min=1', 'max=2', 'unique']),
      itemsRequired: rarely(false, true),
    },
  ).map((shape) => ({ ...shape, rules: shape.rules.filter((rule) => rule !== 'unique' || !isFilledIn(shape)) }))

export const mapShape = (of) =>
  wrapper('map', of, {
    rules: fc.subarray(['gt=0', 'lt=3']),
    keyRules: rarely([], ['min=2'], ['alpha', 'max=11'], ['len=2|len=11']),
    key: rarely('string', 'int8'),
  }).map((shape) => (shape.key === 'string' ? shape : { ...shape, keyRules: [] }))

export function kindOf(value) {
  if (value === null || typeof value !== 'object') return value === null ? 'null' : typeof value
  return Array.isArray(value) ? 'array' : value instanceof Date ? 'Date' : Buffer.isBuffer(value) ? 'Buffer' : 'object'
}

const LEAF_KINDS = Object.fromEntries(
  Object.entries(LEAVES).map(([name, { values, toWire }]) => {
    const some = draw(fc.noBias(values), 1, 30)
    return [name, { held: some.map(kindOf), wire: some.map(toWire).map(kindOf) }]
  }),
)

/** The kinds of value that a member of an `either` has: `form` is 'held' in a handler, or 'wire'. */
export function kindsOf(shape, form) {
  if (shape.kind === 'leaf') return LEAF_KINDS[shape.leaf][form]
  if (shape.kind === 'named') return kindsOf(shape.of, form)
  if (shape.kind === 'either') return membersOf(shape).flatMap((member) => kindsOf(member, form))
  return ['slice', 'pair'].includes(shape.kind) ? ['array'] : ['object']
}

/** With the array or map through which the `either` holds itself. */
export const membersOf = (shape, inner = shape) =>
  shape.loop ? [...shape.members, { kind: shape.loop, of: inner }] : shape.members

/** A member is not null or just anything, and has no `encode`. */
function canBeMember(shape) {
  if (shape.kind === 'named') return !shape.boxed && canBeMember(shape.of)
  if (shape.kind === 'leaf') return !['any', 'raw', 'sizedAny', 'textOrNull', 'code'].includes(shape.leaf)
  return shape.kind !== 'ptr' && !shape.nullable
}

function areAlike(a, b) {
  const kindsIn = (shape, form) => kindsOf(shape, form).map((kind) => (kind === 'bigint' ? 'number' : kind))
  return ['held', 'wire'].some((form) => kindsIn(a, form).some((kind) => kindsIn(b, form).includes(kind)))
}

const TEXT = { kind: 'leaf', leaf: 'filled', rules: [] }

/** The DTO with a required field that no other has. */
function withOwnKey(shape, index) {
  const pick = { name: `pick${index}`, wire: `pick_${index}`, type: TEXT, presence: 'required', access: 'open' }
  return { ...shape, partial: false, nullable: false, pick, fields: [...shape.fields, pick] }
}

/** `dtos` are told apart by a key. Of the others, those stay that differ in kind from all before them. */
function eitherShape(others, dtos = fc.constant([]), loop = rarely(undefined, 'slice', 'map')) {
  return fc.record({ others, dtos, loop, named: fc.boolean() }).map(({ others, dtos, loop, named }) => {
    const keyed = loop === 'map' ? [] : dtos.map(withOwnKey)
    const members = others.reduce(
      (kept, other) =>
        membersOf({ members: kept, loop }).some((each) => areAlike(each, other)) ? kept : [...kept, other],
      keyed,
    )
    return { kind: 'either', members: members.length > 0 ? members : [TEXT], loop, named }
  })
}

/** A `boxed` one has `decode` and `encode`, and its handler holds `{ box: value }`. */
const namedShape = (of, symmetric) =>
  wrapper('named', of, { boxed: rarely(false, true), ...(!symmetric && { defaultSeed: rarely(undefined, 1, 2, 3) }) })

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
      fc.oneof(
        self,
        ...['ptr', 'slice', 'map'].map((kind) => wrapper(kind, self)),
        eitherShape(fc.tuple(wrapper('slice', self), leafShape(SCALARS).filter(canBeMember)), undefined, fc.constant()),
      ),
    ),
    described: rarely(false, 'openapi', 'doc'),
    ...(symmetric ? { presence: rarely('optional', 'required', 'keyed') } : lopsided),
  })
  const clash = (a, b) => a.name === b.name || a.wire === b.wire
  return fc.uniqueArray(field.map(withTellingNames), { minLength: 1, maxLength: 4, comparator: clash })
}

/** `byGo` draws, for each DTO, whether it is a `goStruct`. */
export function shapes({ symmetric = false, byGo = fc.constant(false) } = {}) {
  const boxes = { ...OTHERS, ...(!symmetric && DEFAULTED) }
  const pairOf = (each) => fc.oneof(fc.constant([]), fc.array(each, { minLength: 2, maxLength: 2 }))
  const { root } = fc.letrec((tie) => ({
    type: fc.oneof(
      { maxDepth: 3, withCrossShrink: true },
      { arbitrary: fc.oneof({ arbitrary: leafShape(SCALARS), weight: 2 }, leafShape(boxes)), weight: 10 },
      { arbitrary: tie('dto'), weight: 2 },
      { arbitrary: wrapper('ptr', tie('type')), weight: 2 },
      {
        arbitrary: namedShape(fc.oneof({ arbitrary: tie('type'), weight: 4 }, leafShape(QUOTED)), symmetric),
        weight: 2,
      },
      { arbitrary: tie('either'), weight: 2 },
      sliceShape(tie('type')),
      mapShape(tie('type')),
      wrapper('pair', leafShape(SCALARS).filter(hasGoName)),
      tie('union'),
    ),
    either: eitherShape(fc.array(tie('type').filter(canBeMember), { minLength: 2, maxLength: 3 }), pairOf(tie('dto'))),
    dto: fc.record({
      kind: fc.constant('dto'),
      fields: fieldsOf(tie('type'), symmetric),
      named: fc.boolean(),
      byGo,
      partial: rarely(false, false, true),
      nullable: rarely(false, true),
      additionalProperties: rarely(undefined, false, true),
    }),
    union: fc.record({ kind: fc.constant('union'), variants: fc.array(tie('dto'), { minLength: 1, maxLength: 2 }) }),
    root: fc.oneof(
      { arbitrary: tie('dto'), weight: 6 },
      tie('union'),
      ...['slice', 'map', 'ptr'].map((kind) => wrapper(kind, tie('dto'))),
      // Fastify sends a string or a Buffer that a handler returns as it is.
      tie('either').filter((shape) => !kindsOf(shape, 'held').some((kind) => ['string', 'Buffer'].includes(kind))),
    ),
  }))
  return root.map((shape) => startable(shape, takesDefaults(shape, false)))
}

export const goShapes = () => shapes({ byGo: fc.constant(true) })
export const mixedShapes = () => shapes({ byGo: fc.boolean() })

/** A field that holds its own DTO must be able to end. */
export const isRequired = ({ presence, type }) => presence === 'required' && !isRecursive(type)

/** `json: ',required'` asks only for the key. */
export const isKeyed = ({ presence, type }) => presence === 'keyed' && !isRecursive(type)

/** The TypeBox schemas that refuse their own zero. */
const REFUSING_ZERO = ['boxedText', 'trimmedBox', 'literals', 'point', 'tuple', 'tree', 'textOrNumber', 'settings']

/** Whether a `goStruct` is sure to fill the field in: never an `either`, nor with a zero that a response may refuse. */
export function hasZero({ type, access }) {
  if (type.kind === 'named') return hasZero({ access, type: type.of })
  if (type.kind === 'either') return false
  if (!['readOnly', 'skipped'].includes(access)) return true
  return type.kind !== 'union' && (access === 'skipped' || !(type.kind === 'dto' || REFUSING_ZERO.includes(type.leaf)))
}

/** A union's variant as a DTO: with the key, which is `variant` in the handler and `kind` on the wire. */
export function variantOf({ variants }, index) {
  const key = { name: 'variant', wire: 'kind', type: { kind: 'leaf', leaf: 'string', rules: [] } }
  return { ...variants[index], fields: [...variants[index].fields, key] }
}

/** Start-up refuses a default that leaves a zero or a nil for the rules of a `goStruct` to refuse. */
const takesDefaults = (part, byGo) =>
  !(byGo ? /"(required|itemsRequired|ptr|dto)"(?!:false)/ : /"byGo":true/).test(JSON.stringify(part))

/** Without what start-up refuses of a `goStruct`. */
function startable(shape, keepsDefaults) {
  const inner = (each) => startable(each, keepsDefaults)
  if (shape.kind === 'union') return { ...shape, variants: shape.variants.map(inner) }
  if (shape.kind === 'either') return { ...shape, members: shape.members.map(inner) }
  if (shape.of) return { ...shape, of: inner(shape.of), ...(!keepsDefaults && { defaultSeed: undefined }) }
  if (shape.kind !== 'dto') return shape
  const fields = shape.fields.map((field) => {
    const keeps = takesDefaults(field, shape.byGo)
    // As in Go, a struct holds itself only through a pointer, array or map.
    const type = shape.byGo && field.type.kind === 'self' ? { kind: 'ptr', of: field.type } : field.type
    return { ...field, type: startable(type, keeps), defaultSeed: keeps ? field.defaultSeed : undefined }
  })
  return { ...shape, fields }
}
