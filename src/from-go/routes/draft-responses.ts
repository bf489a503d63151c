// The parts of a route's schema that describe its responses.
import { STATUS_CODES } from 'node:http'
import { EVENTS_TYPE, JSON_TYPE } from '../library.js'
import { kindOf, named, type DraftType } from '../frameworks/draft.js'
import type { DeclaredResponse } from './declared.js'
import { parameterField } from './draft-parameters.js'
import type { Route } from './read.js'
import { fieldOf, fieldsIn, structIn, structOf, type RouteTypes } from './route-types.js'
import { Described, Streamed, type Part, type Schema } from './schema.js'

const isJson = (type: string): boolean => /[/+]json\b/.test(type)
const isFailure = (status: string): boolean => !/^[123]/.test(status)

/** The headers stand beside a struct's own fields, or beside a field that holds the body. */
function withHeaders(
  body: DraftType | undefined,
  { headers }: DeclaredResponse,
  route: Route,
  types: RouteTypes,
): DraftType | undefined {
  const { declared } = route
  const isFile = body !== undefined && kindOf(body) === 'file'
  if (headers.length === 0 && !isFile) return body
  const struct = body && structIn(body)
  const whole = fieldOf(
    'body',
    isFile ? named('stream') : (body as DraftType),
    { body: [isFile ? 'file' : 'structured'] },
    declared.place,
  )
  const keys = new Set(struct ? fieldsIn(struct).map(({ key }) => key) : ['body'])
  const fields = [...new Map(headers.map((header) => [header.name.toLowerCase(), header])).values()].map((header) => {
    const field = parameterField(header, types.typeOf(header.shape, declared), keys, route)
    return { ...field, tags: { ...field.tags, schema: [header.name, 'location=header'] } }
  })
  const type = structOf(body && !struct ? [...fields, whole] : fields, { spreads: struct ? [body] : [], use: 'output' })
  return headers.length > 0 ? type : types.exported('FileBody', type, declared)
}

/** Fastify's own, for a failure that has a description to keep and no type. */
function errorBody({ declared }: Route, types: RouteTypes): DraftType {
  const fields = Object.entries({ statusCode: 'int', code: 'string', error: 'string', message: 'string' })
  return types.exported(
    'ErrorBody',
    structOf(fields.map(([key, type]) => fieldOf(key, named(type), {}, declared.place))),
    declared,
  )
}

function responseOf(status: string, response: DeclaredResponse, route: Route, types: RouteTypes): Part | undefined {
  const { declared } = route
  const { shape, events } = response
  const produces = [...new Set(declared.produces)]
  const isUsual = [STATUS_CODES[status]?.toLowerCase(), ''].includes(response.description?.toLowerCase() ?? '')
  const description = isUsual ? undefined : response.description
  if (events) {
    const byName = new Map([...events].map(([name, each]) => [name, types.typeOf(each, declared)]))
    return new Streamed(byName.size > 1 ? byName : byName.size === 0 ? named('any') : (byName.get('message') ?? byName))
  }
  const given = shape && types.typeOf(shape, declared)
  if (given && produces.join() === EVENTS_TYPE && !isFailure(status) && structIn(given)) return new Streamed(given)

  const isBytes =
    given &&
    ['bytes', 'string'].includes(kindOf(given)) &&
    !isFailure(status) &&
    produces.length > 0 &&
    !produces.some((each) => isJson(each) || (kindOf(given) === 'string' && /^text|xml|yaml/.test(each)))
  const isFile = isBytes || (given && kindOf(given) === 'file')
  const body = isFile ? named('file') : given && (response.headers.length > 0 ? given : types.whole(given, declared))
  const isListed = isFailure(status) && !body
  if (isListed && !description && /^\d+$/.test(status) && response.headers.length === 0) return undefined
  const type = withHeaders(isListed ? errorBody(route, types) : body, response, route, types)
  // Where a body may be sent though none is declared, a schema of null would swallow it.
  if (!type) {
    return {
      type: /^(?:20[45]|[13]..)$/.test(status) ? 'null' : undefined,
      description: description ?? STATUS_CODES[status] ?? status,
    }
  }

  const isObject =
    isListed ||
    (!isFile && given && ['struct', 'slice', 'map'].includes(kindOf(given)) && structIn(given)?.use !== 'output')
  const others = produces.filter((each) => !isJson(each))
  if (!isObject || others.length === 0) return new Described(type, description)
  if (!isFailure(status)) declared.note(`its ${status} goes out as JSON, and not as ${others.join(' or ')}`)
  return { description, content: { [produces.find(isJson) ?? JSON_TYPE]: { schema: new Described(type) } } }
}

export function responsesOf(route: Route, types: RouteTypes): Schema {
  const { responses, produces } = route.declared
  for (const status of [...responses.keys()].filter((each) => !/^(?:[1-5](?:\d\d|xx)|default)$/i.test(each))) {
    route.declared.note(`${status} is no status, and is left out`)
    responses.delete(status)
  }
  const all = [...responses].map(([status, each]) => [status, responseOf(status, each, route, types)] as const)
  const errors = all.flatMap(([status, part]) => (part ? [] : Number(status))).sort()
  return {
    produces: produces.every((type) => type === JSON_TYPE) ? undefined : [...new Set(produces)],
    response: all.length > errors.length ? Object.fromEntries(all) : undefined,
    errors: errors.length > 0 ? errors : undefined,
  }
}
