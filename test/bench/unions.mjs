// What an awkward body costs against a recursive TypeBox union, beside a good one of the same size.
import { Type } from '@sinclair/typebox'
import { createRegistry, dto } from 'fastify-struct-tags'
import { median } from './harness.mjs'

const BYTES = 50_000
const DEPTH = 28

const branches = (This, list, options) =>
  ['a', 'b', 'c'].map((kind) =>
    Type.Object(
      {
        kids: Type.Array(This, list),
        n: Type.Integer(),
        own: Type.Optional(Type.Integer()),
        kind: Type.Literal(kind),
      },
      options,
    ),
  )
const SCHEMAS = {
  anyOf: (This) => ({ anyOf: branches(This) }),
  'closed oneOf': (This) => ({ oneOf: branches(This, {}, { additionalProperties: false }) }),
  if: (This) => ({ if: branches(This)[0], else: { if: branches(This)[1], else: branches(This)[2] } }),
  uniqueItems: (This) => ({ anyOf: branches(This, { uniqueItems: true }) }),
}

/** Chains of nodes under one root, as many as fill the size. */
function body(depth, keys, leafKeys = keys, lastKeys = leafKeys) {
  let n = 0
  const chain = (left, leaf) => ({ kids: left > 1 ? [chain(left - 1, leaf)] : [], n: n++, ...(left > 1 ? keys : leaf) })
  const kids = []
  for (let size = 0; size < BYTES; size += JSON.stringify(kids.at(-1)).length) kids.push(chain(depth, leafKeys))
  return JSON.stringify({ it: { kids: [...kids, chain(depth, lastKeys)], n, kind: 'a' } })
}

const GOOD = body(1, { kind: 'a' })
const AWKWARD = {
  'deep, last branch': body(DEPTH, { kind: 'c' }),
  'deep, last leaf bad': body(DEPTH, { kind: 'c' }, { kind: 'c' }, { kind: 'x' }),
  'deep, every leaf bad': body(DEPTH, { kind: 'c' }, { kind: 'x' }),
  'deep, no key': body(DEPTH, {}),
  'deep, private keys': body(DEPTH, { own: '', kind: 'c' }),
  'wide, all bad': body(1, { kind: 'x' }),
}

function cpuPerByte(work, text) {
  const before = process.cpuUsage()
  for (let turn = 0; turn < 5; turn++) work(text)
  const { user, system } = process.cpuUsage(before)
  return (user + system) / text.length
}

export function compareUnions() {
  const registry = createRegistry()
  const table = {}
  for (const [name, make] of Object.entries(SCHEMAS)) {
    const Subject = dto({ it: { type: Type.Recursive((This) => Type.Unsafe(make(This))) } })
    const sides = {
      request: (text) => registry.decode(Subject, JSON.parse(text)),
      response(text) {
        try {
          registry.encode(Subject, JSON.parse(text))
        } catch (error) {
          if (text === GOOD) throw error
        }
      },
    }
    if (sides.request(GOOD).errors) throw new Error('the good body was refused')
    for (const [side, work] of Object.entries(sides)) {
      const ratio = (text) => median(Array.from({ length: 7 }, () => cpuPerByte(work, text) / cpuPerByte(work, GOOD)))
      table[`${name}, ${side}`] = Object.fromEntries(
        Object.entries(AWKWARD).map(([title, text]) => [title, Number(ratio(text).toFixed(1))]),
      )
    }
  }
  const worst = Math.max(...Object.values(table).flatMap(Object.values))
  console.table(table)
  console.log(
    `Against a recursive union, an awkward body takes at most ${worst}× the CPU time of a good one of its size`,
  )
}
