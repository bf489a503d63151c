// What a route declares that could be planned, but would not do what it says. Each mistake tells what to write.
import { looksLikeDescriptor, type Named } from '../descriptor/descriptors.js'
import { TagError } from '../descriptor/tag-error.js'
import { childrenOf, dtoOf, namedOf, type DataType } from '../model/type.js'
import { getTagMetadata } from '../tags/built-in.js'
import type { ParsedField, Vocabulary } from '../tags/parsed-dto.js'
import { extrasOf, type Node } from '../tags/schema-extras.js'
import { writtenIn, type Location } from '../tags/schema-tag.js'
import { jsonOf, schemaOf, travels } from '../tags/wire-name.js'
import { isRecord } from '../util/records.js'
import { remember } from '../util/remember.js'
import { walk } from '../util/walk.js'
import { namesInUrl, type RequestPart } from './request-part.js'
import type { RoutePlan } from './route-plan.js'
import { PART_ORDER } from './route-schema.js'

/** `shopId`, `shop_id` and `ShopID` are one name to a reader. */
const loosely = (name: string): string => name.toLowerCase().replace(/[_-]/g, '')

function* inUrl({ parts, url }: RoutePlan, maxParamLength: number): Generator<TagError> {
  const inPath = parts.flatMap(({ parameters }) => parameters).filter(({ location }) => location === 'path')
  for (const { field, node, wire } of inPath.map(({ member }) => member)) {
    if (wire === '*' || !(node.maxLength > maxParamLength)) continue
    yield field.error(
      field.tags.validate === undefined ? 'type' : 'validate',
      `it allows ${node.maxLength} characters, but Fastify routes no parameter of more than ${maxParamLength}; raise routerOptions.maxParamLength, or lower the field's max`,
    )
  }
  const input = parts.find(({ name }) => name === 'input')
  const unread = input ? namesInUrl(url).filter((name) => !inPath.some((each) => each.name === name)) : []
  for (const { location, member } of (unread.length > 0 && input?.parameters) || []) {
    const { field, wire } = member
    const twin = unread.find((name) => [field.name, wire].some((each) => loosely(each) === loosely(name)))
    if (!twin || location !== 'query' || writtenIn(schemaOf(field)).location) continue
    yield field.error(
      'schema',
      `it would be read from the query, and not from :${twin} in the URL; write schema: '${twin},location=path', or location=query if you mean that`,
    )
  }
}

/** Parameters that no request would fill, whatever the route. */
export function* unreadParameters({ parameters }: RequestPart): Generator<TagError> {
  for (const { location, member } of parameters) {
    const { field, node, wire } = member
    if (node.readOnly) {
      yield field.error(
        'openapi',
        `it is readOnly, so it is never read from the ${location}; take readOnly off it, or leave the field out with omit()`,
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
      yield field.error(
        'schema',
        `it would be read from a header named ${wire.toLowerCase()}; name the header, as in schema: '${dashed},location=header'`,
      )
    }
  }
}

function fieldsOf(node: Node, vocabulary: Vocabulary): readonly ParsedField[] {
  const dto = dtoOf(extrasOf(node).type)
  return dto ? vocabulary.fieldsOf(dto) : []
}

/** The location of a field that is only a parameter. One with a name in `json` is meant for a body too. */
function placeOnly(field: ParsedField): Location | undefined {
  if (field.tags.schema === undefined || jsonOf(field)?.name !== undefined) return undefined
  const { location } = writtenIn(schemaOf(field))
  // A custom tag that copies the built-in parser's result passes on its default place too.
  return location === 'query' && !field.tags.schema.includes('query') ? undefined : location
}

const isReadOnly = (field: ParsedField): boolean => getTagMetadata(field, 'openapi')?.readOnly === true

function* placedInBody(fields: readonly ParsedField[]): Generator<TagError> {
  for (const field of fields) {
    const location = placeOnly(field)
    if (!location || isReadOnly(field)) continue
    yield field.error(
      'schema',
      `it has location=${location}, but stands in the body and is not read from the ${location}; put it in a schema.input DTO, beside a field with body: 'structured', or give it a name in json`,
    )
  }
}

/** Types that are known to hold no such field, so that routes which share them do not search again. */
const soundInBodies = new WeakMap<Vocabulary, WeakSet<Named>>()

function inBody({ body, parts }: RoutePlan, vocabulary: Vocabulary): TagError[] {
  const sound = remember(soundInBodies, vocabulary, () => new WeakSet<Named>())
  const isParameter = ({ name }: ParsedField): boolean =>
    parts.some(({ parameters }) => parameters.some(({ member }) => member.field.name === name))
  const seen = new Set<Named>()
  const fields = new Set<ParsedField>()
  for (const { node, layout } of body?.formats ?? []) {
    const typesIn = (all: readonly ParsedField[]): DataType[] =>
      all
        .filter((field) => field.dataType.is !== 'scalar' && travels(field, layout) && !isReadOnly(field))
        .map(({ dataType }) => dataType)
    const own = fieldsOf(node, vocabulary)
    // One DTO may serve as both `params` and `body`.
    for (const field of own) if (placeOnly(field) && !isParameter(field)) fields.add(field)
    for (const root of own.length > 0 ? typesIn(own) : [extrasOf(node).type]) {
      walk(root, (type) => {
        const named = namedOf(type)
        if (named && (sound.has(named) || seen.has(named))) return []
        if (named) seen.add(named)
        if (type.is !== 'struct') return childrenOf(type)
        const nested = vocabulary.fieldsOf(type.descriptor)
        // Go reads such a field of a nested struct from the body.
        for (const field of nested) if (placeOnly(field) && !field.reading.byGo) fields.add(field)
        return typesIn(nested)
      })
    }
  }
  const mistakes = [...placedInBody([...fields])]
  if (mistakes.length === 0) for (const each of seen) sound.add(each)
  return mistakes
}

function* inResponses({ statuses }: RoutePlan, vocabulary: Vocabulary): Generator<TagError> {
  for (const { formats } of statuses.values()) {
    for (const field of formats[0] ? fieldsOf(formats[0].response.node, vocabulary) : []) {
      if (placeOnly(field) !== 'cookie' || getTagMetadata(field, 'openapi')?.writeOnly) continue
      const fate = travels(field, 'json') ? 'would go into the JSON body' : 'would not be sent'
      yield field.error(
        'schema',
        `it has location=cookie, but sets no cookie and ${fate}; write schema: 'Set-Cookie,location=header' with the cookie's whole text, or call reply.setCookie`,
      )
    }
  }
}

const UNREAD_ERRORS =
  'schema.errors cannot be documented; write a list of statuses from 400 to 599, and classes from defineError'

export function declaredMistakes(plan: RoutePlan, maxParamLength: number, vocabulary: Vocabulary): TagError[] {
  const { errors } = plan.split.plain
  const isUnread = errors !== undefined && plan.errors.length === 0 && !(Array.isArray(errors) && errors.length === 0)
  return [
    ...(isUnread ? [new TagError({ reason: UNREAD_ERRORS })] : []),
    ...inUrl(plan, maxParamLength),
    ...plan.parts.flatMap((part) => [...unreadParameters(part)]),
    ...inBody(plan, vocabulary),
    ...inResponses(plan, vocabulary),
  ]
}

const SCHEMA_KEYS = [...PART_ORDER, 'query', 'response']

/** Fastify passes over an option that it does not know. */
export function misplacedParts(options: object): TagError[] {
  const holdsDto = (value: unknown): boolean =>
    isRecord(value) && [value, ...Object.values(value)].some(looksLikeDescriptor)
  const reason = (key: string): string =>
    `the option ${key} holds a DTO, which nothing reads there; write { schema: { ${key}: … } }`
  return SCHEMA_KEYS.filter((key) => holdsDto(Reflect.get(options, key))).map(
    (key) => new TagError({ reason: reason(key) }),
  )
}
