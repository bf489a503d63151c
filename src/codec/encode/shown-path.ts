// A path as a 500 may show it. A map's key is data, such as a session's token.
import type { Parent } from '../../model/memo.js'
import { typeboxOf } from '../../model/type.js'
import { partsOf } from '../../schema/parts.js'
import type { SchemaBuilder } from '../../schema/schema-builder.js'
import type { Member, ObjectSchema } from '../../schema/struct-schema.js'
import { extrasOf, isNode, type Node } from '../../tags/schema-extras.js'
import type { Path } from '../decoding.js'
import { SOME_KEY } from './mismatch.js'

/** The names that a TypeBox schema gives to properties, at any depth. */
function namesIn(schema: object): Set<string> {
  const [names, parts] = [new Set<string>(), new Set([schema as Parent])]
  for (const part of parts) {
    for (const name of Object.keys(part.properties ?? {})) names.add(name)
    for (const inner of Object.values(part)) if (typeof inner === 'object' && inner) parts.add(inner as Parent)
  }
  return names
}

/** Keeps the indexes and the declared names of a path into `json`, and has `SOME_KEY` for each other step. */
export function shownPath(schemas: SchemaBuilder, root: Node | ObjectSchema, json: unknown, path: Path): Path {
  let place: Pick<Member, 'node' | 'layout'> | undefined = isNode(root) ? { node: root, layout: 'json' } : undefined
  let names: Set<string> | undefined
  let value = json
  return path.map((step, index) => {
    const holder = value
    value = (holder as Parent | null | undefined)?.[step]
    const typebox = place && typeboxOf(extrasOf(place.node).type)
    if (typebox) [place, names] = [undefined, namesIn(typebox)]
    const { item, object } = place
      ? partsOf(schemas, place, holder)
      : index === 0 && !isNode(root)
        ? { object: root }
        : {}
    const member = object?.members.find(({ key }) => key === step)
    place = member ?? (item && { node: item, layout: 'json' })
    if (Array.isArray(holder)) return Number(step)
    return (member ?? names?.has(String(step))) ? step : SOME_KEY
  })
}
