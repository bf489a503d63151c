import assert from 'node:assert/strict'
import fc from 'fast-check'
import t from 'tap'
import { VERSIONS, documentOf, inVersion } from '../support/document.js'
import { assertAgreement, assertResponseAllowed, withoutDemandsForSecrets } from './agreement.js'
import { check, draw, seeds, tally } from './check.js'
import { withNearMisses } from './generators/near-misses.js'
import { shapes } from './generators/shapes.js'
import { valuesOf, wireOf } from './generators/values.js'
import { judgeOf } from './judge.js'
import { tallyOfEithers } from './places.js'
import { serveShapes } from './shape-server.js'

const apps = fc.array(shapes(), { minLength: 1, maxLength: 16, size: 'max' })
const schemaIn = ({ content }) => content['application/json'].schema

for (const version of VERSIONS) {
  t.test(`the server takes the bodies that its ${version} document allows, and no others`, async (t) => {
    const outcomes = tally()
    const eithers = tallyOfEithers('wire')
    await check(4, apps, seeds, async (all, seed) => {
      const { app, routes } = await serveShapes(all, { ...inVersion(version), components: 'shared' })
      const document = await documentOf(app)
      assert.doesNotMatch(JSON.stringify(document), /hidden/)
      const judgeFor = judgeOf(document, 'request')

      for (const { shape, url, post } of routes) {
        const judge = judgeFor(schemaIn(document.paths[url].post.requestBody))
        for (const body of draw(
          withNearMisses(valuesOf(shape).map((value) => wireOf(shape, value, 'request'))),
          seed,
          24,
        )) {
          const response = await post(body)
          assert.ok([200, 400].includes(response.statusCode), response.body)
          assertAgreement(judge, shape, body, response.json().errors)
          eithers.add(shape, body)
          outcomes.add(response.statusCode === 200 ? 'accepted' : 'refused')
        }
      }
    })
    eithers.assertMet(t)
    outcomes.assertShare(t, 'accepted', 0.25)
    outcomes.assertShare(t, 'refused', 0.25)
  })

  t.test(`the ${version} document allows every response that validateResponses lets out, and every 400`, async (t) => {
    const outcomes = tally()
    const eithers = tallyOfEithers('held')
    await check(2, apps, seeds, async (all, seed) => {
      const { app, routes } = await serveShapes(all, {
        ...inVersion(version),
        components: 'shared',
        validateResponses: true,
      })
      const document = withoutDemandsForSecrets(await documentOf(app))
      const judgeFor = judgeOf(document, 'response')

      for (const { shape, url, post, answer } of routes) {
        const { get: read, post: write } = document.paths[url]
        assert.equal(judgeFor(schemaIn(write.responses[400])).objection((await post('no DTO')).json()), undefined)

        const judge = judgeFor(schemaIn(read.responses[200]))
        for (const value of draw(valuesOf(shape), seed, 10)) {
          const response = await answer(value)
          eithers.add(shape, value)
          outcomes.add(response.statusCode === 200 ? 'sent' : 'held back')
          if (response.statusCode === 200) assertResponseAllowed(judge, shape, response.json())
        }
      }
    })
    eithers.assertMet(t)
    outcomes.assertShare(t, 'sent', 0.6)
  })
}
