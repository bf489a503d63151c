// What a `huma.Operation` and its handler's types say of a route.
import { skippedCheck } from '../../frameworks/draft.js'
import { camelCase } from '../../translate/names.js'
import { promotedFields, type Promoted } from '../../translate/promotion.js'
import { follow, followAll, withoutPointer, type Scoped } from '../../translate/scope.js'
import type { DeclaredResponse, DeclaredRoute, Json, JsonObject, Shape } from '../declared.js'
import { Struct, pointedAt, typeOf, type Value } from './values.js'

/** These hold maps, whose keys stay as they are. */
const MAPS = ['Security', 'SecuritySchemes', 'Scopes', 'Variables', 'Extensions']

/** As the document has it. `unknown` gives what stands for a value that cannot be known. */
export function jsonOf(
  given: Value,
  name: string,
  unknown: (name: string) => Json | undefined,
  keepsKeys = MAPS.includes(name),
): Json | undefined {
  const value = pointedAt(given) as Value
  if (typeof value === 'bigint') return Number(value)
  if (value === null || typeof value !== 'object') return value ?? undefined
  if (Array.isArray(value)) {
    return value.map((item) => jsonOf(item, name, unknown, keepsKeys)).filter((item) => item !== undefined)
  }
  if (!(value instanceof Struct)) return unknown(name)
  const entries = [...value.fields].flatMap(([key, inner]): [string, Json | undefined][] => {
    if (key === 'Extensions') return Object.entries(jsonOf(inner, key, unknown) ?? {})
    if (!keepsKeys) return [[camelCase(key), jsonOf(inner, key, unknown)]]
    const json = jsonOf(inner, name === 'SecuritySchemes' ? key : name, unknown, name === 'Extensions')
    return [[key, json ?? (name === 'Security' ? [] : undefined)]]
  })
  return Object.fromEntries(entries)
}

export const fieldsOf = (value: Value | undefined): ReadonlyMap<string, Value> => {
  const struct = pointedAt(value)
  return struct instanceof Struct ? struct.fields : new Map()
}

export function messageFields(type: Scoped | undefined): Map<string, Promoted> {
  const fields = type ? promotedFields(followAll(type)) : []
  return new Map(fields.map((field) => [field.declaration.name, field]))
}

export function givesList(output: Scoped | undefined): boolean {
  const body = messageFields(output).get('Body')?.type
  return body !== undefined && followAll(withoutPointer(follow(body))).type.is === 'slice'
}

const DESCRIBING = 'OperationID Summary Description Tags Deprecated Security ExternalDocs Servers'.split(' ')

/** `Metadata` is the app's own, and reaches no client. */
const READ = 'Method Path DefaultStatus Errors Responses Hidden MaxBodyBytes Extensions Metadata'.split(' ')

export interface Messages {
  readonly input?: Scoped
  readonly output?: Scoped
  /** Of `sse.Register`, an example of each event's data. */
  readonly events?: Value
}

export function readOperation({ fields }: Struct, { input, output, events }: Messages, route: DeclaredRoute): void {
  const unknown = (name: string): undefined => void route.note(`its ${name} cannot be known in full`)
  const json = (name: string): Json | undefined => jsonOf(fields.get(name) ?? null, name, unknown)
  for (const name of DESCRIBING) route.about[camelCase(name)] = json(name) || undefined
  Object.assign(route.about, json('Extensions'))
  if (json('Hidden')) route.about.hide = true
  const limit = Number(json('MaxBodyBytes') ?? 0)
  if (limit !== 0) route.options.bodyLimit = limit < 0 ? Number.MAX_SAFE_INTEGER : limit
  for (const [name, value] of fields) {
    const isSet = Array.isArray(value) ? value.length > 0 : value
    if (isSet && ![...DESCRIBING, ...READ].includes(name)) route.note(`its ${name} cannot be carried over`)
  }

  const [taken, given] = [messageFields(input), messageFields(output)]
  const contentTypeOf = (field: Promoted | undefined): string[] =>
    [field?.declaration.tags.get('contentType') || []].flat()
  const isKnown = (type: Scoped | undefined): boolean => Boolean(type) && followAll(type as Scoped).type.is === 'struct'
  if (input && taken.size > 0) route.input = route.use(input, route.place, 'input')
  else if (!isKnown(input)) {
    route.note(skippedCheck('the type of its input cannot be known, so the request is not checked'))
  }
  route.consumes = contentTypeOf(taken.get('Body') ?? taken.get('RawBody'))
  route.produces = contentTypeOf(given.get('Body'))

  const body = given.get('Body')?.type
  const isStream =
    (output && follow(output).foreign?.spelled === 'huma.StreamResponse') ||
    (body && followAll(body).type.is === 'function')
  const isLost = !events && !isStream && !isKnown(output)
  if (isLost) route.note(skippedCheck('the type of its output cannot be known, so the response is not described'))
  let success: Omit<DeclaredResponse, 'headers'> = {}
  if (events) success = { events: eventsIn(events, route) }
  else if (isStream) success = { shape: { is: 'name', name: 'file' } }
  else if (output && [...given.keys()].some((name) => name !== 'Status')) {
    success = { shape: route.use(output, route.place, 'output') }
  }
  const isOk = body || isStream || events || isLost || route.method === 'HEAD'
  const status = String(json('DefaultStatus') || (isOk ? 200 : 204))
  route.responses.set(status, { ...success, headers: [] })

  for (const [code, response] of fieldsOf(fields.get('Responses'))) {
    const [own, before] = [fieldsOf(response), route.responses.get(code)]
    const description = jsonOf(own.get('Description') ?? null, 'Responses', unknown) as string | undefined
    route.responses.set(code, { headers: [], ...before, description })
    const content = fieldsOf(own.get('Content'))
    if (code === status && content.size > 0) route.produces = [...content.keys()]
    const isWritten =
      [...content.values()].some((media) => fieldsOf(media).size > 0) || own.has('Headers') || own.has('Links')
    if (isWritten) route.note(`the schemas in its Responses for ${code} cannot be carried over`)
  }
  // To any that are listed, huma adds its own.
  const errors = [json('Errors') ?? []].flat()
  for (const code of errors.length > 0 ? [...errors, ...(route.input ? [422] : []), 500] : []) {
    if (!route.responses.has(String(code))) route.responses.set(String(code), { headers: [] })
  }
}

function eventsIn(examples: Value, route: DeclaredRoute): Map<string, Shape> {
  const events = new Map<string, Shape>()
  for (const [name, example] of fieldsOf(examples)) {
    const type = typeOf(example)
    const plain = { string: 'string', bigint: 'int', boolean: 'bool' }[typeof example as string]
    if (!type && !plain) route.note(skippedCheck(`the type of the event ${name} cannot be known, so it is any`))
    events.set(name || 'message', type ? route.use(type, route.place) : { is: 'name', name: plain ?? 'any' })
  }
  if (events.size === 0) route.note(skippedCheck('its events cannot be known, so they are any'))
  return events
}

/** The parts of huma's own document that @fastify/swagger takes. */
export function documentIn(config: Struct, unknown: (name: string) => void): JsonObject {
  const fields = new Map([...fieldsOf(config.fields.get('OpenAPI')), ...config.fields])
  const part = (name: string, value = fields.get(name)): Json | undefined =>
    jsonOf(value ?? null, name, (inner) => (unknown(inner), inner === name ? undefined : ''))
  const securitySchemes = part('SecuritySchemes', fieldsOf(fields.get('Components')).get('SecuritySchemes') ?? null)
  const extensions = jsonOf(fields.get('Extensions') ?? null, 'Extensions', (name) => void unknown(name)) as JsonObject
  const parts = ['Info', 'ExternalDocs', 'Servers', 'Tags', 'Security'].map((name) => [camelCase(name), part(name)])
  return { ...extensions, ...Object.fromEntries(parts), components: securitySchemes && { securitySchemes } }
}
