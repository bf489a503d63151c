import assert from 'node:assert/strict'
import fc from 'fast-check'
import t from 'tap'
import * as api from '../../src/index.js'
import { VERSIONS, documentOf, inVersion } from '../support/document.js'
import { json, route, serve } from '../support/server.js'
import { mayWarn } from '../support/warnings.js'
import { check, tally } from './check.js'
import { TYPES, tagMaps, tagText, typeNames } from './generators/tags.js'

const { TagError, createRegistry, dto, goTags } = api

const PARSERS = {
  validate: api.parseValidateTag,
  json: api.parseJsonTag,
  schema: api.parseSchemaTag,
  body: api.parseBodyTag,
  requires: api.parseRequiresTag,
  default: api.parseDefaultTag,
  openapi: api.parseOpenAPITag,
}
/** Drawn tags are often legal and yet unwise. Each such warning names its route or field. */
const UNWISE = /^POST \/\d*: |field (subject|other)/
const SAMPLES = [
  undefined,
  null,
  '',
  'a',
  '2024-01-01T00:00:00Z',
  0,
  1.5,
  true,
  [],
  [1, null],
  ['a', 'a'],
  {},
  { n: 1 },
  [{ n: 1 }, {}],
]

/** What the engine says when code trips, as opposed to a reason that was written for the user. */
const ACCIDENT =
  /Cannot (read|convert|mix)|is not (a function|iterable)|Invalid (array|string) length|call stack|\[object |undefined/

/** Undefined when the work ends in a TagError. */
async function unlessRefused(work) {
  try {
    return await work()
  } catch (error) {
    if (!(error instanceof TagError)) throw error
    assert.doesNotMatch(error.message, ACCIDENT)
    return undefined
  }
}

const subjects = fc.record({ type: typeNames, tags: tagMaps, otherType: fc.option(typeNames, { freq: 2 }) })
const dtoOf = ({ type, tags, otherType }) =>
  dto({ subject: { type: TYPES[type], ...tags }, other: { type: TYPES[otherType ?? type] } })

for (const [tag, parse] of Object.entries(PARSERS)) {
  t.test(`any ${tag} tag parses or throws a TagError`, async (t) => {
    const outcomes = tally()
    await check(300, tagText(tag), typeNames, fc.constantFrom('subject', 'subject', '_'), async (text, type, name) => {
      outcomes.add((await unlessRefused(() => parse({ name, type: TYPES[type] }, 0, text))) ? 'parsed' : 'refused')
    })
    outcomes.assertShare(t, 'parsed', 0.02)
    outcomes.assertShare(t, 'refused', 0.02)
  })
}

t.test('any pasted Go tag gives a tag map or throws a TagError', async (t) => {
  const outcomes = tally()
  await check(
    300,
    fc.string({ unit: fc.constantFrom('json:"a"', '__proto__:"b"', 'x:"', '"', ' ', '\\', '\\u12', '`') }),
    async (text) => {
      const tags = await unlessRefused(() => goTags(text))
      assert.ok(Object.values(tags ?? {}).every((value) => typeof value === 'string'))
      outcomes.add(tags ? 'parsed' : 'refused')
    },
  )
  outcomes.assertShare(t, 'parsed', 0.05)
})

t.test('a DTO whose tags parse has a verdict on any value', async (t) => {
  const outcomes = tally()
  await check(1000, subjects, async (subject) => {
    const [registry, Subject] = [createRegistry(), dtoOf(subject)]
    const schema = await unlessRefused(() => registry.schema(Subject, 'docs'))
    outcomes.add(schema ? 'parsed' : 'refused')
    if (!schema) return
    for (const value of SAMPLES) {
      for (const other of [undefined, null, value]) {
        const { value: decoded, errors } = registry.decode(Subject, { subject: value, other })
        assert.ok(decoded ?? errors.length > 0)
      }
    }
  })
  outcomes.assertShare(t, 'parsed', 0.1)
})

t.test('a route with any tags stops start-up with a TagError, or answers and has a valid document', async (t) => {
  const outcomes = tally()
  const registry = createRegistry()
  const parses = (subject) => {
    try {
      return Boolean(registry.metadata(dtoOf(subject)))
    } catch {
      return false
    }
  }
  const placed = fc.tuple(subjects.filter(parses), fc.constantFrom('body', 'input', 'headers'))
  const routes = fc.array(placed, { minLength: 1, maxLength: 25, size: 'max' })
  await mayWarn(t, UNWISE, () =>
    check(4, routes, fc.constantFrom(...VERSIONS), async (all, version) => {
      const started = []
      for (const [subject, part] of all) {
        const schema = { [part]: dtoOf(subject) }
        const send = await unlessRefused(() => route(schema))
        outcomes.add(send ? 'started' : 'refused')
        if (!send) continue
        started.push(schema)
        for (const request of [
          {},
          json({ subject: 'a', other: 1 }),
          { url: '/?subject=1&other=', headers: { subject: '1' } },
        ]) {
          const response = await send(request)
          assert.ok(response.statusCode < 500, response.body)
        }
      }
      const declare = (app) => started.forEach((schema, index) => app.post(`/${index}`, { schema }, async () => ({})))
      await documentOf(await serve(declare, inVersion(version)))
    }),
  )
  outcomes.assertShare(t, 'started', 0.3)
})
