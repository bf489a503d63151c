import assert from 'node:assert/strict'
import fc from 'fast-check'
import t from 'tap'
import { check, draw, seeds, tally } from './check.js'
import { shapes } from './generators/shapes.js'
import { valuesOf, wireOf } from './generators/values.js'
import { tallyOfEithers } from './places.js'
import { serveShapes } from './shape-server.js'

const appsOf = (shape) => fc.array(shape, { minLength: 1, maxLength: 12 })

/** Without the keys that hold undefined, which stand for absent fields. */
function defined(value) {
  if (Array.isArray(value)) return value.map(defined)
  if (value === null || typeof value !== 'object' || Object.getPrototypeOf(value) !== Object.prototype) return value
  return Object.fromEntries(
    Object.entries(value)
      .filter(([, inner]) => inner !== undefined)
      .map(([key, inner]) => [key, defined(inner)]),
  )
}

t.test('a response that is sent back gives the handler the value that it returned', async (t) => {
  const outcomes = tally()
  const eithers = tallyOfEithers('held')
  await check(10, appsOf(shapes({ symmetric: true })), seeds, async (all, seed) => {
    for (const { shape, post, answer } of (await serveShapes(all)).routes) {
      for (const value of draw(valuesOf(shape), seed, 10)) {
        const response = await answer(value)
        assert.equal(response.statusCode, 200, response.body)
        const echo = await post(response.json())
        assert.equal(echo.statusCode, 200, `${response.body} got ${echo.body}`)
        assert.deepEqual(defined(echo.seen), value)
        eithers.add(shape, value)
        outcomes.add(response.body.length > 10 ? 'filled' : 'bare')
      }
    }
  })
  eithers.assertMet(t)
  outcomes.assertShare(t, 'filled', 0.5)
})

t.test('a response holds the declared fields under their wire names, and nothing private at any depth', async (t) => {
  const outcomes = tally()
  const eithers = tallyOfEithers('held')
  await check(12, appsOf(shapes()), seeds, async (all, seed) => {
    for (const { shape, answer } of (await serveShapes(all)).routes) {
      for (const value of draw(valuesOf(shape), seed, 10)) {
        const response = await answer(shape.kind === 'dto' && value ? { ...value, secretUndeclared: 1 } : value)
        assert.doesNotMatch(response.body, /secret/)
        assert.deepEqual(response.json(), wireOf(shape, value, 'response'))
        eithers.add(shape, value)
        outcomes.add(fc.stringify(value).includes('secret') ? 'private in part' : 'public')
      }
    }
  })
  eithers.assertMet(t)
  outcomes.assertShare(t, 'private in part', 0.15)
})
