import type { Registry } from '../api/registry.js'
import type { Codec } from '../codec/codec.js'
import { TagError } from '../descriptor/tag-error.js'
import { planRoute } from '../http/route-plan.js'
import { splitRouteSchema, type RouteSchema } from '../http/route-schema.js'
import { clientCodec } from './codec.js'
import { requestWriter, type Parts } from './request.js'
import { responseReader } from './response.js'
import type { Client, Routes } from './types.js'

type GivenHeaders = RequestInit['headers']

export interface ClientOptions {
  /** What stands before each route's URL, such as `https://example.com/v1`. In a browser, `/v1` will do. */
  readonly baseUrl: string | URL
  /** Sent with every call. A function is asked each time. */
  readonly headers?: GivenHeaders | (() => GivenHeaders | Promise<GivenHeaders>)
  /** In place of the global `fetch`: the place for retries, credentials and logs. */
  readonly fetch?: (url: string, init: RequestInit) => Promise<Response>
  /** A registry with the server's own tags. */
  readonly registry?: Registry
}

export interface CallOptions {
  readonly signal?: AbortSignal
  readonly headers?: GivenHeaders
}

type Call = (parts?: Parts, options?: CallOptions) => Promise<unknown>

/** `fetch` sends no body with these. */
const BODILESS = new Set(['GET', 'HEAD'])

/**
 * Makes a function for each route. Throws a TagError on a route that it cannot speak.
 *
 * @example
 * const api = createClient(routes, { baseUrl: 'https://example.com' })
 * const user = await api.getUser({ params: { id: 7 } })
 */
export function createClient<const R extends Routes>(routes: R, options: ClientOptions): Client<R> {
  const given: unknown = options?.baseUrl
  const baseUrl = typeof given === 'object' ? (given as URL | null)?.href : given
  if (typeof baseUrl !== 'string' || /[?#]/.test(baseUrl)) {
    throw new TypeError('createClient: baseUrl must be a URL without a query, such as https://example.com/v1')
  }
  const codec = clientCodec(options.registry)
  const base = baseUrl.replace(/\/$/, '')
  const calls = Object.entries(routes).map(([name, route]) => [name, callOf(name, route, base, options, codec)])
  return Object.fromEntries(calls) as Client<R>
}

function callOf(name: string, route: unknown, base: string, options: ClientOptions, codec: Codec): Call {
  const refuse = (why: string): never => {
    throw new TagError({ reason: `the client cannot call ${name}: ${why}` })
  }
  const { method: written, url, schema } = Object(route) as { method: unknown; url: unknown; schema?: RouteSchema }
  if (typeof written !== 'string' || typeof url !== 'string') return refuse('a route needs one method and a url')
  const method = written.toUpperCase()
  const split = splitRouteSchema(schema) ?? { parts: new Map(), responses: new Map(), plain: { ...schema } }
  // Nothing says in which style a plain schema's parameters travel.
  const plain = ['querystring', 'query', 'headers'].find((part) => split.plain[part] !== undefined)
  if (plain) refuse(`schema.${plain} is no DTO`)
  if (split.plain.body !== undefined && !split.parts.has('body')) refuse('schema.body is no DTO')
  const plan = planRoute(
    split,
    { url, methods: [method], bodiless: BODILESS, declared: split },
    { codec, parseJson: JSON.parse, serverSide: undefined, responseLimits: undefined },
  )
  const write = requestWriter(plan, codec, refuse)
  const { accept, read } = responseReader(plan, method, codec, refuse)

  return async (parts = {}, { signal, headers: ofCall } = {}) => {
    const { target, headers: ofParts, body } = write(parts)
    const common = typeof options.headers === 'function' ? await options.headers() : options.headers
    const headers = new Headers(accept ? { accept } : {})
    for (const layer of [common, ofParts, ofCall]) new Headers(layer).forEach((text, key) => headers.set(key, text))
    // Called on its own, as a browser's `fetch` refuses any other `this`.
    const send = options.fetch ?? fetch
    return read(await send(base + target, { method, headers, body, signal, duplex: 'half' }), signal)
  }
}
