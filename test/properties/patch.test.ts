import assert from 'node:assert/strict'
import fc from 'fast-check'
import t from 'tap'
import { createRegistry, partial } from '../../src/index.js'
import { check, draw, seeds, tally } from './check.js'
import { descriptorOf } from './generators/descriptors.js'
import { mixedShapes } from './generators/shapes.js'
import { valuesOf, wireOf } from './generators/values.js'

/** The JSON without some of its keys, at any depth outside arrays. */
function thinned(json, keeps) {
  if (json === null || typeof json !== 'object' || Array.isArray(json)) return json
  const kept = Object.entries(json).filter(() => keeps.next().value)
  return Object.fromEntries(kept.map(([key, inner]) => [key, thinned(inner, keeps)]))
}

function canSend(registry, D, record) {
  try {
    return Boolean(registry.encode(D, record))
  } catch {
    return false
  }
}

t.test('an empty patch changes nothing, twice equals once, and the result can be sent', async (t) => {
  const outcomes = tally()
  const dtos = mixedShapes().filter(({ kind }) => kind === 'dto')
  await check(120, dtos, seeds, async (shape, seed) => {
    const [registry, D] = [createRegistry(), descriptorOf(shape)]
    const Patch = partial(D)
    const keeps = draw(fc.nat(3), seed, 500).values()
    const values = draw(valuesOf(shape), seed, 8).filter(Boolean)
    for (const [at, value] of values.entries()) {
      // The generator pays no heed to defaults and to the rules between fields.
      const stored = registry.decode(D, wireOf(shape, value, 'request')).value
      if (!stored || !canSend(registry, D, stored)) continue
      const before = fc.stringify(stored)
      assert.deepEqual(registry.patch(D, stored, {}), { value: stored })

      const changes = registry.decode(Patch, thinned(wireOf(shape, values.at(at - 1), 'request'), keeps)).value
      const once = changes && registry.patch(D, stored, changes).value
      assert.equal(fc.stringify(stored), before)
      outcomes.add(once && fc.stringify(once) !== before ? 'changed' : 'refused or alike')
      if (!once) continue
      assert.deepEqual(registry.patch(D, once, changes), { value: once })
      assert.ok(canSend(registry, D, once))
    }
  })
  outcomes.assertShare(t, 'changed', 0.3)
})
