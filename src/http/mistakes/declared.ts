// What a route declares that works, but is probably not meant. Each check gives what is wrong and what to write.
import type { Codec } from '../../codec/codec.js'
import { labelOf, looksLikeDescriptor, type Dto } from '../../descriptor/descriptors.js'
import { dtoOf } from '../../model/type.js'
import { idleRules, mayBeIdle } from '../../rules/idle-rules.js'
import type { ObjectSchema } from '../../schema/struct-schema.js'
import { getTagMetadata } from '../../tags/built-in.js'
import type { ParsedField } from '../../tags/parsed-dto.js'
import { extrasOf, type Node } from '../../tags/schema-extras.js'
import { writtenIn, type Location } from '../../tags/schema-tag.js'
import { jsonOf, schemaOf, travels } from '../../tags/wire-name.js'
import { isRecord } from '../../util/records.js'
import { namesInUrl } from '../parameters/url-names.js'
import type { Planner, RoutePlan } from '../route-plan.js'
import { PART_ORDER } from '../route-schema.js'

export interface RouteSettings {
  readonly url: string
  readonly maxParamLength: number
}

const about = ({ name }: ParsedField, message: string): string => `field ${name} ${message}`

/** `shopId`, `shop_id` and `ShopID` are one name to a reader. */
const loosely = (name: string): string => name.toLowerCase().replace(/[_-]/g, '')

function* inParameters(plan: RoutePlan, { url, maxParamLength }: RouteSettings): Generator<string> {
  const all = plan.parts.flatMap(({ parameters }) => parameters)
  const isRead = (name: string): boolean => all.some((each) => each.location === 'path' && each.name === name)
  const unread = plan.split.plain.params || !url.includes(':') ? [] : namesInUrl(url).filter((name) => !isRead(name))

  for (const { name: part, parameters, object } of plan.parts) {
    for (const { location, member } of parameters) {
      const { field, node, wire } = member
      const twin = unread.find((name) => [field.name, wire].some((each) => loosely(each) === loosely(name)))
      if (twin && part === 'input' && !writtenIn(schemaOf(field)).location) {
        yield about(
          field,
          `is read from the query, and not from :${twin} in the URL; write schema: '${twin},location=path'`,
        )
      }
      if (node.readOnly && location !== 'path') {
        yield about(
          field,
          `is readOnly, so it is never read from the ${location}; take readOnly off it in ${labelOf((object as ObjectSchema).descriptor)}`,
        )
      }
      if (location === 'path' && wire !== '*' && node.maxLength > maxParamLength) {
        yield about(
          field,
          `allows ${node.maxLength} characters, but Fastify routes no parameter of more than ${maxParamLength}; raise routerOptions.maxParamLength, or lower the field's max`,
        )
      }
      if (
        location === 'header' &&
        wire === field.name &&
        /[a-z][A-Z]/.test(wire) &&
        !field.tags.schema?.startsWith(wire) &&
        !jsonOf(field)?.name
      ) {
        const dashed = wire.replace(/(?<=[a-z])(?=[A-Z])/g, '-').toLowerCase()
        yield about(
          field,
          `is read from a header named ${wire.toLowerCase()}; for ${dashed}, write schema: '${dashed},location=header'`,
        )
      }
    }
  }
}

function fieldsOf(node: Node, { vocabulary }: Codec): readonly ParsedField[] {
  const dto = dtoOf(extrasOf(node).type)
  return dto ? vocabulary.fieldsOf(dto) : []
}

/** A name in JSON says that the field is meant for a body too. */
function placeOnly(field: ParsedField): Location | undefined {
  if (field.tags.schema === undefined || jsonOf(field)?.name !== undefined) return undefined
  const { location } = writtenIn(schemaOf(field))
  // A custom tag that copies the built-in parser's result passes on its default place too.
  return location === 'query' && !field.tags.schema.includes('query') ? undefined : location
}

function* inBodies(plan: RoutePlan, codec: Codec): Generator<string> {
  const [format] = plan.body?.formats ?? []
  for (const field of format ? fieldsOf(format.node, codec) : []) {
    const location = placeOnly(field)
    if (!location || getTagMetadata(field, 'openapi')?.readOnly) continue
    if (plan.parts.some(({ parameters }) => parameters.some(({ member }) => member.field.name === field.name))) continue
    yield about(
      field,
      `has location=${location}, but stands in the body and is not read from the ${location}; put it in a schema.input DTO, beside a field with body: 'structured'`,
    )
  }
  for (const { formats } of plan.statuses.values()) {
    for (const field of formats[0] ? fieldsOf(formats[0].response.node, codec) : []) {
      if (placeOnly(field) !== 'cookie' || getTagMetadata(field, 'openapi')?.writeOnly) continue
      const fate = travels(field, 'json') ? 'goes into the JSON body' : 'is not sent'
      yield about(
        field,
        `has location=cookie, but sets no cookie and ${fate}; write schema: 'Set-Cookie,location=header' with the cookie's whole text, or call reply.setCookie`,
      )
    }
  }
}

function* inRules(dtos: readonly Dto[], { vocabulary }: Codec): Generator<string> {
  for (const dto of dtos) {
    for (const field of vocabulary.fieldsOf(dto)) {
      const rules = mayBeIdle(field.tags.validate ?? '') && getTagMetadata(field, 'validate')?.rules
      for (const why of rules ? idleRules(rules, vocabulary.rules) : []) {
        yield `${labelOf(dto)}: field ${field.name}: ${why}`
      }
    }
  }
}

const UNREAD_ERRORS =
  'schema.errors is not documented; write a list of statuses from 400 to 599, and classes from defineError'

/** The rules of a DTO are looked at on the first route that has it. */
export function declaredMistakes(plan: RoutePlan, settings: RouteSettings, { codec, usedTypes }: Planner): string[] {
  const { errors } = plan.split.plain
  const isUnread = errors !== undefined && plan.errors.length === 0 && !(Array.isArray(errors) && errors.length === 0)
  return [
    ...(isUnread ? [UNREAD_ERRORS] : []),
    ...inParameters(plan, settings),
    ...inBodies(plan, codec),
    ...inRules(usedTypes.takeNew(), codec),
  ]
}

/** Fastify passes over an option that it does not know. */
export function misplacedPart(options: object): string | undefined {
  const holdsDto = (value: unknown): boolean =>
    isRecord(value) && [value, ...Object.values(value)].some(looksLikeDescriptor)
  const key = [...PART_ORDER, 'query', 'response'].find((name) => holdsDto(Reflect.get(options, name)))
  return key && `the option ${key} holds a DTO, which nothing reads there; write { schema: { ${key}: … } }`
}
