import assert from 'node:assert/strict'
import fc from 'fast-check'
import t from 'tap'
import { VERSIONS, documentOf, inVersion } from '../support/document.js'
import { assertAgreement, assertResponseAllowed, withoutDemandsForSecrets } from './agreement.js'
import { check, draw, seeds, tally } from './check.js'
import { withNearMisses } from './generators/near-misses.js'
import { goShapes, hasZero, mixedShapes } from './generators/shapes.js'
import { valuesOf, wireOf } from './generators/values.js'
import { judgeOf } from './judge.js'
import { tallyOfEithers } from './places.js'
import { serveShapes } from './shape-server.js'

const appsOf = (shape) => fc.array(shape, { minLength: 1, maxLength: 16, size: 'max' })
const schemaIn = ({ content }) => content['application/json'].schema
const bodiesOf = (shape) => valuesOf(shape).map((value) => wireOf(shape, value, 'request'))

for (const version of VERSIONS) {
  t.test(`a goStruct takes what its ${version} document allows, and beyond that only zeros`, async (t) => {
    const [outcomes, accepted, responses] = [tally(), tally(), tally()]
    const eithers = tallyOfEithers('wire')
    await check(2, appsOf(fc.oneof(goShapes(), mixedShapes())), seeds, async (all, seed) => {
      const { app, routes } = await serveShapes(all, {
        ...inVersion(version),
        components: 'shared',
        validateResponses: true,
      })
      const document = await documentOf(app)
      const ofResponses = withoutDemandsForSecrets(document)
      const [forRequests, forResponses] = [judgeOf(document, 'request'), judgeOf(ofResponses, 'response')]

      for (const { shape, url, post, answer } of routes) {
        const request = forRequests(schemaIn(document.paths[url].post.requestBody))
        const response = forResponses(schemaIn(ofResponses.paths[url].get.responses[200]))
        for (const body of draw(withNearMisses(bodiesOf(shape)), seed, 24)) {
          const { statusCode, json } = await post(body)
          assert.ok([200, 400].includes(statusCode))
          const verdict = assertAgreement(request, shape, body, json().errors)
          if (statusCode === 200) accepted.add(verdict)
          eithers.add(shape, body)
          outcomes.add(statusCode === 200 ? 'accepted' : 'refused')
        }
        for (const value of draw(valuesOf(shape), seed, 6)) {
          const { statusCode, json } = await answer(value)
          responses.add(statusCode === 200 ? assertResponseAllowed(response, shape, json()) : 'held back')
        }
      }
    })
    eithers.assertMet(t)
    outcomes.assertShare(t, 'accepted', 0.15)
    outcomes.assertShare(t, 'refused', 0.25)
    accepted.assertShare(t, 'as documented', 0.7)
    accepted.assertShare(t, 'excused in part', 0.01)
    responses.assertShare(t, 'as documented', 0.3)
  })
}

t.test('null reads as absent, the case of a key does not matter, and the handler has every field', async (t) => {
  const outcomes = tally()
  const eithers = tallyOfEithers('wire')
  const structs = goShapes().filter(({ kind, partial, nullable }) => kind === 'dto' && !partial && !nullable)
  await check(4, appsOf(structs), seeds, async (all, seed) => {
    for (const { shape, post } of (await serveShapes(all)).routes) {
      const outcomeOf = async (body) => {
        const { statusCode, seen } = await post(body)
        return { statusCode, seen }
      }
      for (const body of draw(bodiesOf(shape), seed, 4)) {
        const exact = await outcomeOf(body)
        eithers.add(shape, body)
        outcomes.add(exact.statusCode === 200 ? 'accepted' : 'refused')
        for (const { name } of exact.seen ? shape.fields.filter(hasZero) : []) {
          assert.notEqual(exact.seen[name], undefined, name)
        }

        for (const { wire, presence, access } of shape.fields.filter(({ wire }) => Object.hasOwn(body, wire))) {
          if (access === 'skipped') continue
          const { [wire]: value, ...rest } = body
          assert.deepEqual(await outcomeOf({ ...rest, [wire.toUpperCase()]: value }), exact, wire)
          // These ask whether the key was sent.
          if (presence === 'keyed' || shape.fields.some(({ link }) => link?.[0] === 'requires')) continue
          assert.deepEqual(await outcomeOf({ ...rest, [wire]: null }), await outcomeOf(rest), wire)
        }
      }
    }
  })
  eithers.assertMet(t)
  outcomes.assertShare(t, 'accepted', 0.3)
})
