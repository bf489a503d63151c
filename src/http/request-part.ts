import type { Codec } from '../codec/codec.js'
import type { Dto } from '../descriptor/descriptors.js'
import { isPointer } from '../model/type.js'
import type { Member, ObjectSchema } from '../schema/struct-schema.js'
import type { ParsedField } from '../tags/parsed-dto.js'
import { writtenIn, type Location, type SchemaTag } from '../tags/schema-tag.js'
import { bodyOf, schemaOf } from '../tags/wire-name.js'
import type { ParseJson } from '../text/json.js'
import { parameterOf, withReaders, type Parameter, type ParameterReader } from '../text/parameter.js'
import { bodyFormat, bodyMemberOf, defaultMediaTypes, type Body, type BodyFormat } from './body/body-format.js'
import type { ServerSide } from './server-side.js'

const DEFAULT_LOCATIONS = { input: 'query', querystring: 'query', params: 'path', headers: 'header' } as const

/** A DTO of parameters, which in `input` may also hold the body. */
export interface FieldsPart {
  readonly name: keyof typeof DEFAULT_LOCATIONS
  readonly parameters: readonly ParameterReader[]
  readonly body: Body | undefined
  /** The field that is the body. */
  readonly carrier: Member | undefined
  /** The place of a field that names none. */
  readonly fallback: Location
  /** The DTO with its fields in their places, and the body's first format. `assemble` gives it with another. */
  readonly object: ObjectSchema
  readonly assemble: (format: BodyFormat | undefined) => ObjectSchema
}

interface BodyPart {
  readonly name: 'body'
  readonly parameters: readonly ParameterReader[]
  readonly body: Body
  readonly carrier?: undefined
  readonly object?: undefined
}

/** One key of a route's schema that holds a DTO. */
export type RequestPart = FieldsPart | BodyPart
export type PartName = RequestPart['name']

export interface RouteFacts {
  readonly url: string
  readonly consumes: readonly string[] | undefined
  readonly parseJson: ParseJson
  readonly serverSide: ServerSide | undefined
}

export function fieldsPart(name: FieldsPart['name'], dto: Dto, route: RouteFacts, codec: Codec): FieldsPart {
  const { schemas } = codec
  const fallback = DEFAULT_LOCATIONS[name]
  const members = schemas.parameters(dto)
  const inPath = name === 'input' ? namedByUrl(members, route.url) : undefined
  const placeOf = ({ field }: Member): Location => (inPath?.has(field) ? 'path' : fallback)
  const all = members.map((member) => {
    const wire = inPath?.get(member.field) ?? member.wire
    // A query and a header may share a name, but the properties of one object cannot.
    const place = bodyOf(member.field) ? 'body' : (writtenIn(schemaOf(member.field)).location ?? placeOf(member))
    return place === fallback ? member : { ...member, wire, key: `${place} ${wire}` }
  })
  const carrier = bodyMemberOf(all)
  if (carrier && name !== 'input') {
    throw carrier.field.error('body', `a DTO with a body field belongs in schema.input, not in schema.${name}`)
  }

  const parameters = withReaders(
    all
      .filter((member) => member !== carrier)
      .map((member) => placed(parameterOf(member, placeOf(member), codec), name, route.url)),
  )
  const body = carrier && inputBody(carrier, route, codec)
  const assemble = (format: BodyFormat | undefined): ObjectSchema =>
    schemas.assemble(
      dto,
      all.map(
        (member) =>
          parameters.find((parameter) => parameter.member.field === member.field)?.member ?? {
            ...member,
            required: body?.required === true,
            layout: format?.layout ?? 'json',
          },
      ),
    )
  return { name, parameters, body, carrier, fallback, assemble, object: assemble(body?.formats[0]) }
}

function placed(parameter: Parameter, part: keyof typeof DEFAULT_LOCATIONS, url: string): Parameter {
  const { location, member } = parameter
  const fits = part === 'input' || location === DEFAULT_LOCATIONS[part] || (part === 'headers' && location === 'cookie')
  if (!fits) {
    throw member.field.error('schema', `a ${location} parameter cannot stand in schema.${part}; use schema.input`)
  }
  if (location !== 'path') return parameter
  if (!namesInUrl(url).includes(member.wire)) {
    throw member.field.error('schema', `the URL ${url} has no parameter :${member.wire}`)
  }
  const optional = namesInUrl(/\/:[^/]*\?\/?$/.exec(url)?.[0] ?? '')
  const mayBeLeftOut = optional.includes(member.wire) && !('schema' in member.field.tags)
  // An id that is readOnly in a body still has to be read from the URL.
  const node = { ...member.node }
  delete node.readOnly
  return { ...parameter, member: { ...member, node, required: member.required || !mayBeLeftOut } }
}

function inputBody({ field, node, required }: Member, route: RouteFacts, codec: Codec): Body {
  const { kind = 'structured', required: said, spool } = bodyOf(field) ?? {}
  return {
    formats: field.blaming('body', () =>
      (route.consumes ?? defaultMediaTypes(kind, node)).map((type) => bodyFormat(type, kind, node, codec, route)),
    ),
    required: required || (!field.reading.partial && (said ?? !isPointer(field.dataType))),
    spools: spool,
    plainTypes: [],
  }
}

/** The parameters in a Fastify URL, such as `id` and `*` in `/a/:id(^\d+)/*`. */
export function namesInUrl(url: string): string[] {
  let plain = url.replaceAll('::', '').replace(/\\./g, '')
  while (/\([^()]*\)/.test(plain)) plain = plain.replace(/\([^()]*\)/g, '/')
  return [...plain.matchAll(/:([^/.?:-]+)|\*/g)].map(([whole, name]) => name ?? whole)
}

/**
 * The fields without a `location` that have the name of a parameter in the URL, each with that name.
 * From the query, `/t/1?tenant=2` would show a hook one tenant and the handler another.
 */
function namedByUrl(members: readonly Member[], url: string): Map<ParsedField, string> {
  const free = new Set(namesInUrl(url))
  const said = ({ field }: Member): SchemaTag => writtenIn(schemaOf(field))
  for (const member of members) if (said(member).location === 'path') free.delete(member.wire)
  const unplaced = members.filter((member) => !said(member).location && !bodyOf(member.field))
  const named = new Map<ParsedField, string>()
  for (const { field, wire } of unplaced) if (free.delete(wire)) named.set(field, wire)
  // A name in `json` is meant for a body, so `shopId` with `json: 'shop_id'` still answers to `:shopId`.
  for (const member of unplaced) {
    const { field } = member
    if (!named.has(field) && !said(member).name && free.delete(field.name)) named.set(field, field.name)
  }
  return named
}
