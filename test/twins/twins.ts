// The twin rule: whatever an app does around a route, it sees the same with a DTO as with a plain schema.
import t from 'tap'
import { dto } from '../../src/index.js'
import { int, serve, text } from '../support/server.js'
import { warned } from '../support/warnings.js'

export const FORM = 'application/x-www-form-urlencoded'
export const row = { name: 'ana', pin: 'PRIVATE', hash: 'PRIVATE' }
export const sent = '{"name":"ana"}'

const object = (properties, required = []) => ({ type: 'object', properties, required })
const [string, integer] = [{ type: 'string' }, { type: 'integer' }]

const KINDS = {
  plain: {
    Member: object({ name: { ...string, minLength: 3 } }, ['name']),
    Paging: object({ size: { ...integer, maximum: 9, default: 5 } }),
    Key: object({ key: string }, ['key']),
    Brief: object({ statusCode: integer, retry_in: integer }),
  },
  DTO: {
    Member: dto('Member', { name: text({ validate: 'required,min=3' }), pin: text({ openapi: 'writeOnly' }) }),
    Paging: dto({ size: int({ validate: 'max=9', default: '5' }) }),
    Key: dto({ key: text({ validate: 'required' }) }),
    Brief: dto({ statusCode: int(), retryIn: int({ json: 'retry_in' }) }),
  },
}

export const PLAIN = KINDS.plain

/**
 * One test for each row: `observe` runs with each kind of schema, and must give `expected` both times.
 * A row may end with the warnings that its DTO earns.
 */
export function twins(rows) {
  for (const [situation, expected, observe, ...warnings] of rows) {
    t.test(situation, async (t) => {
      t.strictSame(await observe(KINDS.plain), expected, 'plain')
      t.strictSame(await warned(t, warnings, () => observe(KINDS.DTO)), expected, 'DTO')
    })
  }
}

export const failure = (statusCode, more = {}) => Object.assign(new Error('PRIVATE'), { statusCode, ...more })

/** The body of a 2xx, or else the status. */
export const outcome = ({ statusCode, body }) => (statusCode < 300 ? body : statusCode)

export const typed = (type, payload, headers = {}) => ({ headers: { 'content-type': type, ...headers }, payload })
export const good = { payload: { name: 'ana' } }
export const bad = { payload: { name: 'a' } }

/** Serves `POST /` with these options once `setUp` has run, and gives what `read` makes of each request's response. */
export async function posts({ setUp, read = outcome, server, ...options }, ...requests) {
  const app = await serve(
    async (app) => {
      await setUp?.(app)
      app.post('/', { handler: async (request) => request.body, ...options })
    },
    {},
    server,
  )
  const seen = []
  for (const request of requests) seen.push(read(await app.inject({ method: 'POST', url: '/', ...request })))
  return seen
}
