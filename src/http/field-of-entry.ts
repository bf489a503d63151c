import type { ErrorEntry } from '../codec/error-entry.js'
import type { Parent } from '../rules/rule.js'
import type { SchemaBuilder } from '../schema/schema-builder.js'
import type { Member } from '../schema/struct-schema.js'
import type { ParsedField } from '../tags/parsed-dto.js'
import { extrasOf, type Node } from '../tags/schema-extras.js'
import { bodyMemberOf } from './body/body-field.js'
import type { RoutePlan } from './route-plan.js'

/** The field that an error is about; for an item or a key, the field that holds it. `body` tells a union's variant. */
export function fieldOfEntry(
  entry: ErrorEntry,
  plan: RoutePlan,
  body: unknown,
  schemas: SchemaBuilder,
): ParsedField | undefined {
  const keys = entry.path
    .split('/')
    .slice(1)
    .map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'))

  function follow(
    from: Pick<Member, 'node' | 'layout'> & Partial<Member>,
    at: number,
    sent: unknown,
  ): ParsedField | undefined {
    const key = keys[at]
    const { type, item } = extrasOf(from.node)
    if (key === undefined || !(item ?? type.kind === 'struct')) return from.field
    // An error that a handler throws finds the body under field names.
    const sentAs = (...names: string[]): unknown =>
      names.map((name) => (sent as Parent | undefined)?.[name]).find((value) => value !== undefined)
    if (type.kind !== 'struct') return follow({ ...from, node: item as Node }, at + 1, sentAs(key))

    const struct = schemas.struct(type.struct, from.layout)
    const variants = 'variants' in struct ? struct.variants : []
    const chosen = variants.filter(({ name, tag }) => sentAs(tag.wire, tag.field.name) === name)
    const objects = 'variants' in struct ? [...chosen, ...variants].map(({ object }) => object) : [struct]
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
  const carrier = plan.parts.map(({ object }) => object && bodyMemberOf(object.members)).find(Boolean)
  return plan.body?.formats.map((format) => follow({ ...format, field: carrier?.field }, 0, body)).find(Boolean)
}
