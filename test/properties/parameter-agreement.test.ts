import assert from 'node:assert/strict'
import fc from 'fast-check'
import t from 'tap'
import { dto } from '../../src/index.js'
import { VERSIONS, documentOf, inVersion } from '../support/document.js'
import { serve } from '../support/server.js'
import { assertAgreement } from './agreement.js'
import { check, draw, seeds, tally } from './check.js'
import { descriptorOf, leafTagsOf, rulesOf } from './generators/descriptors.js'
import { neighboursOf } from './generators/near-misses.js'
import { canCarry, parameters, requestFor } from './generators/parameters.js'
import { valuesOf, wireOf } from './generators/values.js'
import { judgeOf } from './judge.js'

function inputOf({ location, style, explode, shape }) {
  const schema = `p,location=${location},style=${style}${explode === undefined ? '' : `,explode=${explode}`}`
  return dto({ value: { type: descriptorOf(shape), schema, validate: rulesOf(shape).join(), ...leafTagsOf(shape) } })
}

/** As text, 1 and "1" are one value, so a near miss keeps the type of each place. */
function nearMissesOf(wire) {
  if (typeof wire !== 'object') return neighboursOf(wire)
  const [[key, first] = [], ...rest] = Object.entries(wire)
  const changed = key === undefined ? [] : neighboursOf(first).map((each) => [[key, each], ...rest])
  return [rest, ...changed].map((entries) =>
    Array.isArray(wire) ? entries.map(([, item]) => item) : Object.fromEntries(entries),
  )
}

for (const version of VERSIONS) {
  t.test(
    `a parameter that is written as the ${version} document says is judged as it says, and arrives whole`,
    async (t) => {
      const outcomes = tally()
      await check(3, fc.array(parameters, { minLength: 1, maxLength: 30, size: 'max' }), seeds, async (all, seed) => {
        let seen
        const app = await serve(
          (app) =>
            all.forEach((parameter, index) => {
              app.get(
                `/${index}${parameter.location === 'path' ? '/:p' : ''}`,
                { schema: { input: inputOf(parameter) } },
                async (request) => {
                  seen = request.input.value
                  return {}
                },
              )
            }),
          inVersion(version),
          { routerOptions: { maxParamLength: 10_000 } },
        )
        const document = await documentOf(app)
        const judgeFor = judgeOf(document, 'request')

        for (const [index, { shape }] of all.entries()) {
          const [documented] = (document.paths[`/${index}`] ?? document.paths[`/${index}/{p}`]).get.parameters
          const judge = judgeFor(documented.schema)
          for (const value of draw(valuesOf(shape), seed, 4)) {
            const exact = wireOf(shape, value, 'request')
            for (const wire of [exact, ...nearMissesOf(exact)].filter((each) => canCarry(documented, each))) {
              const request = requestFor(documented, `/${index}`, wire)
              const response = await app.inject(request)
              const story = `${JSON.stringify(request)} got ${response.body}`
              assert.ok(response.statusCode === 200 || (wire !== exact && response.statusCode === 400), story)
              if (wire === exact) assert.deepEqual(seen, value, story)
              assertAgreement(
                judge,
                shape,
                wire,
                response.json().errors?.map((error) => ({ ...error, path: error.path.slice('/p'.length) })),
              )
              outcomes.add(response.statusCode === 200 ? 'accepted' : 'refused')
            }
          }
        }
      })
      outcomes.assertShare(t, 'accepted', 0.2)
      outcomes.assertShare(t, 'refused', 0.2)
    },
  )
}
