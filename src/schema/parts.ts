import type { Parent } from '../model/memo.js'
import { compositeOf } from '../model/type.js'
import { extrasOf, type Node } from '../tags/schema-extras.js'
import { pickedBy } from './either-schema.js'
import type { SchemaBuilder } from './schema-builder.js'
import type { Member, ObjectSchema } from './struct-schema.js'

/** What describes the parts of one JSON value. */
export interface Parts {
  /** For an array or a map. */
  readonly item?: Node
  /** For a DTO, or the variant that the value picks. */
  readonly object?: ObjectSchema
  /** All that it could have picked. */
  readonly candidates?: readonly ObjectSchema[]
}

/** One step of walking a value beside its schema. `read` gives a member's value, by default under its wire name. */
export function partsOf(
  schemas: SchemaBuilder,
  { node, layout }: Pick<Member, 'node' | 'layout'>,
  value: unknown,
  read = ({ wire }: Member): unknown => (value as Parent | undefined)?.[wire],
): Parts {
  const descriptor = compositeOf(extrasOf(node).type)
  if (!descriptor) return { item: extrasOf(node).item }
  const schema = schemas.composite(descriptor, layout)
  switch (schema.is) {
    case 'struct':
      return { object: schema }
    case 'union':
      return {
        object: schema.variants.find(({ name, tag }) => read(tag) === name)?.object,
        candidates: schema.variants.map(({ object }) => object),
      }
    case 'either': {
      const [choice, second] = pickedBy(value, schema, 'input')
      if (choice && !second) return partsOf(schemas, { node: choice.leaf, layout }, value, read)
      const candidates = schema.choices.flatMap(({ objects }) => objects)
      const items = schema.choices.flatMap(({ leaf }) => extrasOf(leaf).item ?? [])
      return candidates.length > 0 ? { candidates } : { item: items[0], candidates }
    }
  }
}
