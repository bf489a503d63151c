// The parts of a route's schema that describe its responses.
import { STATUS_CODES } from 'node:http'
import { EVENTS_TYPE, JSON_TYPE } from '../library.js'
import { ANY, fieldOf, kindOf, named, structOf, type DraftType } from '../frameworks/draft.js'
import type { DeclaredResponse } from './declared.js'
import { parameterField } from './draft-parameters.js'
import { Described, Streamed, fieldsIn, structIn } from './route-types.js'
import type { Part, Route, Schema } from './route-types.js'

const isJson = (type: string): boolean => /[/+]json\b/.test(type)
const isFailure = (status: string): boolean => !/^[123]/.test(status)

/** The headers stand beside a struct's own fields, or beside a field that holds the body. */
function withHeaders(body: DraftType | undefined, { headers }: DeclaredResponse, route: Route): DraftType | undefined {
  const { declared, types } = route
  const isFile = body !== undefined && kindOf(body) === 'file'
  if (headers.length === 0 && !isFile) return body
  const struct = body && structIn(body)
  const [carried, kind] = isFile ? [named('stream'), 'file'] : [body ?? ANY, 'structured']
  const whole = fieldOf('body', carried, { body: [kind] }, declared.place)
  const keys = new Set(struct ? fieldsIn(struct).map(({ key }) => key) : ['body'])
  const fields = [...new Map(headers.map((header) => [header.name.toLowerCase(), header])).values()].map((header) => {
    const field = parameterField(header, types.typeOf(header.shape, declared), keys, route)
    return { ...field, tags: { ...field.tags, schema: [header.name, 'location=header'] } }
  })
  const type = structOf(body && !struct ? [...fields, whole] : fields, { spreads: struct ? [body] : [], use: 'output' })
  return headers.length > 0 ? type : types.exported('FileBody', type, declared)
}

/** Fastify's own, for a failure that has a description to keep and no type. */
function errorBody({ declared, types }: Route): DraftType {
  const names = Object.entries({ statusCode: 'int', code: 'string', error: 'string', message: 'string' })
  const fields = names.map(([key, type]) => fieldOf(key, named(type), {}, declared.place))
  return types.exported('ErrorBody', structOf(fields), declared)
}

function responseOf(status: string, response: DeclaredResponse, route: Route): Part | undefined {
  const { declared, types } = route
  const { shape, events } = response
  const produces = [...new Set(declared.produces)]
  const isUsual = [STATUS_CODES[status]?.toLowerCase(), ''].includes(response.description?.toLowerCase() ?? '')
  const description = isUsual ? undefined : response.description
  if (events) {
    const byName = new Map([...events].map(([name, each]) => [name, types.typeOf(each, declared)]))
    return new Streamed(byName.size > 1 ? byName : byName.size === 0 ? ANY : (byName.get('message') ?? byName))
  }
  const given = shape && types.typeOf(shape, declared)
  if (given && produces.join() === EVENTS_TYPE && !isFailure(status) && structIn(given)) return new Streamed(given)

  const kind = given && kindOf(given)
  const isText = (type: string): boolean => isJson(type) || (kind === 'string' && /^text|xml|yaml/.test(type))
  const isRaw = !isFailure(status) && produces.length > 0 && !produces.some(isText)
  const isFile = kind === 'file' || (isRaw && (kind === 'bytes' || kind === 'string'))
  const body = isFile ? named('file') : given && (response.headers.length > 0 ? given : types.whole(given, declared))
  const isListed = isFailure(status) && !body
  if (isListed && !description && /^\d+$/.test(status) && response.headers.length === 0) return undefined
  const type = withHeaders(isListed ? errorBody(route) : body, response, route)
  // Where a body may be sent though none is declared, a schema of null would swallow it.
  const isEmpty = /^(?:20[45]|[13]..)$/.test(status)
  if (!type) return { type: isEmpty ? 'null' : undefined, description: description ?? STATUS_CODES[status] ?? status }

  const isObject = isListed || (given && /^(?:struct|slice|map)$/.test(kind ?? '') && structIn(given)?.use !== 'output')
  const others = produces.filter((each) => !isJson(each))
  if (!isObject || others.length === 0) return new Described(type, description)
  if (!isFailure(status)) declared.note(`its ${status} goes out as JSON, and not as ${others.join(' or ')}`)
  return { description, content: { [produces.find(isJson) ?? JSON_TYPE]: { schema: new Described(type) } } }
}

export function responsesOf(route: Route): Schema {
  const { responses, produces } = route.declared
  for (const status of [...responses.keys()].filter((each) => !/^(?:[1-5](?:\d\d|xx)|default)$/i.test(each))) {
    route.declared.note(`${status} is no status, and is left out`)
    responses.delete(status)
  }
  const all = [...responses].map(([status, each]) => [status, responseOf(status, each, route)] as const)
  const errors = all.flatMap(([status, part]) => (part ? [] : Number(status))).sort()
  return {
    produces: produces.every((type) => type === JSON_TYPE) ? undefined : [...new Set(produces)],
    response: all.length > errors.length ? Object.fromEntries(all) : undefined,
    errors: errors.length > 0 ? errors : undefined,
  }
}
