// Parses an XML body, and binds it to a DTO.
import type * as Library from '@rgrove/parse-xml'
import { MOST_XML_BYTES, mostNames } from '../../codec/allowance.js'
import { tooDeep } from '../../codec/decoding.js'
import type { JsonKind } from '../../model/either.js'
import type { ParsedField } from '../../tags/parsed-dto.js'
import { xmlOf } from '../../tags/wire-name.js'
import { localName, type XmlTag } from '../../tags/xml-tag.js'
import { ANY_OBJECT, PROTOTYPE_KEY, convert, objectsWith } from '../../text/convert.js'
import { SENT_TWICE } from '../../text/nested-names.js'
import { ANY_TEXT, isPlain, type ObjectShape, type ScalarShape, type Shape } from '../../text/text-shape.js'
import { BodyError } from '../../text/texts.js'
import { unreadable } from '../../types/scalar.js'
import { setOwn } from '../../util/records.js'
import { remember } from '../../util/remember.js'
import { walk } from '../../util/walk.js'
import { decodeDocument, encodingNamed } from './charset.js'

export type XmlElement = Library.XmlElement

/** Tells our own parse from that of a parser that the app has added. */
export class XmlBody {
  constructor(readonly root: XmlElement) {}
}

export function elementsIn({ children }: XmlElement): XmlElement[] {
  return children.filter((child): child is XmlElement => child.type === 'element')
}

/** The namespace of an element's name, or of one of its attributes'. Empty for none. */
export function namespaceOf(element: XmlElement, attribute?: string): string {
  const name = attribute ?? element.name
  const prefix = name.slice(0, Math.max(0, name.indexOf(':')))
  if (prefix === 'xml') return 'http://www.w3.org/XML/1998/namespace'
  if (attribute && !prefix) return ''
  const declaration = prefix ? `xmlns:${prefix}` : 'xmlns'
  for (let at: Library.XmlNode | null = element; at?.type === 'element'; at = at.parent) {
    const uri = (at as XmlElement).attributes[declaration]
    if (uri !== undefined) return uri
  }
  // As in Go's encoding/xml, a prefix that nothing declares is its own namespace.
  return prefix
}

export const XSI = 'http://www.w3.org/2001/XMLSchema-instance'

/** Whether the element says that it has no value. Many clients write `xsi:` without declaring it. */
export function isNil(element: XmlElement): boolean {
  for (const name in element.attributes) {
    if (!name.endsWith(':nil') || ![XSI, 'xsi'].includes(namespaceOf(element, name))) continue
    if (['true', '1'].includes((element.attributes[name] as string).trim())) return true
  }
  return false
}

// eslint-disable-next-line @typescript-eslint/no-require-imports -- only an app that takes XML loads it
const load = (): typeof Library => require('@rgrove/parse-xml')

/** A declaration that can be read as ASCII is not in UTF-16, whatever it says. */
function encodingInside(bytes: Buffer): string | undefined {
  const label = /^<\?xml[^>]*?\sencoding\s*=\s*["']([\w.-]+)/.exec(bytes.toString('latin1', 0, 200))?.[1]
  return label === undefined || /^utf-?16/i.test(label) ? undefined : encodingNamed(label)
}

function isDeeper(element: XmlElement, levels: number): boolean {
  return element.children.some(
    (child) => child.type === 'element' && (levels <= 1 || isDeeper(child as XmlElement, levels - 1)),
  )
}

/** By its name, as under jest an error may be of another realm's class. */
function isStackOverflow(error: unknown): boolean {
  const { name, message = '' } = (error ?? {}) as Partial<Error>
  return name === 'RangeError' && message.includes('call stack')
}

/** The parser takes some 400 bytes for each `<a/>`. */
function checkSize(bytes: Buffer): void {
  if (bytes.length > MOST_XML_BYTES) throw new BodyError(413, `must not be more than ${MOST_XML_BYTES} bytes of XML`)
  const most = mostNames(bytes.length)
  if (bytes.length <= 4 * most) return
  let elements = 0
  for (let at = 0; at < bytes.length; at++) if (bytes[at] === 0x3c && bytes[at + 1] !== 0x2f) elements++
  if (elements > most) throw new BodyError(413, `must not have more than ${most} elements`)
}

/** Throws a BodyError. The parser knows only XML's own five entities, and reads no DTD. */
export function parseXml(bytes: Buffer, charset: string | undefined, maxDepth: number): XmlBody {
  checkSize(bytes)
  const encoding = charset ? encodingNamed(charset) : encodingInside(bytes)
  const text = decodeDocument(bytes, encoding)
    // Templates often leave a line break before the declaration, and encoding/xml lets them.
    .replace(/^\s+(?=<\?xml\s)/, '')
    // The parser would copy the whole text for each of these.
    .replace(/\r\n?/g, '\n')
  const deep = (): BodyError => new BodyError(400, tooDeep(maxDepth))
  const doctype = (): BodyError => new BodyError(400, 'must not have a DOCTYPE')
  let document: Library.XmlDocument
  try {
    document = load().parseXml(text, { preserveDocumentType: true })
  } catch (error) {
    // The parser is recursive.
    if (isStackOverflow(error)) throw deep()
    if (!(error instanceof load().XmlError)) throw error
    if (text.includes('<!DOCTYPE')) throw doctype()
    // The rest of the parser's message quotes the text.
    const hint = /entity|reference/i.test(error.message.slice(0, 25)) ? '; write & as &amp;' : ''
    throw new BodyError(
      400,
      `must be well-formed XML, and stops being so at line ${error.line}, column ${error.column}${hint}`,
    )
  }
  if (document.children.some(({ type }) => type === 'doctype')) throw doctype()
  const root = document.root as XmlElement
  // The last level of elements holds the plain values.
  if (isDeeper(root, maxDepth + 1)) throw deep()
  return new XmlBody(root)
}

// Binds parsed XML to a shape as encoding/xml would, and gives what JSON would have carried.

export interface XmlPlace {
  readonly key: string
  /** Local names, an attribute's after `@`. None for the element's own text. */
  readonly steps: readonly string[]
  /** An attribute's name where the tag writes it with a prefix, as in `i:type`. That very name is always found. */
  readonly prefixed?: string
  /** The namespace of the last step. Without one, any namespace fits that no other field asks for. */
  readonly namespace?: string
  /** Undefined where every namespace fits. */
  readonly fits?: (namespace: string) => boolean
}

/** An attribute such as `xsi:type` speaks of the element, and is not its `type`. */
function attributeStep(name: string, namespace: string | undefined): string {
  return `@${namespace === XSI || name.startsWith('xsi:') ? 'xsi:' : ''}${localName(name)}`
}

/** The tag by which a DTO's `_` names its element. */
function elementTag(shape: Shape): XmlTag | undefined {
  if (shape.form === 'list') return elementTag(shape.item)
  const tag = shape.form === 'object' ? xmlOf(shape.object?.parsed.self) : undefined
  return tag?.path[0] ? tag : undefined
}

function placeOf(key: string, shape: Shape, field: ParsedField | undefined): XmlPlace & { isTagged: boolean } {
  const own = xmlOf(field)
  const naming = own?.path[0] ? own : elementTag(shape)
  const path = naming?.path ?? [key]
  const isAttribute = own?.place === 'attribute'
  const stepOf = (name: string): string => (isAttribute ? attributeStep(name, naming?.namespace) : localName(name))
  const steps = own?.place === 'text' ? [] : path.map(stepOf)
  const prefixed = isAttribute && path[0]?.includes(':') ? path[0] : undefined
  return { key, steps, prefixed, namespace: naming?.namespace, isTagged: Boolean(own ?? naming) }
}

const isAlike = (a: XmlPlace, b: XmlPlace): boolean => a.steps.join('>') === b.steps.join('>')
const liesIn = (a: XmlPlace, b: XmlPlace): boolean => a.steps.join('>').startsWith(`${b.steps.join('>')}>`)

const placesByShape = new WeakMap<ObjectShape, XmlPlace[]>()

const placesOf = (shape: ObjectShape): XmlPlace[] => placesByShape.get(shape) ?? []

/** Finds the places in all that a shape holds. Throws when the tags put two fields in one, or one inside the other. */
function checkPlaces(root: Shape): void {
  const found = new Map<ObjectShape, XmlPlace[]>()
  const eithers = new Set<Shape>()
  walk<Shape | undefined>(root, (shape) => {
    if (shape?.form === 'list') return [shape.item]
    if (shape?.form === 'scalar' && shape.options && !eithers.has(shape) && eithers.add(shape)) {
      return shape.options.map((option) => option.shape)
    }
    if (shape?.form !== 'object' || placesByShape.has(shape) || found.has(shape)) return []
    found.set(shape, shape.union ? [] : findPlaces(shape))
    return [...shape.properties.values(), shape.others, ...(shape.union?.variants.values() ?? [])]
  })
  for (const [shape, places] of found) placesByShape.set(shape, places)
}

function findPlaces({ properties, object }: ObjectShape): XmlPlace[] {
  const fields = new Map(object?.members.map(({ key, field }) => [key, field]))
  const places = [...properties].map(([key, shape]) => placeOf(key, shape, fields.get(key)))
  return places.map((place, index) => {
    const owner = places
      .slice(0, index)
      .filter((other) => place.isTagged || other.isTagged)
      .find((other) =>
        isAlike(place, other) ? place.namespace === other.namespace : liesIn(place, other) || liesIn(other, place),
      )
    const field = fields.get(place.key)
    if (field && owner) {
      throw field.error('xml', `its place in the XML is taken by field ${fields.get(owner.key)?.name}`)
    }
    if (place.namespace) return { ...place, fits: (namespace) => namespace === place.namespace }
    const taken = places.filter((other) => other.namespace && isAlike(place, other)).map((other) => other.namespace)
    return taken.length > 0 ? { ...place, fits: (namespace) => !taken.includes(namespace) } : place
  })
}

const NOT_TEXT = unreadable('must hold only text, and no elements')
const NOT_ELEMENTS = unreadable('must hold elements, and not only text')

/** A child element, or the name of an attribute. */
type Content = XmlElement | string

/** An element's contents, by the step that leads to them. */
function contentsOf(element: XmlElement): Map<string, Content[]> {
  const contents = new Map<string, Content[]>()
  for (const name in element.attributes) {
    if (/^xmlns(?::|$)/.test(name)) continue
    remember(contents, attributeStep(name, namespaceOf(element, name)), () => []).push(name)
  }
  for (const child of elementsIn(element)) remember(contents, localName(child.name), () => []).push(child)
  return contents
}

function contentsAt(place: XmlPlace, element: XmlElement, contents: Map<string, Content[]>): Content[] {
  const { steps, prefixed, fits } = place
  let found = contents.get(steps[0] as string) ?? (prefixed && prefixed in element.attributes ? [prefixed] : [])
  for (const step of steps.slice(1)) {
    found = found.flatMap((node) => elementsIn(node as XmlElement).filter(({ name }) => localName(name) === step))
  }
  if (!fits) return found
  return found.filter((node) => fits(typeof node === 'string' ? namespaceOf(element, node) : namespaceOf(node)))
}

function ownText(element: XmlElement): string {
  let text = ''
  for (const child of element.children) if (child.type === 'text') text += (child as unknown as XmlElement).text
  return text
}

export function xmlBinder(rootShape: Shape): (body: XmlBody) => unknown {
  checkPlaces(rootShape)

  /** The value of one element or attribute. An array's items are the element's children. */
  function bindOne(shape: Shape, node: XmlElement | string): unknown {
    if (typeof node === 'string') {
      return convert(shape, shape.form === 'scalar' && shape.isVerbatim ? node : node.trim())
    }
    if (isNil(node)) return undefined
    if (shape.form === 'object') return bindObject(shape, node)
    if (shape.form === 'scalar' && shape.options) return bindEither(shape, node, (list) => bindOne(list, node))
    const children = elementsIn(node)
    if (shape.form === 'list') return bindAll(shape, children) ?? (ownText(node).trim() || [])
    if (children.length === 0) return bindOne(shape, ownText(node))
    return isPlain(shape) ? NOT_TEXT : bindObject(ANY_OBJECT, node)
  }

  /** The value of all that was found in one place. */
  function bindAll(shape: Shape, found: readonly (XmlElement | string)[]): unknown {
    if (found.length === 0) return undefined
    if (shape.form === 'scalar' && shape.options) {
      const asList = (list: Shape | undefined): unknown => (list ? bindAll(list, found) : SENT_TWICE)
      const [first] = found as [XmlElement | string]
      if (found.length > 1) return asList(shape.options.find(({ json }) => json === 'array')?.shape)
      if (typeof first !== 'string' && !isNil(first)) return bindEither(shape, first, asList)
    }
    if (shape.form !== 'list' && found.length === 1) return bindOne(shape, found[0] as XmlElement)
    if (shape.form === 'object' || isPlain(shape)) return SENT_TWICE
    const item = shape.form === 'list' ? shape.item : shape
    return found.map((node) => bindOne(item, node)).filter((value) => value !== undefined)
  }

  /** An element with contents is an object, and one with only text a plain value. Failing such a member, it is in an array. */
  function bindEither(shape: ScalarShape, element: XmlElement, asList: (list: Shape) => unknown): unknown {
    const { options = [] } = shape
    const contents = contentsOf(element)
    const having = (...kinds: JsonKind[]): Shape | undefined => options.find(({ json }) => kinds.includes(json))?.shape
    const isText = contents.size === 0 || (!having('object', 'array') && elementsIn(element).length === 0)
    if (isText && having('string', 'number', 'boolean')) return bindOne(shape, ownText(element))
    const list = having('array')
    if (!having('object') || (list && isText && ownText(element).trim())) return list ? asList(list) : NOT_TEXT

    const isThere = (key: string, candidate: ObjectShape): boolean =>
      [candidate, ...(candidate.union?.variants.values() ?? [])]
        .flatMap(placesOf)
        .some(
          (place) =>
            place.key === key &&
            (place.steps.length > 0 ? contentsAt(place, element, contents).length > 0 : ownText(element).trim()),
        )
    const picked = objectsWith(options, (key, candidate) => isThere(key, candidate as ObjectShape))
    // Otherwise the decoder refuses it, for the keys that it has or lacks.
    return picked.length === 1
      ? bindOne(picked[0]?.shape as Shape, element)
      : Object.fromEntries(picked.map(({ keys }) => [keys[0], '']))
  }

  function bindObject(shape: ObjectShape, element: XmlElement): unknown {
    const contents = contentsOf(element)
    const valued = (found: readonly Content[]): (XmlElement | string)[] =>
      found.map((node) => (typeof node === 'string' ? (element.attributes[node] as string) : node))
    const find = (place: XmlPlace): (XmlElement | string)[] =>
      place.steps.length > 0 ? valued(contentsAt(place, element, contents)) : [ownText(element)]

    const { union } = shape
    if (union) {
      const keyIn = (variant: ObjectShape): unknown =>
        bindAll(ANY_TEXT, find(placesOf(variant).find(({ key }) => key === union.key) as XmlPlace))
      const [, chosen] = [...union.variants].find(([name, variant]) => keyIn(variant) === name) ?? []
      return chosen
        ? bindObject(chosen, element)
        : { [union.key]: keyIn([...union.variants.values()][0] as ObjectShape) }
    }

    const object: Record<string, unknown> = {}
    const own = placesOf(shape)
    if (contents.size === 0 && own.every(({ steps }) => steps.length > 0) && ownText(element).trim()) {
      return NOT_ELEMENTS
    }
    for (const place of own) {
      const { key } = place
      const value = bindAll(shape.properties.get(key) as Shape, find(place))
      if (value !== undefined) setOwn(object, key, value)
    }
    if (!shape.others && shape.object && shape.object.node.additionalProperties === undefined) return object

    for (const place of own) {
      const [step = ''] = place.steps
      // What stands there in another namespace is still unknown.
      const read = place.fits && place.steps.length === 1 && new Set(contentsAt(place, element, contents))
      contents.set(step, read ? (contents.get(step) ?? []).filter((node) => !read.has(node)) : [])
    }
    for (const [name, found] of contents) {
      if (name.startsWith('@xsi:')) continue
      const bare = name.replace('@', '')
      if (bare === '__proto__') return PROTOTYPE_KEY
      // Under the JSON name of a field that is read from elsewhere, it would pass for that field.
      const key = shape.properties.has(bare) || Object.hasOwn(object, bare) ? `<${name}>` : bare
      const value = bindAll(shape.others ?? ANY_TEXT, valued(found))
      if (value !== undefined) setOwn(object, key, value)
    }
    return object
  }

  const { path: [name] = [], namespace } = (rootShape.form === 'object' && elementTag(rootShape)) || {}
  const otherRoot = unreadable(`must have the root element <${name}${namespace ? ` xmlns="${namespace}"` : ''}>`)
  const isOther = (root: XmlElement): boolean =>
    (name !== undefined && localName(root.name) !== localName(name)) ||
    (namespace !== undefined && namespaceOf(root) !== namespace)
  return ({ root }) => (isOther(root) ? otherRoot : (bindOne(rootShape, root) ?? null))
}
