// The ways in which the server and its document may differ. Any other difference is a fault.
import assert from 'node:assert/strict'
import { LEAVES, QUOTED } from './generators/leaves.js'
import { placesIn, pointerTo } from './places.js'

const keysOf = (pointer) =>
  pointer
    .split('/')
    .slice(1)
    .map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'))
const unstatedAt = (judge, keys) => judge.schemasAt(keys).flatMap((schema) => schema['x-validate'] ?? [])

/** Formats of which Go reads a narrower part than JSON Schema does; the last two bound a number inside a string. */
const GO_FORMATS = ['email', 'uri', 'uuid', 'date', 'date-time', 'byte', 'int64', 'uint64']

function mayRefuse({ path, rule, param }, judge, value) {
  const keys = keysOf(path)
  const written = param === undefined ? rule : `${rule}=${param}`
  const sent = keys.reduce((inner, key) => inner?.[key], value)
  const holders = keys.map((_, length) => keys.slice(0, length))
  return (
    `${path} ${written}`.includes('hidden') ||
    unstatedAt(judge, keys).includes(written) ||
    // These state a type: the range of a number inside a string, the layout of a time, and an IP address.
    (rule === 'type' && unstatedAt(judge, keys).some((text) => /^(min=|max=|time_format=|ip$)/.test(text))) ||
    holders.some((holder) =>
      unstatedAt(judge, holder).some((text) => /^(keys,|propertyNames=|prefixItems=)/.test(text)),
    ) ||
    (typeof sent === 'string' &&
      judge.schemasAt(keys).some(({ type, format }) => GO_FORMATS.includes(format) && type.includes('string')))
  )
}

export const withoutHidden = (value) =>
  JSON.parse(JSON.stringify(value, (key, inner) => (key.startsWith('hidden') ? undefined : inner)))

/** The document describes a text as its `mod` leaves it. */
function asChanged(shape, value) {
  const root = { value: structuredClone(value) }
  for (const { keys, type, value } of placesIn(shape, root.value, 'wire')) {
    const change = typeof value === 'string' && LEAVES[type.leaf]?.change
    const path = ['value', ...keys]
    if (change) path.slice(0, -1).reduce((inner, key) => inner[key], root)[path.at(-1)] = change(value)
  }
  return root.value
}

/** `omitempty` skips rules, and never the reading of a time or a quoted value. */
const hasPlainZero = ({ leaf }) => leaf in LEAVES && !(leaf in QUOTED) && LEAVES[leaf].type !== 'time.Time'

/** Why a place may hold what the document forbids. */
const EXCUSES = {
  omitempty: ({ field, type, value }) =>
    field?.name.startsWith('lax') && ['', 0, false].includes(value) && hasPlainZero(type),
  // `url` is documented as `uri` and has Go's verdict, which takes text that is not ASCII; so does `email`.
  'Go format': ({ type, value }) =>
    ['url', 'typedUrl', 'email'].includes(type.leaf) && typeof value === 'string' && /[^\0-~]/.test(value),
  // As in Go, the zero of a type that is parsed from text, such as a net.IP, is the empty text.
  'zero text': ({ type, value, owner }) =>
    owner?.byGo && value === '' && ['typedUrl', 'ip', 'address'].includes(type.leaf),
  null: ({ type, value, owner }, side) => side === 'request' && value === null && (owner?.byGo || type.byGo),
}

/** Holds all of the value to the document but its excused places, and tells whether it needed those excuses. */
function assertAllowed(judge, shape, value, side) {
  const documented = withoutHidden(value)
  if (!judge.objection(documented)) return 'as documented'
  const excused = placesIn(shape, documented, 'wire')
    .filter((place) => Object.values(EXCUSES).some((isExcused) => isExcused(place, side)))
    .map(({ keys }) => pointerTo(keys))
  const objection = judge.objection(documented, excused)
  assert.ok(!objection, `the server lets the ${side} ${JSON.stringify(value)} pass, but the document says ${objection}`)
  return excused.includes('') ? 'excused as a whole' : 'excused in part'
}

export const assertResponseAllowed = (judge, shape, value) => assertAllowed(judge, shape, value, 'response')

/** `errors` is the server's list, with paths that start at the value; undefined when it accepted the value. */
export function assertAgreement(judge, shape, sent, errors) {
  const value = asChanged(shape, sent)
  if (!errors) return assertAllowed(judge, shape, value, 'request')
  const unexplained = judge.objection(value) ? [] : errors.filter((error) => !mayRefuse(error, judge, value))
  assert.ok(
    unexplained.length === 0,
    `the document allows ${JSON.stringify(value)}, but the server says ${JSON.stringify(unexplained)}`,
  )
  return 'refused'
}

/** The server passes over a readOnly field, which a request's own component does not have. */
export function withoutReadOnly(shape, sent) {
  const value = structuredClone(sent)
  for (const { keys, field } of placesIn(shape, value, 'wire')) {
    if (field?.access === 'readOnly') delete keys.slice(0, -1).reduce((inner, key) => inner?.[key], value)?.[field.wire]
  }
  return value
}

/** One component serves both sides, so its `requires` may name a writeOnly field. This takes those names out. */
export function withoutDemandsForSecrets(part, key = undefined, holder = undefined) {
  if (typeof part !== 'object' || part === null || ['not', 'example', 'examples', 'default'].includes(key)) return part
  if (!Array.isArray(part)) {
    return Object.fromEntries(
      Object.entries(part).map(([name, inner]) => [name, withoutDemandsForSecrets(inner, name, key)]),
    )
  }
  return key === 'required' || holder === 'dependentRequired'
    ? part.filter((name) => !name.startsWith('secret'))
    : part.map((inner) => withoutDemandsForSecrets(inner))
}
