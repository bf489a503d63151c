import type { ErrorEntry } from '../codec/decoding.js'
import type { Parent } from '../model/zero.js'
import { keysOfPointer } from '../schema/json-schema.js'
import { partsOf, type SchemaBuilder } from '../schema/schema-builder.js'
import type { Member } from '../schema/struct-schema.js'
import type { ParsedField } from '../tags/parsed-dto.js'
import type { RoutePlan } from './route-plan.js'

/** The field that an error is about; for an item or a key, the field that holds it. `body` tells a union's variant. */
export function fieldOfEntry(
  entry: ErrorEntry,
  plan: RoutePlan,
  body: unknown,
  schemas: SchemaBuilder,
): ParsedField | undefined {
  const keys = keysOfPointer(entry.path)

  function follow(
    from: Pick<Member, 'node' | 'layout'> & Partial<Member>,
    at: number,
    sent: unknown,
  ): ParsedField | undefined {
    const key = keys[at]
    // An error that a handler throws finds the body under field names.
    const sentAs = (...names: string[]): unknown =>
      names.map((name) => (sent as Parent | undefined)?.[name]).find((value) => value !== undefined)
    const {
      item,
      object,
      candidates = [],
    } = partsOf(schemas, from, sent, ({ wire, field }) => sentAs(wire, field.name))
    const objects = object ? [object, ...candidates] : candidates
    if (key === undefined || !(item ?? objects[0])) return from.field
    if (item) return follow({ ...from, node: item }, at + 1, sentAs(key))
    const member = objects.flatMap(({ members }) => members).find(({ wire }) => wire === key)
    return member && follow(member, at + 1, sentAs(key, member.field.name))
  }

  if (entry.in !== 'body') {
    const sought = entry.in === 'header' ? keys[0]?.toLowerCase() : keys[0]
    const parameter = plan.parts
      .flatMap(({ parameters }) => parameters)
      .find(({ location, name }) => location === entry.in && name === sought)
    return parameter && follow(parameter.member, 1, undefined)
  }
  const carrier = plan.parts.find((part) => part.carrier)?.carrier
  return plan.body?.formats.map((format) => follow({ ...format, field: carrier?.field }, 0, body)).find(Boolean)
}
