// Reads and writes a parameter in each of OpenAPI's styles.
import type { Codec } from '../codec/codec.js'
import { mostNames } from '../codec/allowance.js'
import { jsonKindOf } from '../model/either.js'
import { innermost } from '../model/type.js'
import { misnamed, type Member, type ObjectSchema } from '../schema/struct-schema.js'
import { extrasOf } from '../tags/schema-extras.js'
import { placementOf, type Location, type Placement } from '../tags/schema-tag.js'
import { schemaOf } from '../tags/wire-name.js'
import { unreadable, type Wire } from '../types/scalar.js'
import { isRecord, own } from '../util/records.js'
import { TWO_WAYS, convert, entriesSent, plainOf } from './convert.js'
import type { JsonTexts } from './json.js'
import { Branch, SENT_TWICE } from './nested-names.js'
import {
  ANY_TEXT,
  inside,
  isDeep,
  isPlain,
  shapeOf,
  type ListShape,
  type ObjectShape,
  type ScalarShape,
  type Shape,
} from './text-shape.js'
import { NOT_JSON, addText, emptyTexts, type Texts } from './texts.js'

export interface Styled extends Pick<Placement, 'location' | 'style' | 'explode'> {
  /** As it is looked up: in lower case for a header. */
  readonly name: string
  readonly shape: Shape
}

/** `asJson` is given in a query, where an object may also come as JSON text. */
export type ReadTexts = (texts: Texts, asJson?: JsonTexts) => unknown

export const SEPARATORS = {
  form: ',',
  simple: ',',
  label: ',',
  matrix: ',',
  spaceDelimited: ' ',
  pipeDelimited: '|',
  deepObject: ',',
}

/** An exploded object in a query, form or cookie is sent as its keys, without its own name. */
function isSpread({ location, style, explode, shape }: Styled): boolean {
  return shape.form === 'object' && explode && style !== 'deepObject' && (location === 'query' || location === 'cookie')
}

/** A spread map takes every name that no other parameter has. */
export function takesAnyName(styled: Styled): boolean {
  return isSpread(styled) && (styled.shape as ObjectShape).others !== undefined
}

/** The names that a parameter is sent under. */
export function namesOf(styled: Styled): string[] {
  return isSpread(styled) ? [...(styled.shape as ObjectShape).properties.keys()] : [styled.name]
}

/** Each name that these parameters read, with the shape of what goes on from it. */
export function declaredNames(all: readonly Styled[]): Map<string, Shape> {
  return new Map(
    all.flatMap((styled): [string, Shape][] => {
      const { name, shape } = styled
      if (!isSpread(styled)) return [[name, shape]]
      const { properties } = shape as ObjectShape
      return [...properties, [name, hasOwnKeys(styled) ? shape : (properties.get(name) as Shape)]]
    }),
  )
}

/** Whether `p[key]` is a key of the spread object `p`, and not of its own property `p`. */
function hasOwnKeys({ name, shape }: Styled): boolean {
  return ((shape as ObjectShape).properties.get(name)?.form ?? 'scalar') === 'scalar'
}

/** Throws when the style cannot carry the shape. `isClaimed` tells a spread map which names are not its own. */
export function styleReader(styled: Styled, isClaimed: (name: string) => boolean): ReadTexts {
  const { name, shape, location, style, explode } = styled
  if (style === 'deepObject') {
    if (shape.form === 'scalar') throw new Error('style deepObject needs a DTO, a map or an array')
    const malformed = unreadable(`must be written in style deepObject, as in ${name}[key]=value`)
    return (texts, asJson) => {
      const sent = own(texts, name)
      const isOneValue = shape.form === 'object' && sent && !entriesSent(sent) && typeof sent !== 'symbol'
      return isOneValue && !asJson?.takes(sent, shape) ? malformed : convert(shape, sent, asJson)
    }
  }
  const holdsLists = shape.form === 'object' && [...shape.properties.values(), shape.others].some(isList)
  if ((isDeep(shape) && !(location === 'query' && explode)) || (holdsLists && !explode)) {
    throw new Error(
      `style ${style} cannot carry ${shape.form === 'list' ? 'an array' : 'an object'} that holds objects or arrays; use style=deepObject in the query`,
    )
  }
  if (isSpread(styled)) return (texts, asJson) => readSpread(texts, styled, isClaimed, asJson)
  const isRepeated = explode && (location === 'query' || location === 'cookie')
  if (shape.form !== 'scalar' && isRepeated) return (texts, asJson) => convert(shape, own(texts, name), asJson)
  if (shape.form === 'scalar' && style !== 'label' && style !== 'matrix') {
    // No object inherits a text, so the usual case needs no look at whose it is.
    return (texts) => {
      const sent = texts[name]
      return typeof sent === 'string' && sent !== '' ? shape.read(sent) : convert(shape, sentUnder(texts, name, styled))
    }
  }

  const split = splitter(styled)
  return (texts, asJson) => {
    const sent = own(texts, name)
    if (plainOf(sent)) return SENT_TWICE
    // In HTTP, an empty header is a list with no items.
    if (sent === '' && shape.blank) return location === 'header' && isList(shape) ? [] : convert(shape, sent)
    const whole = wholeIn(sent, shape, asJson)
    if (whole !== undefined) return whole
    if (Array.isArray(sent) && sent.some((each) => wholeIn(each, shape, asJson) !== undefined)) return SENT_TWICE
    // A list that is sent twice is one list, as HTTP has it for headers.
    const text =
      Array.isArray(sent) && sent.every((each) => typeof each === 'string') ? sent.join(SEPARATORS[style]) : sent
    const parts = typeof text === 'string' ? split(text) : text
    // Between separators, an empty text is an item.
    return isList(shape) && typeof text === 'string' && Array.isArray(parts)
      ? parts.map((part) => (shape.item as ScalarShape).read(part))
      : convert(shape, parts, typeof text === 'string' ? undefined : asJson)
  }
}

/** A browser sends a cookie once for each path or domain that set it, the nearest first. One value takes that one. */
function sentUnder(texts: Texts, name: string, { location, shape }: Styled): unknown {
  const sent = own(texts, name)
  if (location !== 'cookie' || !Array.isArray(sent)) return sent
  const target = shape.form === 'object' ? inside(shape, name) : shape
  if (target?.form !== 'scalar') return sent
  // As the key of an object, an `any` becomes an array.
  const takesMany = target.options?.some(({ json }) => json === 'array') ?? (target !== shape && !isPlain(target))
  return takesMany ? sent : sent[0]
}

/** The value of a JSON text that holds all of the shape. Undefined for any other text, which the style may still read. */
function wholeIn(sent: unknown, shape: Shape, asJson: JsonTexts | undefined): unknown {
  if (!asJson?.takes(sent, shape)) return undefined
  const json = asJson.parse(sent, shape)
  if (typeof json === 'symbol') return json === NOT_JSON ? undefined : json
  return Array.isArray(json) === isList(shape) ? json : undefined
}

const isList = (shape: Shape | undefined): shape is ListShape => shape?.form === 'list'

function spellingOf({ name, shape, style, explode }: Styled): {
  separator: string
  isNamed: boolean
  prefix: string
  joint: string
} {
  const separator = explode && style === 'label' ? '.' : explode && style === 'matrix' ? ';' : SEPARATORS[style]
  const isNamed = style === 'matrix' && !(explode && shape.form === 'object')
  const prefix = style === 'label' ? '.' : style === 'matrix' ? `;${isNamed ? `${name}=` : ''}` : ''
  return { separator, isNamed, prefix, joint: explode && isNamed ? prefix : separator }
}

function splitter(styled: Styled): (text: string) => unknown {
  const { name, shape, location, style, explode } = styled
  const { separator, isNamed, prefix, joint } = spellingOf(styled)
  const sample =
    shape.form === 'scalar'
      ? ['a']
      : shape.form === 'list'
        ? ['a', 'b']
        : explode
          ? ['key=a', 'other=b']
          : ['key', 'a', 'other', 'b']
  const malformed = unreadable(`must be written in style ${style}, as in ${prefix}${sample.join(joint)}`)

  return (text) => {
    if (isNamed && text === `;${name}`) return shape.form === 'scalar' ? '' : undefined
    if (!text.startsWith(prefix)) return malformed
    const rest = text.slice(prefix.length)
    if (shape.form === 'scalar') return isNamed && rest.includes(prefix) ? rest.split(prefix) : rest
    if (rest === '') return undefined
    const parts = location === 'header' ? rest.split(joint).map((part) => part.trim()) : rest.split(joint)
    if (joint !== separator && parts.some((part) => part.includes(separator))) return malformed
    return shape.form === 'list' ? parts : (pairsOf(parts, explode) ?? malformed)
  }
}

/** `key=value` parts when exploded, else keys and values in turn. */
function pairsOf(parts: readonly string[], explode: boolean): Texts | symbol | undefined {
  const pairs = emptyTexts()
  let [keys, size] = [0, 0]
  for (let at = 0; at < parts.length; at += explode ? 1 : 2) {
    const part = parts[at] as string
    const equals = part.indexOf('=')
    if (explode ? equals < 0 : at + 1 === parts.length) return undefined
    const [key, value] = explode ? [part.slice(0, equals), part.slice(equals + 1)] : [part, parts[at + 1]]
    if (addText(pairs, key, value) && ++keys > mostNames((size += part.length))) {
      return unreadable(`must not have more than ${mostNames(size)} keys`)
    }
  }
  return pairs
}

/** Its keys come by themselves, as `x=1`, or after the object's own name, as `p[x]=1`. Or it comes whole, as JSON. */
function readSpread(
  texts: Texts,
  styled: Styled,
  isClaimed: (name: string) => boolean,
  asJson: JsonTexts | undefined,
): unknown {
  const { name, shape } = styled
  const { properties, others, object: dto } = shape as ObjectShape
  const sent = sentUnder(texts, name, styled)
  if (typeof sent === 'symbol') return sent
  const entries = hasOwnKeys(styled) ? entriesSent(sent) : undefined
  const object = new Branch(entries)
  for (const key of Object.keys(texts)) {
    // A field name goes along, for the decoder to refuse in the place of its wire name.
    const isOwn = properties.has(key) || (!isClaimed(key) && (others ?? (dto && isMisnamed(dto, key, styled))))
    if (key === name || !isOwn) continue
    object.set(key, object.has(key) ? SENT_TWICE : sentUnder(texts, key, styled))
  }

  const plain = entries ? plainOf(sent) : sent
  if (others ?? properties.has(name)) {
    // The text may also be the value of a key with the object's own name.
    const whole = properties.has(name) ? undefined : wholeIn(plain, shape, asJson)
    if (whole !== undefined) return object.size > 0 ? TWO_WAYS : whole
    if (plain !== undefined) object.put(name, plain)
  } else if (asJson?.takes(plain, shape)) return object.size > 0 ? TWO_WAYS : asJson.parse(plain, shape)
  else if (plain) return unreadable(`must be sent as its keys, as in ${name}[key]=value`)
  return convert(shape, plain === '' && shape.blank && object.size === 0 ? plain : object, asJson)
}

function isMisnamed({ members }: ObjectSchema, name: string, { location, shape }: Styled): boolean {
  const member = location === 'query' && members.find(({ field }) => field.name === name)
  return Boolean(member && misnamed(member, (shape as ObjectShape).properties))
}

export type Pair = readonly [name: string, text: string]

/** The reverse of `styleReader`, without escapes. A path or a header gets one pair. */
export function writeStyled(json: unknown, styled: Styled): Pair[] {
  const { name, shape, location, style, explode } = styled
  if (json === null) return [[name, '']]
  if (isSpread(styled)) {
    return Object.entries(json as object).flatMap(([key, entry]) => repeated(key, entry, shapeIn(shape, json, key)))
  }
  if (style === 'deepObject') return inBrackets(name, json, shape)
  if (explode && (location === 'query' || location === 'cookie')) return repeated(name, json, shape)
  const { prefix, joint } = spellingOf(styled)
  return [[name, prefix + partsOf(json, styled).join(joint)]]
}

/** The texts that stand between a style's separators. */
export function partsOf(json: unknown, { explode, shape }: Styled): string[] {
  const textsOf = (value: unknown, of: Shape): string[] =>
    [value].flat().map((item) => textOf(item, isList(of) ? of.item : of))
  if (!isRecord(json)) return textsOf(json, shape)
  return Object.entries(json).flatMap(([key, entry]) => {
    const text = textsOf(entry, shapeIn(shape, json, key)).join()
    return explode ? `${key}=${text}` : [key, text]
  })
}

/** Of an `either`, the member that has this kind of JSON. */
const memberFor = (json: unknown, shape: Shape): Shape =>
  (shape as ScalarShape).options?.find((option) => option.json === jsonKindOf(json))?.shape ?? shape

function shapeIn(given: Shape, json: unknown, key: string): Shape {
  const shape = memberFor(json, given)
  const { union } = shape as ObjectShape
  return inside(union?.variants.get(own(json as Texts, union.key)) ?? shape, key) ?? ANY_TEXT
}

export const textOf = (json: unknown, shape: Shape): string =>
  json === null ? '' : ((memberFor(json, shape) as ScalarShape).write ?? String)(json as Wire)

const isNested = (json: unknown): json is object => typeof json === 'object' && json !== null

function repeated(name: string, json: unknown, shape: Shape): Pair[] {
  if (!Array.isArray(json) || json.some(isNested)) return inBrackets(name, json, shape)
  return json.map((item) => [name, textOf(item, shapeIn(shape, json, '0'))])
}

function inBrackets(name: string, json: unknown, shape: Shape): Pair[] {
  if (!isNested(json)) return [[name, textOf(json, shape)]]
  return Object.entries(json).flatMap(([key, entry]) => inBrackets(`${name}[${key}]`, entry, shapeIn(shape, json, key)))
}

/** A field that travels as text: in the query, the path, a header, a cookie or a form. */
export interface Parameter extends Styled {
  readonly member: Member
}

export interface ParameterReader extends Parameter {
  readonly read: ReadTexts
}

export function parameterOf(member: Member, fallback: Location, codec: Codec): Parameter {
  return member.field.blaming('schema', () => {
    const { location, style, explode } = placementOf(schemaOf(member.field), fallback)
    if ((location === 'header' || location === 'cookie') && !/^[\w!#$%&'*+.^`|~-]+$/.test(member.wire)) {
      throw new Error(`"${member.wire}" cannot be the name of a ${location}`)
    }
    const name = location === 'header' ? member.wire.toLowerCase() : member.wire
    if (innermost(extrasOf(member.node).type).kind === 'file') {
      throw new Error('a file can travel only in a multipart body, and a stream only as a raw one')
    }
    const written = shapeOf(member.node, member.layout, codec, location === 'query')
    // The router gives a blank for a segment that is missing, as in `/users/`.
    const shape = location === 'path' ? { ...written, blank: undefined } : written
    // Spread out, a map of objects would take every stray name for one of them.
    const needsBrackets = shape.form === 'object' && !shape.object && style === 'form' && explode && isDeep(shape)
    return {
      member,
      name,
      location,
      style: needsBrackets && location === 'query' ? 'deepObject' : style,
      explode,
      shape,
    }
  })
}

/** The parameters for a method other than GET. No browser form sends that query, so `?tenant=` is judged as `''`. */
export function withBlanksJudged(parameters: readonly Parameter[], codec: Codec): ParameterReader[] {
  return withReaders(
    parameters.map((parameter) => {
      const { node, layout, field } = parameter.member
      const staysAsItIs = parameter.location !== 'query' || field.reading.byGo
      return staysAsItIs ? parameter : { ...parameter, shape: shapeOf(node, layout, codec, false) }
    }),
  )
}

/** Gives each parameter its reader. Throws when two share a name in one place. `beside`: a form's other names. */
export function withReaders(
  parameters: readonly Parameter[],
  beside: ReadonlySet<string> = new Set(),
): ParameterReader[] {
  const owners = new Map<string, Member>()
  return parameters.map((parameter) =>
    parameter.member.field.blaming('schema', () => {
      const { location, name, member } = parameter
      for (const sent of new Set([name, ...namesOf(parameter), ...(takesAnyName(parameter) ? ['(any other)'] : [])])) {
        const owner = owners.get(`${location} ${sent}`)
        if (owner) throw new Error(`the wire name ${sent} is taken by field ${owner.field.name}`)
        owners.set(`${location} ${sent}`, member)
      }
      return {
        ...parameter,
        read: styleReader(parameter, (sent) => owners.has(`${location} ${sent}`) || beside.has(sent)),
      }
    }),
  )
}
