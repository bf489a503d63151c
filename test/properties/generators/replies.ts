// What a route may declare, and what a careless app may then send.
import { Readable } from 'node:stream'
import fc from 'fast-check'
import { defineError, dto, events, lines, map, slice } from '../../../src/index.js'

/** In every value that only the server may see. */
export const PRIVATE = 'PRIVATE'
/** In every other value, and in a map's keys. */
export const PUBLIC = 'PUBLIC'

const User = dto('User', {
  userName: { type: 'string', json: 'user_name', validate: 'required' },
  phone: { type: 'string' },
  password: { type: 'string', openapi: 'writeOnly' },
})
const Brief = dto('Brief', { phone: { type: 'string', validate: 'required' } })
export const Taken = defineError(409, User)

const BRIEF_TYPE = 'application/vnd.brief+json'

export const FORMATS = {
  dto: User,
  list: slice(User),
  map: map(User),
  lines: lines(User),
  events: events(User),
  file: dto({ data: { type: 'file', body: 'file' } }),
  page: dto({
    total: { type: 'int', schema: 'X-Total,location=header' },
    users: { type: slice(User), body: 'structured' },
  }),
  content: { content: { 'application/json': { schema: User }, [BRIEF_TYPE]: { schema: Brief } } },
}

const row = () => ({ userName: PUBLIC, phone: PUBLIC, password: PRIVATE, hash: PRIVATE })
const misfit = () => ({ ...row(), phone: null })
const text = () => JSON.stringify(row())
const failure = (statusCode) => Object.assign(new Error('failed'), { statusCode })

class Account {
  password = PRIVATE
  get userName() {
    return PUBLIC
  }
}

class Masked {
  userName = PRIVATE
  toJSON() {
    return row()
  }
}

/** An item that is an error is thrown. */
async function* generate(...items) {
  for (const item of items) {
    if (item instanceof Error) throw item
    yield item
  }
}

/** What the app has written itself. */
export const BYTES = {
  string: text,
  buffer: () => Buffer.from(text()),
  'typed array': () => new TextEncoder().encode(text()),
  'byte stream': () => Readable.from([Buffer.from(text())], { objectMode: false }),
  'stream of Buffers': () => Readable.from([Buffer.from(text())]),
  'stream of strings': () => Readable.from([text()]),
  'empty generator': () => generate(),
  'web byte stream': () => new Blob([text()]).stream(),
  'Response without a type': () => new Response(Buffer.from(text())),
  'Response with a status': () => new Response(Buffer.from(text()), { status: 201 }),
  'Response with a type': () => Response.json(row()),
}

export const NOTHING = {
  undefined: () => undefined,
  null: () => null,
  'Response without a body': () => new Response(null),
}

export const THROWN = {
  error: () => failure(undefined),
  'error with a status': () => failure(404),
  'error with fields': () => Object.assign(failure(404), row()),
  'error with a success status': () => Object.assign(failure(200), row()),
  'defined error': () => new Taken(row()),
  'defined error that misfits': () => new Taken(misfit()),
}

const OBJECTS = {
  row,
  misfit,
  number: () => 7,
  'wire names': () => ({ user_name: PUBLIC, password: PRIVATE }),
  instance: () => new Account(),
  'instance with toJSON': () => new Masked(),
  rows: () => [row(), new Account()],
  'rows with a misfit': () => [row(), misfit()],
  'rows by key': () => ({ [PUBLIC]: row() }),
  'misfit by key': () => ({ [PUBLIC]: misfit() }),
  page: () => ({ total: 1, users: [row()], password: PRIVATE }),
  'held Buffer': () => ({ data: Buffer.from(PUBLIC), password: PRIVATE }),
  'held File': () => ({ data: new File([PUBLIC], 'a.png', { type: 'image/png' }), password: PRIVATE }),
  'held object stream': () => ({ data: Readable.from([row()]) }),
  'object stream': () => Readable.from([row(), row()]),
  'object stream of misfits': () => Readable.from([misfit()]),
  'web object stream': () => Readable.toWeb(Readable.from([row(), row()])),
  generator: () => generate(row(), new Masked()),
  'generator with a late misfit': () => generate(row(), misfit()),
  'generator with an early error': () => generate(failure(404)),
  'generator with a late error': () => generate(row(), new Taken(row())),
}

export const VALUES = { ...OBJECTS, ...BYTES, ...NOTHING, ...THROWN }

const FITTING = {
  dto: ['row', 'instance', 'instance with toJSON'],
  list: ['rows', 'object stream', 'generator'],
  map: ['rows by key'],
  lines: ['rows', 'web object stream', 'generator', 'generator with a late misfit'],
  events: ['object stream', 'generator', 'generator with a late error'],
  file: ['held Buffer', 'held File'],
  page: ['page'],
  content: ['row'],
}

const oneOf = (values) => fc.constantFrom(...values)
const sometimes = (...values) => fc.oneof({ arbitrary: fc.constant(undefined), weight: 2 }, oneOf(values))

export const routes = fc.record({
  successes: fc.dictionary(oneOf(['200', '201', '202', '2xx', 'default']), oneOf(Object.keys(FORMATS)), {
    minKeys: 1,
    maxKeys: 2,
  }),
  failures: fc.dictionary(oneOf(['404', '4xx']), oneOf(['dto', 'list', 'content']), { maxKeys: 1 }),
  produces: sometimes(['text/csv'], ['application/json', 'text/csv'], [BRIEF_TYPE]),
})

/** Drawn freely, nearly every value would misfit, so a third are picked for the route. */
export const repliesOf = ({ successes }) =>
  fc.record({
    value: fc.oneof(
      { arbitrary: oneOf(Object.keys(VALUES)), weight: 2 },
      oneOf(Object.values(successes).flatMap((format) => FITTING[format])),
    ),
    from: oneOf(['return', 'send', 'onRequest', 'preHandler', 'errorHandler']),
    status: fc.oneof(fc.constant(undefined), oneOf([200, 201, 202, 203, 204, 404])),
    label: sometimes('application/json', 'text/csv', BRIEF_TYPE, 'application/vnd.other+json'),
    serializer: sometimes(true),
  })
