import assert from 'node:assert/strict'
import fc from 'fast-check'
import t from 'tap'
import { VERSIONS, documentOf, inVersion } from '../support/document.js'
import { asDocumented, assertAgreement } from './agreement.js'
import { check, draw, seeds, tally } from './check.js'
import { withNearMisses } from './generators/near-misses.js'
import { readByGo, shapes } from './generators/shapes.js'
import { valuesOf, wireOf } from './generators/values.js'
import { judgeOf } from './judge.js'
import { serveShapes } from './shape-server.js'

const appsOf = (shape) => fc.array(shape.map(readByGo), { minLength: 1, maxLength: 16, size: 'max' })
const schemaIn = ({ content }) => content['application/json'].schema
const bodiesOf = (shape) => valuesOf(shape).map((value) => wireOf(shape, value, 'request'))

/** As in Go, the zero of a type that is parsed from text, such as a net.IP, is the empty text. */
const isZeroText = (objection, text) => /format "(uri|ipv4)"|pattern "\^"/.test(objection) && text.includes('""')

for (const version of VERSIONS) {
  t.test(`a goStruct takes what its ${version} document allows, and beyond that only zeros`, async (t) => {
    const outcomes = tally()
    await check(2, appsOf(shapes()), seeds, async (all, seed) => {
      const { app, routes } = await serveShapes(all, { ...inVersion(version), validateResponses: true })
      const document = await documentOf(app)
      const [forRequests, forResponses] = ['request', 'response'].map((side) => judgeOf(document, side))

      for (const { shape, url, post, answer } of routes) {
        const { get: read, post: write } = document.paths[url]
        const [request, response] = [
          forRequests(schemaIn(write.requestBody)),
          forResponses(schemaIn(read.responses[200])),
        ]
        for (const body of draw(withNearMisses(bodiesOf(shape)), seed, 24)) {
          const { statusCode, json } = await post(body)
          assert.ok([200, 400].includes(statusCode))
          const text = JSON.stringify(body)
          const isZero = text.includes('null') || isZeroText(request.objection(body), text)
          if (statusCode === 400 || !isZero) assertAgreement(request, body, json().errors)
          outcomes.add(statusCode === 200 ? 'accepted' : 'refused')
        }
        for (const value of draw(valuesOf(shape), seed, 6)) {
          const { statusCode, body, json } = await answer(value)
          const objection = statusCode === 200 && response.objection(asDocumented(json()).documented)
          const lacksSecret = /must have (required )?property '?secret/.test(objection)
          const isExcused = isZeroText(objection, body) || lacksSecret || asDocumented(json()).skipsRules
          assert.ok(!objection || isExcused, `the server sends ${body}, but the document says ${objection}`)
        }
      }
    })
    outcomes.assertShare(t, 'accepted', 0.15)
    outcomes.assertShare(t, 'refused', 0.25)
  })
}

t.test('null reads as absent, the case of a key does not matter, and the handler has every field', async (t) => {
  const outcomes = tally()
  const structs = shapes().filter(({ kind, partial, nullable }) => kind === 'dto' && !partial && !nullable)
  await check(4, appsOf(structs), seeds, async (all, seed) => {
    for (const { shape, post } of (await serveShapes(all)).routes) {
      const outcomeOf = async (body) => {
        const { statusCode, seen } = await post(body)
        return { statusCode, seen }
      }
      for (const body of draw(bodiesOf(shape), seed, 4)) {
        const exact = await outcomeOf(body)
        outcomes.add(exact.statusCode === 200 ? 'accepted' : 'refused')
        for (const { name } of exact.seen ? shape.fields : []) assert.notEqual(exact.seen[name], undefined, name)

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
  outcomes.assertShare(t, 'accepted', 0.3)
})
