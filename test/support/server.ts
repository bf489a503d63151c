import Fastify from 'fastify'
import structTags, { dto } from '../../src/index.js'

export const text = (tags = {}) => ({ type: 'string', ...tags })
export const int = (tags = {}) => ({ type: 'int', ...tags })

/** A ready app with the plugin, and no UI unless the options ask for one. */
export async function serve(declare, options = {}, serverOptions = {}) {
  // The oldest Fastify changes the options that it is given.
  const app = Fastify({ ...serverOptions })
  await app.register(structTags, { docs: false, ...options })
  await declare(app)
  await app.ready()
  return app
}

/**
 * An app with one route. The result injects a request; its `seen` is what the handler got for the
 * route's first part, and its `faults` lists the 400's entries as "path rule".
 */
export async function route(
  schema,
  { method = 'POST', url = '/', answer = () => ({}), options, serverOptions, ...routeOptions } = {},
) {
  const part = ['input', 'body', 'querystring', 'params', 'headers'].find((name) => name in schema)
  let seen
  const handler = async (request, reply) =>
    answer((seen = request[part === 'querystring' ? 'query' : part]), reply, request)
  const app = await serve((app) => app.route({ method, url, schema, handler, ...routeOptions }), options, serverOptions)
  const send = async (request = {}) => {
    seen = undefined
    const response = await app.inject({ method, url, ...request })
    const faults =
      response.statusCode === 400 ? response.json().errors?.map(({ path, rule }) => `${path} ${rule}`) : undefined
    return Object.assign(response, { seen, faults })
  }
  return Object.assign(send, { app })
}

export const asDto = (fields) => (typeof fields.descriptor === 'string' ? fields : dto('Subject', fields))

/** A request with this JSON body; a string is sent as it stands. */
export const json = (body) => ({
  headers: { 'content-type': 'application/json' },
  payload: typeof body === 'string' ? body : JSON.stringify(body),
})

/** Posts JSON to a route whose body has these fields. */
export async function poster(fields, options) {
  const send = await route({ body: asDto(fields) }, { options })
  return Object.assign((body) => send(json(body)), { app: send.app })
}

/** Sends a GET to a route whose input has these fields. */
export async function getter(fields, url = '/') {
  const send = await route({ input: asDto(fields) }, { method: 'GET', url })
  return Object.assign((target, headers) => send({ url: target, headers }), { app: send.app })
}

/** The response of a route that declares these fields and returns this value. */
export async function respond(fields, value, options) {
  return (await route({ response: { 200: asDto(fields) } }, { method: 'GET', answer: () => value, options }))()
}
