// What the client is given reaches the handler, and what the handler returns reaches the caller.
import assert from 'node:assert/strict'
import fc from 'fast-check'
import t from 'tap'
import { createClient } from '../../src/client.js'
import { dto, events, lines } from '../../src/index.js'
import { serve } from '../support/server.js'
import { check, draw, seeds, tally } from './check.js'
import { descriptorOf, leafTagsOf, rulesOf } from './generators/descriptors.js'
import { LEAVES, SCALARS, anyText } from './generators/leaves.js'
import { canCarry, parameters } from './generators/parameters.js'
import { shapes } from './generators/shapes.js'
import { valuesOf, wireOf } from './generators/values.js'

const among = fc.constantFrom
const several = (arbitrary, maxLength) => fc.array(arbitrary, { minLength: 1, maxLength, size: 'max' })
const FORMS = ['application/x-www-form-urlencoded', 'multipart/form-data']

const marks = among(...',|.;=&+"[]{}%/?#\\ \t\n\ra1é😀\ufeff', '..', '%2F', '%20', '\r\n', 'null')
const awkwardText = fc.oneof(
  anyText,
  fc.array(marks, { maxLength: 3 }).map((all) => all.join('')),
)

/** The leaves that shapes lack, or have too seldom. */
const KINDS = {
  string: awkwardText,
  'time.Time': SCALARS.time.values,
  'time.Duration': among(0, 0.5, 1500, -5_400_000),
  '[]byte': SCALARS.bytes.values,
  float64: SCALARS.float64.values,
  bool: fc.boolean(),
  'civil.Date': among('2024-02-29', '0001-01-01'),
  'civil.Time': among('00:00:00', '18:30:59'),
  'civil.DateTime': among('2031-03-09T18:30:00'),
}

/** Each is `{ tags, values, isPlain }`. A plain value is one that the client may not refuse. */
function fieldOfShape(shape, { location, style, explode }) {
  const documented = { in: location, style, explode }
  return {
    tags: { type: descriptorOf(shape), validate: rulesOf(shape).join(), ...leafTagsOf(shape) },
    values: valuesOf(shape),
    isPlain: (value) => canCarry(documented, wireOf(shape, value, 'request')) && !holdsText(shape),
  }
}

/** Free text has more ways to be lost than `canCarry` knows, so `fieldsOfKind` judges it. */
const holdsText = (shape) =>
  shape.kind === 'leaf'
    ? LEAVES[shape.leaf] === SCALARS.string
    : (shape.fields?.map(({ type }) => type) ?? [shape.of]).some(holdsText)

function fieldsOfKind(type, values) {
  const isPlain = (value) =>
    typeof value === 'string' ? /^\w[\w:-]*$/.test(value) : !Buffer.isBuffer(value) || value.length > 0
  const isSimple = (item) => typeof item !== 'number' && !(item instanceof Date) && isPlain(item)
  const areSimple = (items) => items.length > 0 && items.every(isSimple)
  return {
    one: { tags: { type }, values, isPlain },
    list: { tags: { type: `[]${type}` }, values: fc.array(values, { maxLength: 2 }), isPlain: areSimple },
    map: {
      tags: { type: `map[string]${type}` },
      values: fc.dictionary(fc.oneof(among('a', 'b', 'p'), awkwardText), values, { maxKeys: 2, noNullPrototype: true }),
      isPlain: (map) => Object.keys(map).every((key) => /^[ab]$/.test(key)) && areSimple(Object.values(map)),
    },
  }
}

const kinds = fc.oneof(fc.constant('string'), among(...Object.keys(KINDS)))
const fieldOfKind = (type, form) => fieldsOfKind(type, KINDS[type])[form]

/** Without the keys that hold undefined, which stand for absent fields, and with bytes of one class. */
function comparable(value) {
  if (Array.isArray(value)) return value.map(comparable)
  if (value instanceof Uint8Array) return Buffer.from(value)
  if (value === null || typeof value !== 'object' || value instanceof Date) return value
  return Object.fromEntries(
    Object.entries(value)
      .filter(([, inner]) => inner !== undefined)
      .map(([key, inner]) => [key, comparable(inner)]),
  )
}

async function collect(items) {
  const all = []
  for await (const item of items) all.push(item)
  return all
}

/** Serves the routes on a real socket, since `fetch` itself changes paths, headers and forms. */
async function withTrips(routes, use) {
  let [answer, seen, sent] = []
  async function handler({ input, body }) {
    seen = input ?? (body?.[Symbol.asyncIterator] ? await collect(body) : body)
    return answer
  }
  const app = await serve(
    (app) => routes.forEach((route) => app.route({ ...route, handler })),
    {},
    { routerOptions: { maxParamLength: 10_000 }, forceCloseConnections: true },
  )
  try {
    const api = createClient(
      { ...routes },
      {
        baseUrl: await app.listen({ host: '127.0.0.1', port: 0 }),
        fetch(...request) {
          sent = request[0].url ?? String(request[0])
          return fetch(...request)
        },
      },
    )
    await use(async (index, parts, returned = {}) => {
      ;[answer, seen, sent] = [returned]
      try {
        const result = await api[index](parts)
        return { sent, seen, result: result?.[Symbol.asyncIterator] ? await collect(result) : result }
      } catch (error) {
        return { sent, error }
      }
    })
  } finally {
    await app.close()
  }
}

/** Returns the outcome. */
function assertWholeOrUnsent({ sent, seen, error }, given, isPlain, where) {
  const story = `${where}: ${fc.stringify(given)} went to ${sent}, and gave ${error ?? fc.stringify(seen)}`
  if (error) {
    assert.ok(sent === undefined && !isPlain, story)
    return 'refused'
  }
  assert.deepEqual(comparable(seen), comparable(given), story)
  return 'carried'
}

function assertReturned({ result, error }, returned) {
  assert.ok(!error, `${fc.stringify(returned)} gave ${error}`)
  assert.deepEqual(comparable(result), comparable(returned))
}

t.test('a parameter reaches the handler whole, or is refused before it is sent', async (t) => {
  const outcomes = tally()
  const cases = fc.tuple(parameters, fc.option(kinds, { freq: 2 }), among('GET', 'POST'))
  await check(5, several(cases, 60), seeds, async (all, seed) => {
    const drawn = all.map(([place, kind, method], index) => {
      const { location, style, explode, shape } = place
      const field = kind
        ? fieldOfKind(kind, { leaf: 'one', slice: 'list' }[shape.kind] ?? 'map')
        : fieldOfShape(shape, place)
      const schema = `p,location=${location},style=${style}${explode === undefined ? '' : `,explode=${explode}`}`
      const input = dto({ value: { ...field.tags, schema } })
      const route = { method, url: `/${index}${location === 'path' ? '/:p/end' : ''}`, schema: { input } }
      return { ...field, route, where: `${method} ${schema} ${field.tags.type}` }
    })
    await withTrips(
      drawn.map(({ route }) => route),
      async (trip) => {
        for (const [index, { values, isPlain, where }] of drawn.entries()) {
          for (const value of draw(values, seed + index, 6)) {
            const input = { value }
            outcomes.add(assertWholeOrUnsent(await trip(index, { input }), input, isPlain(value), where))
          }
        }
      },
    )
  })
  outcomes.assertShare(t, 'carried', 0.5)
  outcomes.assertShare(t, 'refused', 0.05)
})

t.test("a form's field reaches the handler whole, or is refused before it is sent", async (t) => {
  const outcomes = tally()
  await check(3, several(fc.tuple(among(...FORMS), kinds, among('one', 'list', 'map')), 40), seeds, (all, seed) => {
    const fields = all.map(([, kind, form]) => fieldOfKind(kind, form))
    const routes = all.map(([type], index) => ({
      method: 'POST',
      url: `/${index}`,
      schema: { consumes: [type], body: dto({ value: { ...fields[index].tags, json: 'p' }, n: { type: 'int' } }) },
    }))
    return withTrips(routes, async (trip) => {
      for (const [index, { values, isPlain }] of fields.entries()) {
        for (const value of draw(values, seed + index, 6)) {
          const body = { value, n: 1 }
          outcomes.add(assertWholeOrUnsent(await trip(index, { body }), body, isPlain(value), all[index]))
        }
      }
    })
  })
  outcomes.assertShare(t, 'carried', 0.5)
})

const symmetric = shapes({ symmetric: true })

t.test('a nested form reaches the handler whole, or is refused before it is sent', async (t) => {
  const outcomes = tally()
  const forms = symmetric.filter(({ kind, nullable }) => kind === 'dto' && !nullable)
  await check(4, several(fc.tuple(among(...FORMS), forms), 15), seeds, (all, seed) => {
    const routes = all.map(([type, shape], index) => ({
      method: 'POST',
      url: `/${index}`,
      schema: { consumes: [type], body: descriptorOf(shape) },
    }))
    return withTrips(routes, async (trip) => {
      for (const [index, [type, shape]] of all.entries()) {
        for (const body of draw(valuesOf(shape), seed, 5)) {
          outcomes.add(assertWholeOrUnsent(await trip(index, { body }), body, false, type))
        }
      }
    })
  })
  outcomes.assertShare(t, 'carried', 0.5)
})

t.test('any value travels both ways as JSON and as lines, and back as events', async (t) => {
  const outcomes = tally()
  await check(4, several(symmetric, 10), seeds, (all, seed) => {
    const routes = all
      .map((shape) => descriptorOf(shape))
      .flatMap((type) => [
        { body: type, response: { 200: type } },
        { body: lines(type), response: { 200: lines(type) } },
        { response: { 200: events({ item: type }) } },
      ])
      .map((schema, index) => ({ method: 'POST', url: `/${index}`, schema }))
    return withTrips(routes, async (trip) => {
      async function bothWays(index, body) {
        const outcome = await trip(index, { body }, body)
        assertWholeOrUnsent(outcome, body, true, 'body')
        assertReturned(outcome, body)
        outcomes.add(fc.stringify(body).length > 10 ? 'filled' : 'bare')
      }
      for (const [index, shape] of all.entries()) {
        const values = draw(valuesOf(shape), seed, 4)
        for (const value of values) await bothWays(index * 3, value)
        await bothWays(index * 3 + 1, values)
        const sent = values.map((data, id) => ({ event: 'item', data, id: String(id) }))
        assertReturned(await trip(index * 3 + 2, {}, sent), sent)
      }
    })
  })
  outcomes.assertShare(t, 'filled', 0.5)
})

t.test('each kind of value comes back as a line, as an event and in a header', async (t) => {
  const outcomes = tally()
  const all = Object.keys(KINDS).flatMap((kind) => ['one', 'list'].map((form) => fieldOfKind(kind, form)))
  const routes = all
    .flatMap(({ tags }) => [
      lines(tags.type),
      events(tags.type),
      dto({ value: { ...tags, schema: 'X-Value,location=header' }, n: { type: 'int' } }),
    ])
    .map((type, index) => ({ method: 'GET', url: `/${index}`, schema: { response: { 200: type } } }))
  await withTrips(routes, (trip) =>
    check(2, seeds, async (seed) => {
      for (const [index, { values, isPlain }] of all.entries()) {
        const items = draw(values, seed, 6)
        for (const stream of [0, 1]) assertReturned(await trip(index * 3 + stream, {}, items), items)
        for (const value of items) {
          const outcome = await trip(index * 3 + 2, {}, { value, n: 1 })
          // The server answers 500 for what a header cannot hold.
          const isRefused = outcome.error?.status === 500 && !isPlain(value)
          if (!isRefused) assertReturned(outcome, { value, n: 1 })
          outcomes.add(isRefused ? 'refused' : 'carried')
        }
      }
    }),
  )
  outcomes.assertShare(t, 'carried', 0.7)
})
