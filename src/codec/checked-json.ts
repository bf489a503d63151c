// A request's JSON once it has passed: with defaults and transforms, and without the keys that the decoder drops.
import { bare } from '../model/type.js'
import type { Parent } from '../model/zero.js'
import { pickedBy } from '../schema/either-schema.js'
import { partsOf, type SchemaBuilder } from '../schema/schema-builder.js'
import { dependenciesOn, goesIn, isDemanded, isReadAsInGo, type ObjectSchema } from '../schema/struct-schema.js'
import { extrasOf, type Node } from '../tags/schema-extras.js'
import { isRecord, own, setOwn } from '../util/records.js'
import { keysInAnyCase } from './decode/object-checks.js'

/** Go finds `NAME` for the key `name`. */
function withExactKeys(sent: unknown, { members }: ObjectSchema): Parent {
  const inAnyCase = members.filter(({ node }) => isReadAsInGo(node)).map(({ key }) => key)
  const declared = members.map(({ key }) => key)
  return isRecord(sent) ? keysInAnyCase(inAnyCase, declared)(sent) : {}
}

/**
 * `held` is what the decoder made of `sent`, before any type's own `decode`. Only what a transform
 * may have changed is written anew, as a Date would lose the offset and the microseconds that were sent.
 */
export function checkedJson(schemas: SchemaBuilder, root: Node, rootSent: unknown, rootHeld: unknown): unknown {
  function ofValue(node: Node, sent: unknown, held: unknown, isInTransformed: boolean): unknown {
    if (held === null || held === undefined) return null
    const { type: declared, transforms } = extrasOf(node)
    const [type, isTransformed] = [bare(declared), isInTransformed || transforms !== undefined]
    if (type.is === 'foreign' || (type.is === 'scalar' && type.kind === 'any')) return held
    if (type.is === 'scalar') {
      // Go reads null as the zero, which the JSON Schema wants written out.
      const isChanged = isTransformed || sent === null || sent === undefined
      return isChanged ? (type.scalar.write(held) ?? type.scalar.zeroOnWire ?? sent ?? null) : sent
    }

    const schema = type.is === 'either' ? schemas.composite(type.descriptor, 'json') : undefined
    if (schema?.is === 'either') {
      const [choice] = pickedBy(sent ?? held, schema, 'input')
      return choice ? ofValue(choice.leaf, sent, held, isTransformed) : sent
    }
    const { item, object } = partsOf(schemas, { node, layout: 'json' }, sent, ({ field }) =>
      own(held as Parent, field.name),
    )
    if (object) return ofObject(object, withExactKeys(sent, object), held as Parent, isTransformed)
    if (!item) return sent
    const ofItem = (each: unknown, key: string | number): unknown =>
      ofValue(item, (sent as Parent | null | undefined)?.[key], each, isTransformed)
    if (Array.isArray(held)) return held.map(ofItem)
    return Object.fromEntries(Object.entries(held).map(([key, each]) => [key, ofItem(each, key)]))
  }

  function ofObject(object: ObjectSchema, sent: Parent, held: Parent, isTransformed: boolean): Parent {
    const json: Record<string, unknown> = {}
    const dependencies = dependenciesOn(object, 'input')
    for (const member of object.members) {
      const { key, node, field } = member
      const [given, value] = [own(sent, key), own(held, field.name)]
      const isAbsent = given === undefined || (given === null && isReadAsInGo(node))
      const source: unknown = isAbsent && node.default !== undefined ? node.default : given
      if (!goesIn(member, 'input') || value === undefined || (source === undefined && !isTransformed)) continue
      // To a rule such as `required_with`, the `[]` that Go makes of null is not a `[]` that was sent.
      const isNeeded = isDemanded(object, member) || dependencies.some(([, needed]) => needed === member)
      if (source === null && value !== null && !isNeeded) continue
      setOwn(json, key, ofValue(node, source, value, isTransformed))
    }
    // A default asks for no other field. Once written, it would count as sent, and fail the next check.
    for (let before = -1; before !== (before = Object.keys(json).length);) {
      for (const [trigger, needed] of dependencies) {
        if (own(sent, trigger.key) === undefined && !Object.hasOwn(json, needed.key)) delete json[trigger.key]
      }
    }
    if (!object.node.additionalProperties) return json
    const names = new Set(object.parsed.fields.map(({ name }) => name))
    for (const [key, value] of Object.entries(held)) if (!names.has(key)) setOwn(json, key, value)
    return json
  }

  return ofValue(root, rootSent, rootHeld, false)
}
