// Where in an element each field of a DTO is found.
import type { ParsedField } from '../../tags/parsed-dto.js'
import { xmlOf } from '../../tags/wire-name.js'
import { localName, type XmlTag } from '../../tags/xml-tag.js'
import type { ObjectShape, Shape } from '../../text/text-shape.js'
import { walk } from '../../util/walk.js'
import { XSI } from './xml.js'

export interface XmlPlace {
  readonly key: string
  /** Local names, an attribute's after `@`. None for the element's own text. */
  readonly steps: readonly string[]
  /** An attribute's name where the tag writes it with a prefix, as in `i:type`. That very name is always found. */
  readonly prefixed?: string
  /** That of the last step. Without one, any will do that no other field asks for. */
  readonly namespace?: string
  /** Undefined where every namespace fits. */
  readonly fits?: (namespace: string) => boolean
}

/** An attribute such as `xsi:type` speaks of the element, and is not its `type`. */
export function attributeStep(name: string, namespace: string | undefined): string {
  return `@${namespace === XSI || name.startsWith('xsi:') ? 'xsi:' : ''}${localName(name)}`
}

/** The tag by which a DTO's `_` names its element. */
export function elementTag(shape: Shape): XmlTag | undefined {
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

export const placesOf = (shape: ObjectShape): XmlPlace[] => placesByShape.get(shape) ?? []

/** Finds the places in all that a shape holds. Throws when the tags put two fields in one, or one inside the other. */
export function checkPlaces(root: Shape): void {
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
