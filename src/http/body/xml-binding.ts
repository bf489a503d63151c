// Binds parsed XML to a shape as encoding/xml would, and gives what JSON would have carried.
import { setOwn } from '../../descriptor/records.js'
import { remember } from '../../descriptor/remember.js'
import { xmlOf } from '../../tags/wire-name.js'
import { localName } from '../../tags/xml-tag.js'
import { unreadable } from '../../types/scalar.js'
import { ANY_OBJECT, PROTOTYPE_KEY, convert } from '../parameters/convert.js'
import { SENT_TWICE } from '../parameters/nested-names.js'
import { ANY_TEXT, isPlain, type ObjectShape, type Shape } from '../parameters/text-shape.js'
import { elementsIn, type XmlBody, type XmlElement } from './xml.js'

const NOT_TEXT = unreadable('must hold only text, and no elements')

/** An element's children and attributes by local name. An attribute's starts with `@`, as no element's can. */
type Contents = Map<string, (XmlElement | string)[]>

/** Where a property is found: the steps through `Contents`, or none for the element's own text. */
type Places = ReadonlyMap<string, readonly string[]>

function contentsOf(element: XmlElement): Contents {
  const contents: Contents = new Map()
  for (const name in element.attributes) {
    if (/^(?:xmlns$|xmlns:|xsi:)/.test(name)) continue
    remember(contents, `@${localName(name)}`, () => []).push(element.attributes[name] as string)
  }
  for (const child of elementsIn(element)) remember(contents, localName(child.name), () => []).push(child)
  return contents
}

function ownText(element: XmlElement): string {
  let text = ''
  for (const child of element.children) if (child.type === 'text') text += (child as unknown as XmlElement).text
  return text
}

/** The name that a DTO's `_` gives its element. */
function elementName(shape: Shape): string | undefined {
  if (shape.form === 'list') return elementName(shape.item)
  return shape.form === 'object' ? xmlOf(shape.object?.parsed.self)?.path[0] : undefined
}

/** Throws when two fields are read from one place. */
function placesOf({ properties, object }: ObjectShape): Places {
  const owners = new Map<string, string>()
  const places = [...properties].map(([key, shape]): [string, string[]] => {
    const field = object?.members.find((member) => member.key === key)?.field
    const { place, path = [] } = xmlOf(field) ?? {}
    const names = (path.length > 0 ? path : [elementName(shape) ?? key]).map(localName)
    const steps = place === 'text' ? [] : place === 'attribute' ? [`@${names[0]}`] : names
    const owner = owners.get(steps.join('>'))
    if (field && place && owner) throw field.error('xml', `its place in the XML is taken by field ${owner}`)
    owners.set(steps.join('>'), field?.name ?? key)
    return [key, steps]
  })
  return new Map(places)
}

export function xmlBinder(rootShape: Shape): (body: XmlBody) => unknown {
  const places = new Map<ObjectShape, Places>()
  ;(function plan(shape: Shape | undefined): void {
    if (shape?.form === 'list') plan(shape.item)
    if (shape?.form !== 'object' || places.has(shape)) return
    places.set(shape, placesOf(shape))
    ;[...shape.properties.values(), shape.others, ...(shape.union?.variants.values() ?? [])].forEach(plan)
  })(rootShape)

  /** The value of one element or attribute. An array's items are the element's children. */
  function bindOne(shape: Shape, node: XmlElement | string): unknown {
    if (typeof node === 'string') {
      return convert(shape, shape.form === 'scalar' && shape.isVerbatim ? node : node.trim())
    }
    if (node.attributes['xsi:nil'] === 'true') return undefined
    if (shape.form === 'object') return bindObject(shape, node)
    const children = elementsIn(node)
    if (shape.form === 'list') return bindAll(shape, children) ?? (ownText(node).trim() || [])
    if (children.length === 0) return bindOne(shape, ownText(node))
    return isPlain(shape) ? NOT_TEXT : bindObject(ANY_OBJECT, node)
  }

  /** The value of all that was found in one place. */
  function bindAll(shape: Shape, found: readonly (XmlElement | string)[]): unknown {
    if (found.length === 0) return undefined
    if (shape.form !== 'list' && found.length === 1) return bindOne(shape, found[0] as XmlElement)
    if (shape.form === 'object' || isPlain(shape)) return SENT_TWICE
    const item = shape.form === 'list' ? shape.item : shape
    return found.map((node) => bindOne(item, node)).filter((value) => value !== undefined)
  }

  function bindObject(shape: ObjectShape, element: XmlElement): unknown {
    const contents = contentsOf(element)
    const find = (steps: readonly string[]): (XmlElement | string)[] =>
      steps
        .slice(1)
        .reduce(
          (found, step) =>
            found.flatMap((node) => elementsIn(node as XmlElement).filter(({ name }) => localName(name) === step)),
          steps[0] === undefined ? [ownText(element)] : (contents.get(steps[0]) ?? []),
        )

    const { union } = shape
    if (union) {
      const keyIn = (variant: ObjectShape): unknown =>
        bindAll(ANY_TEXT, find(places.get(variant)?.get(union.key) ?? []))
      const [, chosen] = [...union.variants].find(([name, variant]) => keyIn(variant) === name) ?? []
      return chosen
        ? bindObject(chosen, element)
        : { [union.key]: keyIn([...union.variants.values()][0] as ObjectShape) }
    }

    const object: Record<string, unknown> = {}
    const own = places.get(shape) ?? new Map<string, string[]>()
    for (const [key, steps] of own) {
      const value = bindAll(shape.properties.get(key) as Shape, find(steps))
      if (value !== undefined) setOwn(object, key, value)
    }
    if (!shape.others && shape.object?.node.additionalProperties === undefined) return object

    for (const [first] of own.values()) contents.delete(first ?? '')
    for (const [name, found] of contents) {
      const bare = name.replace('@', '')
      if (bare === '__proto__') return PROTOTYPE_KEY
      // Under the JSON name of a field that is read from elsewhere, it would pass for that field.
      const key = shape.properties.has(bare) || Object.hasOwn(object, bare) ? `<${name}>` : bare
      const value = bindAll(shape.others ?? ANY_TEXT, found)
      if (value !== undefined) setOwn(object, key, value)
    }
    return object
  }

  const rootName = rootShape.form === 'object' ? elementName(rootShape) : undefined
  const otherRoot = unreadable(`must have the root element <${rootName}>`)
  return ({ root }) =>
    rootName && localName(root.name) !== localName(rootName) ? otherRoot : (bindOne(rootShape, root) ?? null)
}
