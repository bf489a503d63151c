// The parts of a route's schema that describe its request.
import { BYTES_TYPE, FORM_TYPE, JSON_TYPE, MULTIPART_TYPE, type Kind } from '../library.js'
import { fieldOf, innermost, kindOf, named, structOf, type DraftField, type DraftType } from '../frameworks/draft.js'
import { addTo } from '../frameworks/framework.js'
import type { SourceLine } from '../read/declarations.js'
import type { DeclaredParameter, DeclaredRoute, Shape } from './declared.js'
import { parameterField, publishedStruct } from './draft-parameters.js'
import { Described, copyOf, fieldsIn, labelOf, structIn, type Route, type Schema } from './route-types.js'

const WITHOUT_BODY = ['GET', 'HEAD', 'TRACE']

const isForm = (type: string): boolean => [FORM_TYPE, MULTIPART_TYPE].includes(type)
const isText = (type: string, kind: Kind): boolean => kind === 'string' && type === 'text/plain'
const isStructured = (type: string): boolean => /[/+](?:json|xml)\b|^\*\/\*$/.test(type)

const wireOf = ({ key, tags }: DraftField): string => tags.schema?.[0] || tags.json?.[0] || key

/** The parameters of one place as a DTO. Structs are spread, as each field keeps its own reading that way. */
function partOf(parameters: readonly DeclaredParameter[], route: Route): DraftType | undefined {
  const { url, declared, types } = route
  const typed = parameters.map((each) => [each, types.typeOf(each.shape, declared)] as const)
  const spreads = typed.flatMap(([each, type]) => (structIn(type) ? publishedStruct(each, type, route) : []))
  const spread = spreads.flatMap((type) => fieldsIn(structIn(type) as never))
  const [keys, names] = [new Set(spread.map(({ key }) => key)), new Set(spread.map(wireOf))]
  const fields: DraftField[] = []
  for (const [parameter, type] of typed.filter(([, type]) => !structIn(type))) {
    const { name, place, shape, attributes } = parameter
    const wire = parameter.in === 'path' ? url.names.get(name) : name
    if (wire === undefined) declared.note(`the path has no parameter ${name}, so that is left out`, place)
    else if (names.has(wire)) {
      if (attributes !== IMPLIED) declared.note(`the parameter ${name} is declared twice, and the first counts`, place)
    } else if (shape.is === 'go' && type.is === 'name' && type.name === 'any' && parameter.in !== 'path') {
      declared.note(`the parameters in ${name} are not known, and are left out`, place)
    } else {
      if (attributes === IMPLIED) declared.note(`no @Param describes ${name} in the path, so it is a string`, place)
      fields.push(parameterField(parameter, type, keys, route))
    }
    if (wire) names.add(wire)
  }
  if (fields.length + spread.length === 0) return undefined
  const use = parameters[0]?.in === 'query' ? 'query' : 'json'
  return fields.length === 0 && spreads.length === 1 ? spreads[0] : structOf(fields, { spreads, use })
}

/** The attributes of a parameter that only the path names. */
const IMPLIED = new Map<string, string>()

/** Of a struct that Go also fills from the path or the headers, the fields that come in the body. */
function sentIn(type: DraftType, { url, declared, types }: Route): DraftType {
  const struct = structIn(type)
  if (struct?.use !== 'input') return type
  const inner = struct.fields.find(({ tags }) => tags.body)?.type
  if (inner && inner.is !== 'struct') return inner
  const unbound = fieldsIn(struct).flatMap(({ nameInBody, tags: { schema, ...tags }, ...field }) =>
    nameInBody && !url.names.has(schema?.[0] ?? '') ? { ...field, tags: { ...tags, json: [nameInBody] } } : [],
  )
  const fields = [...unbound, ...fieldsIn(inner?.struct ?? struct)]
    .filter(({ tags }: DraftField) => !tags.schema?.some((option) => option.startsWith('location=')))
    .map(copyOf)
  return types.exported(`${labelOf(type)}Body`, structOf(fields, { maker: struct.maker }), declared)
}

function bodyOf(route: Route): Schema {
  const { declared, types } = route
  const { method, consumes, parameters } = declared
  const [body, ...more] = parameters.filter((each) => each.in === 'body')
  const inForm = parameters.filter((each) => each.in === 'formData')
  const [first] = [...inForm, ...(body ? [body] : [])]
  if (!first) return {}
  if (WITHOUT_BODY.includes(method)) {
    declared.note(`Fastify reads no body with ${method}, so the body is left out`, first.place)
    return {}
  }
  const given = body && types.typeOf(body.shape, declared)
  const input = given && structIn(given)
  if (body && input?.fields.some(({ tags }) => tags.body?.[0] === 'multipart')) inForm.push({ ...body, in: 'formData' })
  else if (body && given) {
    // swag lets each field of a body have its own line.
    const isByField = more.length > 0 && [body, ...more].every(({ shape }) => !structIn(types.typeOf(shape, declared)))
    for (const { name, place } of [...(isByField ? [] : more), ...inForm]) {
      declared.note(`a route has one body, so ${name} is left out`, place)
    }
    const asFields = [body, ...more].map((each): DeclaredParameter => ({ ...each, in: 'formData' }))
    const fields = isByField && partOf(asFields, route)
    if (fields) declared.note('its several body parameters are taken for the fields of one object', body.place)
    return wholeBody(fields ? { ...body, doc: undefined } : body, fields || sentIn(given, route), route)
  }

  const form = partOf(inForm, route)
  if (!form) return {}
  const hasFile = fieldsIn(structIn(form) as never).some(({ type }) => type && kindOf(innermost(type)) === 'file')
  const listed = consumes.filter(isForm)
  return {
    consumes: hasFile ? [MULTIPART_TYPE] : listed.length > 0 ? listed : [FORM_TYPE, MULTIPART_TYPE],
    body: new Described(form, inForm.find(({ shape }) => structIn(types.typeOf(shape, declared)))?.doc),
  }
}

/** Those of a route's media types that a body of this kind is read from. Undefined for JSON alone. */
function readable(kind: Kind, route: DeclaredRoute, place?: SourceLine): string[] | undefined {
  const types = [...new Set(route.consumes)]
  const read = types.filter((type) => isStructured(type) || (isForm(type) ? kind === 'struct' : isText(type, kind)))
  for (const type of types.filter((each) => !read.includes(each))) {
    route.note(`nothing here reads its body as ${type}, so that type is left out`, place)
  }
  return read.every((type) => type === JSON_TYPE) ? undefined : read
}

function wholeBody(parameter: DeclaredParameter, type: DraftType, route: Route): Schema {
  const { declared, types } = route
  const { isRequired, place, attributes, doc } = parameter
  const [kind, listed] = [kindOf(type), [...new Set(declared.consumes)]]
  const isRead = listed.length === 0 || listed.some((each) => isStructured(each) || isText(each, kind))
  const isRaw = ['string', 'bytes'].includes(kind) && !isRead
  if (isRaw || kind === 'file') {
    const field = fieldOf('body', named('[]byte'), { body: ['file', ...(isRequired ? [] : ['required=false'])] }, place)
    addTo(field, 'doc', doc)
    const consumes = listed.length === 0 || listed.join() === BYTES_TYPE ? undefined : listed
    return { consumes, input: new Described(structOf([field], { use: 'input' })) }
  }

  const consumes = readable(kind, declared, place)
  if (attributes.size > 0) {
    declared.note(`${[...attributes.keys()].join(' and ')} on a whole body cannot be carried over`, place)
  }
  const whole = types.whole(type, declared)
  return { consumes, body: new Described(isRequired || whole.is === 'ptr' ? whole : { is: 'ptr', of: whole }, doc) }
}

/** One struct may serve routes with other paths and methods. Each gets a copy that fits it. */
function inputOf(shape: Shape, { url, declared, types }: Route): Schema {
  const { method, consumes } = declared
  const type = types.typeOf(shape, declared)
  const struct = structIn(type)
  const all = struct ? fieldsIn(struct) : []
  const inPath = all.flatMap(({ tags: { schema } }) => (schema?.includes('location=path') ? schema[0] : []))
  const hasUnread = [...url.names.keys()].some((name) => !inPath.includes(name))
  const fields = all.flatMap((field): DraftField[] => {
    const [name = '', ...options] = field.tags.schema ?? []
    // Without its place, `query:"id"` would be read from `/{id}`.
    if (hasUnread && !field.tags.body && name !== '-' && !options.some((each) => each.startsWith('location='))) {
      return [{ ...field, tags: { ...field.tags, schema: [name, 'location=query', ...options] } }]
    }
    const own = options.includes('location=path') ? url.names.get(name) : name
    if (field.tags.body && WITHOUT_BODY.includes(method)) {
      declared.note(`Fastify reads no body with ${method}, so the body is left out`)
    } else if (own === undefined) declared.note(`the path has no parameter ${name}, so that is left out`)
    else return [own === name ? field : { ...field, tags: { ...field.tags, schema: [own, ...options] } }]
    return []
  })
  if (fields.length === 0) return {}
  const isSame = all.every((field, at) => field === fields[at])
  const copies = fields.map(copyOf)
  const input = isSame ? type : types.exported(`${labelOf(type)}Copy`, structOf(copies, { use: 'input' }), declared)
  const body = fields.find(({ tags }) => tags.body)
  const isParsed = body?.type && body.tags.body?.[0] === 'structured'
  const listed = body && consumes.length > 0 ? consumes : undefined
  return {
    consumes: isParsed ? readable(kindOf(body.type as DraftType), declared) : listed,
    input: new Described(input),
  }
}

export function requestOf(route: Route): Schema {
  const { input, parameters, place, library } = route.declared
  if (library === 'huma') return input ? inputOf(input, route) : {}
  const shape: Shape = { is: 'name', name: 'string' }
  const implied = { place, in: 'path', shape, attributes: IMPLIED } as const
  const all = [...parameters, ...[...route.url.names.keys()].map((name) => ({ ...implied, name }))]
  function part(...places: DeclaredParameter['in'][]): Described | undefined {
    const own = all.filter((each) => places.includes(each.in))
    const type = partOf(own, route)
    return type && new Described(type)
  }
  const { consumes, ...body } = bodyOf(route)
  return { consumes, params: part('path'), querystring: part('query'), headers: part('header', 'cookie'), ...body }
}
