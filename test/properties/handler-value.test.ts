import assert from 'node:assert/strict'
import { inspect } from 'node:util'
import fc from 'fast-check'
import t from 'tap'
import { check, draw, seeds, tally } from './check.js'
import { withNearMisses } from './generators/near-misses.js'
import { goShapes, hasZero, isKeyed, isRequired, mixedShapes } from './generators/shapes.js'
import { valuesOf, wireOf } from './generators/values.js'
import { placesIn, tallyOfEithers } from './places.js'
import { serveShapes } from './shape-server.js'

const apps = fc.array(fc.oneof(goShapes(), mixedShapes()), { minLength: 1, maxLength: 16, size: 'max' })
const bodiesOf = (shape) => withNearMisses(valuesOf(shape).map((value) => wireOf(shape, value, 'request')))
const printed = (value) => inspect(value, { depth: null, maxArrayLength: null, maxStringLength: null })

/** One that stands in two places is listed twice. */
function objectsIn(value) {
  if (typeof value !== 'object' || value === null) return []
  return [value, ...Object.values(value).flatMap(objectsIn)]
}

function spoil(object) {
  if (object instanceof Date) object.setTime(object.getTime() + 1)
  else if (Buffer.isBuffer(object)) object.forEach((byte, index) => (object[index] = ~byte))
  else for (const key of Object.keys(object)) object[key] = 'spoiled'
  if (Array.isArray(object)) object.push('spoiled')
  Object.assign(object, { spoiled: true })
}

t.test('a handler owns all that it gets, and may change it', async (t) => {
  const outcomes = tally()
  const eithers = tallyOfEithers('held')
  const handedOut = new WeakSet()
  /** Changes every object, and gives the value as it was. */
  function use(value) {
    const before = printed(value)
    for (const object of objectsIn(value)) {
      assert.ok(!handedOut.has(object), `${printed(object)} is shared, in ${before}`)
      handedOut.add(object)
      spoil(object)
    }
    return before
  }

  await check(5, apps, seeds, async (all, seed) => {
    for (const { shape, post } of (await serveShapes(all)).routes) {
      for (const body of [{}, ...draw(bodiesOf(shape), seed, 6)]) {
        const { statusCode, seen } = await post(body)
        if (statusCode !== 200) continue
        eithers.add(shape, seen)
        outcomes.add(objectsIn(seen).length > objectsIn(body).length ? 'given more objects than were sent' : 'not')
        const first = use(seen)
        assert.equal(use((await post(body)).seen), first)
      }
    }
  })
  eithers.assertMet(t)
  outcomes.assertShare(t, 'given more objects than were sent', 0.15)
})

/** The path as the message of a response's mismatch has it. */
function pathTo({ keys }) {
  const steps = keys.map((key) => (/^[A-Za-z_$][\w$]*$/.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`))
  return steps.join('').replace(/^\./, '')
}

/** A response must have it, and neither a request nor a zero can bring it. */
const isLeftToHandler = ({ field, owner, value }) =>
  value === undefined &&
  field?.access === 'readOnly' &&
  !owner.partial &&
  (isKeyed(field) || isRequired(field)) &&
  !(owner.byGo && hasZero(field))

t.test('what a request decodes to can be sent back', async (t) => {
  const outcomes = tally()
  const eithers = tallyOfEithers('held')
  await check(5, apps, seeds, async (all, seed) => {
    for (const { shape, post, answer } of (await serveShapes(all)).routes) {
      for (const body of [{}, ...draw(bodiesOf(shape), seed, 8)]) {
        const { statusCode, seen } = await post(body)
        if (statusCode !== 200) continue
        const echo = await answer(seen)
        eithers.add(shape, seen)
        outcomes.add(
          echo.statusCode !== 200
            ? 'excused'
            : echo.body.length > JSON.stringify(body).length
              ? 'sent with more than came'
              : 'sent',
        )
        if (echo.statusCode === 200) continue
        // An index is in quotes only when it is the key of an object.
        const path = /is required, but (.*) is missing$/s.exec(echo.json().message)?.[1].replace(/\[(\d+)\]/g, '["$1"]')
        const excused = placesIn(shape, seen, 'held').filter(isLeftToHandler).map(pathTo)
        assert.ok(excused.includes(path), `${JSON.stringify(body)} gave ${printed(seen)}, which got ${echo.body}`)
      }
    }
  })
  eithers.assertMet(t)
  outcomes.assertShare(t, 'sent with more than came', 0.08)
  outcomes.assertShare(t, 'sent', 0.15)
})
