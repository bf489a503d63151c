// With `components: 'split'`, a validator that knows nothing of readOnly and writeOnly agrees with the server.
import assert from 'node:assert/strict'
import fc from 'fast-check'
import t from 'tap'
import { VERSIONS, documentOf, inVersion } from '../support/document.js'
import { assertAgreement, withoutHidden, withoutReadOnly } from './agreement.js'
import { check, draw, seeds, tally } from './check.js'
import { withNearMisses } from './generators/near-misses.js'
import { goShapes, mixedShapes, shapes } from './generators/shapes.js'
import { valuesOf, wireOf } from './generators/values.js'
import { judgeOf, schemasUnder } from './judge.js'
import { placesIn, tallyOfEithers } from './places.js'
import { serveShapes } from './shape-server.js'

const appsOf = (shape) => fc.array(shape, { minLength: 1, maxLength: 16, size: 'max' })
const anyShape = fc.oneof(shapes(), goShapes(), mixedShapes())
const schemaIn = ({ content }) => content['application/json'].schema

async function serveSplit(all, version, options = {}) {
  const { app, routes } = await serveShapes(all, { ...inVersion(version), components: 'split', ...options })
  const document = await documentOf(app)
  const judgeFor = judgeOf(document)
  return routes.map((route) => {
    const { get, post } = document.paths[route.url]
    return { ...route, document, judgeFor, request: schemaIn(post.requestBody), response: schemaIn(get.responses[200]) }
  })
}

/** Only `validateResponses` holds a response to its rules between fields. */
const withoutLinks = (part) =>
  typeof part !== 'object' || part === null
    ? part
    : Array.isArray(part)
      ? part.map(withoutLinks)
      : Object.fromEntries(
          Object.entries(part).map(([key, inner]) => [key, key === 'link' ? undefined : withoutLinks(inner)]),
        )

/** The generator's values may hold a zero where Go's `required` forbids it. */
const keepsRequired = (shape) => (value) =>
  !placesIn(shape, value, 'held').some(
    ({ owner, field, value }) =>
      owner?.byGo && (!field || field.presence === 'required') && [0, 0n, false].includes(value),
  )

const EMPTIES = { string: '', number: 0, bigint: 0n, boolean: false }

/** Every value that differs from this one in one place, which is empty, null or absent. */
function emptied(value) {
  if (typeof value !== 'object') return (typeof value) in EMPTIES ? [EMPTIES[typeof value]] : []
  if (value === null || value instanceof Date) return []
  if (Buffer.isBuffer(value)) return [Buffer.alloc(0)]
  const isList = Array.isArray(value)
  const inside = Object.entries(value).flatMap(([key, inner]) =>
    [...emptied(inner), null, undefined].map((each) =>
      isList ? value.with(Number(key), each) : { ...value, [key]: each },
    ),
  )
  return [isList ? [] : {}, ...inside]
}

/** Nothing is excused but hidden fields. */
function assertSent(judge, { body }) {
  const objection = judge.objection(withoutHidden(JSON.parse(body)))
  assert.ok(!objection, `the server sends ${body}, but the document says ${objection}`)
}

for (const version of VERSIONS) {
  t.test(`${version}: the server takes the requests that their components allow, and few others`, async (t) => {
    const [outcomes, accepted, names] = [tally(), tally(), tally()]
    const eithers = tallyOfEithers('wire')
    await check(3, appsOf(anyShape), seeds, async (all, seed) => {
      for (const { shape, post, document, judgeFor, request } of await serveSplit(all, version)) {
        const schemas = schemasUnder(document, request)
        assert.ok(!schemas.some(({ readOnly }) => readOnly), 'a request has a readOnly field')
        names.add(schemas.some(({ $ref }) => $ref?.endsWith('Input')) ? 'split' : 'whole')

        const judge = judgeFor(request)
        const bodies = valuesOf(shape).map((value) => wireOf(shape, value, 'request'))
        for (const body of draw(withNearMisses(bodies), seed, 20)) {
          const { statusCode, json } = await post(body)
          assert.ok([200, 400].includes(statusCode))
          const judged = statusCode === 200 ? withoutReadOnly(shape, body) : body
          const verdict = assertAgreement(judge, shape, judged, json().errors)
          if (statusCode === 200) accepted.add(verdict)
          outcomes.add(statusCode === 200 ? 'accepted' : 'refused')
          eithers.add(shape, body)
        }
      }
    })
    eithers.assertMet(t)
    names.assertShare(t, 'split', 0.2)
    outcomes.assertShare(t, 'accepted', 0.2)
    outcomes.assertShare(t, 'refused', 0.25)
    accepted.assertShare(t, 'as documented', 0.9)
  })

  t.test(`${version}: a response passes its component, which requires each key that is always sent`, async (t) => {
    const [outcomes, keys] = [tally(), tally()]
    const eithers = tallyOfEithers('held')
    await check(3, appsOf(anyShape.map(withoutLinks)), seeds, async (all, seed) => {
      for (const { shape, answer, document, judgeFor, response } of await serveSplit(all, version)) {
        for (const schema of schemasUnder(document, response)) {
          assert.ok(!schema.writeOnly && !('default' in schema), `a response has ${JSON.stringify(schema)}`)
          assert.doesNotMatch(JSON.stringify(schema), /secret|hidden/)
        }

        const judge = judgeFor(response)
        for (const value of draw(valuesOf(shape), seed, 6).filter(keepsRequired(shape))) {
          const whole = await answer(value)
          outcomes.add(whole.statusCode === 200 ? 'sent' : 'held back')
          if (whole.statusCode !== 200) continue
          assertSent(judge, whole)
          eithers.add(shape, value)

          for (const { name, wire, access } of shape.kind === 'dto' && value ? shape.fields : []) {
            if (access === 'hidden' || !Object.hasOwn(whole.json(), wire)) continue
            const without = await answer({ ...value, [name]: undefined })
            if (without.statusCode === 200) assertSent(judge, without)
            const isAlwaysSent = without.statusCode !== 200 || Object.hasOwn(without.json(), wire)
            const { [wire]: _, ...rest } = withoutHidden(whole.json())
            assert.equal(Boolean(judge.objection(rest)), isAlwaysSent, `whether ${wire} is required`)
            keys.add(isAlwaysSent ? 'always sent' : 'optional')
          }
        }
      }
    })
    eithers.assertMet(t)
    outcomes.assertShare(t, 'sent', 0.7)
    keys.assertShare(t, 'always sent', 0.2)
    keys.assertShare(t, 'optional', 0.2)
  })

  t.test(`${version}: a component allows each empty value that validateResponses lets out`, async (t) => {
    const outcomes = tally()
    await check(3, appsOf(anyShape), seeds, async (all, seed) => {
      for (const { shape, answer, judgeFor, response } of await serveSplit(all, version, { validateResponses: true })) {
        const judge = judgeFor(response)
        for (const value of draw(valuesOf(shape), seed, 3)) {
          for (const each of [value, ...draw(fc.constantFrom(value, ...emptied(value)), seed, 10)]) {
            const sent = await answer(each)
            outcomes.add(sent.statusCode === 200 ? 'sent' : 'held back')
            if (sent.statusCode === 200) assertSent(judge, sent)
          }
        }
      }
    })
    outcomes.assertShare(t, 'sent', 0.3)
    outcomes.assertShare(t, 'held back', 0.1)
  })
}
