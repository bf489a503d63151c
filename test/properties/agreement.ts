// The ways in which the server and its document may differ. Any other difference is a fault.
import assert from 'node:assert/strict'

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

/** The JSON of a value without its hidden fields, and whether a field with `omitempty` holds its empty value. */
export function asDocumented(value) {
  let skipsRules = false
  const text = JSON.stringify(value, (key, inner) => {
    if (key.startsWith('lax') && ['', 0, false].includes(inner)) skipsRules = true
    return key.startsWith('hidden') ? undefined : inner
  })
  return { documented: JSON.parse(text), skipsRules }
}

/** `errors` is the server's list, with paths that start at the value; undefined when it accepted the value. */
export function assertAgreement(judge, value, errors) {
  if (errors) {
    const unexplained = judge.objection(value) ? [] : errors.filter((error) => !mayRefuse(error, judge, value))
    assert.ok(
      unexplained.length === 0,
      `the document allows ${JSON.stringify(value)}, but the server says ${JSON.stringify(unexplained)}`,
    )
  } else {
    const { documented, skipsRules } = asDocumented(value)
    const objection = judge.objection(documented)
    // `url` is documented as `uri` and has Go's verdict, which takes text that is not ASCII; so does `email`.
    const isGoFormat = /must match format "(uri|email)"/.test(objection) && /[^\0-~]/.test(JSON.stringify(documented))
    assert.ok(
      !objection || skipsRules || isGoFormat,
      `the server accepts ${JSON.stringify(value)}, but the document says ${objection}`,
    )
  }
}
