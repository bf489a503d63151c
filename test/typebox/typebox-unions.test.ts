// At this depth, work that doubles with each level would never end.
import { Type } from '@sinclair/typebox'
import t from 'tap'
import { createRegistry, dto } from '../../src/index.js'
import { poster, respond } from '../support/server.js'

const DEPTH = 60
// A default makes a request walk the value too.
const note = Type.Optional(Type.Object({ lang: Type.String({ default: 'en' }) }))
const branches = (This, options) =>
  ['a', 'b', 'c'].map((kind) => Type.Object({ next: Type.Optional(This), note, kind: Type.Literal(kind) }, options))
const recursive = (make) => Type.Recursive((This) => Type.Unsafe(make(This)))

const SCHEMAS = {
  anyOf: recursive((This) => ({ anyOf: branches(This) })),
  'closed branches': recursive((This) => ({ anyOf: branches(This, { additionalProperties: false }) })),
  oneOf: recursive((This) => ({ oneOf: branches(This) })),
  allOf: recursive((This) => ({ allOf: [branches(This)[2], branches(This)[2]] })),
  if: recursive((This) => ({ if: branches(This)[0], then: branches(This)[0], else: branches(This)[2] })),
  unevaluatedProperties: recursive((This) => ({ anyOf: branches(This), unevaluatedProperties: false })),
}

function nested(leaf, level = { kind: 'c' }, depth = DEPTH) {
  return depth === 0 ? leaf : { next: nested(leaf, level, depth - 1), ...level }
}

for (const [title, type] of Object.entries(SCHEMAS)) {
  t.test(`a deep value against a recursive ${title}`, async (t) => {
    const post = await poster({ it: { type } })
    const good = { it: nested({ kind: 'c' }) }
    const withUndeclared = { it: nested({ kind: 'c' }, { kind: 'c', hash: 1 }) }
    t.strictSame((await post(good)).seen, good)
    t.strictSame((await respond({ it: { type } }, withUndeclared)).json(), good)
    for (const it of [nested({ kind: 'x' }), nested({}, {}), nested(1)]) {
      t.equal((await post({ it })).statusCode, 400)
      t.equal((await respond({ it: { type } }, { it })).statusCode, 500)
    }
  })
}

t.test('a fault behind references keeps its path, and unevaluated keys are told from the others', async (t) => {
  const types = Type.Module({ Named: Type.Object({ name: Type.String() }), List: Type.Array(Type.Integer()) })
  const post = await poster({
    deep: { type: SCHEMAS.allOf },
    named: { type: Type.Unsafe({ ...types.Import('Named'), unevaluatedProperties: false }) },
    list: { type: Type.Unsafe({ ...types.Import('List'), unevaluatedItems: false }) },
  })
  t.equal((await post({ named: { name: 'a' }, list: [1, 2, 3] })).statusCode, 200)
  t.strictSame((await post({ deep: nested({}, { kind: 'c' }, 2), named: { name: 'a', more: 1 } })).faults, [
    '/deep/next/next/kind required',
    '/named/more unevaluatedProperties',
  ])
})

t.test('uniqueItems at every level reads a value no more often for lying deep', async (t) => {
  const Sets = Type.Recursive((This) => Type.Union([Type.Array(This, { uniqueItems: true }), Type.Object({})]))
  const Subject = dto({ it: { type: Sets } })
  function readsAt(depth) {
    let reads = 0
    let it = Object.defineProperty({}, 'leaf', { enumerable: true, get: () => (reads++, 1) })
    for (let level = 0; level < depth; level++) it = [it, {}]
    t.equal(createRegistry().decode(Subject, { it }).errors, undefined)
    return reads
  }
  t.equal(readsAt(DEPTH), readsAt(1))
})
