import assert from 'node:assert/strict'
import Ajv from 'ajv'
import Ajv2020 from 'ajv/dist/2020.js'
import fc from 'fast-check'
import t from 'tap'
import { createRegistry } from '../../src/index.js'
import { check, draw, seeds, tally } from './check.js'
import { descriptorOf } from './generators/descriptors.js'
import { withNearMisses } from './generators/near-misses.js'
import { goShapes, mixedShapes, shapes } from './generators/shapes.js'
import { valuesOf, wireOf } from './generators/values.js'
import { QUICK_TO_COMPILE } from './judge.js'

const registry = createRegistry()
const anyShape = fc.oneof(shapes(), goShapes(), mixedShapes())
const bodiesOf = (shape) => valuesOf(shape).map((value) => wireOf(shape, value, 'request'))
const asJson = (value) =>
  JSON.parse(JSON.stringify(value, (_, each) => (typeof each === 'bigint' ? String(each) : each)))

/** A layout with two digits for the year cannot hold Go's zero time. */
const comparable = (value) => JSON.parse(JSON.stringify(asJson(value)).replaceAll('0001-01-01', '2001-01-01'))

function unlessMissing(work) {
  try {
    return work()
  } catch (error) {
    assert.match(error.message, /is required, but .* is missing$/s)
    return { errors: [error] }
  }
}

for (const side of ['input', 'output', 'both']) {
  t.test(`on the side ${side}, a decoded value is the same once it is written and read again`, async (t) => {
    const outcomes = tally()
    const through = (type, value) => registry.decode(type, JSON.parse(registry.encode(type, value, { side })), { side })
    await check(120, anyShape, seeds, async (shape, seed) => {
      const type = descriptorOf(shape)
      for (const given of draw(valuesOf(shape), seed, 6)) {
        // A goStruct's value may lack what only a request can leave out.
        const { value, errors } = unlessMissing(() => through(type, given))
        outcomes.add(errors ? 'refused' : 'read')
        if (!errors) assert.deepEqual(comparable(through(type, value)), comparable({ value }))
      }
    })
    outcomes.assertShare(t, 'read', side === 'output' ? 0.8 : 0.3)
  })
}

t.test('the JSON Schemas allow what validate returns, and the drafts agree on what it takes', async (t) => {
  const outcomes = tally()
  const options = { strict: false, validateFormats: false, ownProperties: true, ...QUICK_TO_COMPILE }
  const judges = Object.entries({ 'draft-2020-12': new Ajv2020(options), 'draft-07': new Ajv(options) })
  await check(80, anyShape, seeds, async (shape, seed) => {
    const { validate, jsonSchema } = registry.standard(descriptorOf(shape), 'input')['~standard']
    const [inputs, outputs] = ['input', 'output'].map((way) =>
      judges.map(([target, ajv]) => ajv.compile(jsonSchema[way]({ target }))),
    )
    for (const body of draw(withNearMisses(bodiesOf(shape)), seed, 12)) {
      assert.equal(inputs[0](body), inputs[1](body))
      const { value, issues } = validate(body)
      outcomes.add(issues ? 'refused' : 'accepted')
      if (issues || value === null) continue
      assert.deepEqual(validate(value), { value })
      for (const allows of outputs) assert.ok(allows(asJson(value)), JSON.stringify([asJson(value), allows.errors]))
    }
  })
  outcomes.assertShare(t, 'accepted', 0.2)
})
