import { Descriptor } from '../descriptor/descriptors.js'
import { eachSchema, type JsonSchema } from './json-schema.js'

const JSON_TYPES = ['string', 'number', 'integer', 'boolean', 'array', 'object', 'null']

/** Throws on a TypeBox schema that does not describe JSON by itself. */
export function checkTypeBox(typebox: JsonSchema): void {
  const ids = new Set<unknown>()
  const references: string[] = []
  eachSchema(typebox, (schema) => {
    if (schema instanceof Descriptor) {
      throw new Error('a DTO cannot stand inside a TypeBox schema; use slice(), map(), ptr() or union()')
    }
    const stray = [schema.type ?? []].flat().find((type: string) => !JSON_TYPES.includes(type))
    if (stray !== undefined) throw new Error(`the TypeBox type ${stray} is not JSON`)
    ids.add(schema.$id)
    if (typeof schema.$ref === 'string') references.push(schema.$ref)
  })
  const outside = references.find((target) => !target.startsWith('#') && !ids.has(target))
  if (outside) throw new Error(`the reference to ${outside} leaves the TypeBox schema; put that schema in its place`)
}
