// A client that sends `dryRun` for `dry_run` must not have it dropped.
import { unreadable } from '../types/scalar.js'
import { goesIn, type Member } from './struct-schema.js'

/**
 * What stands in for a field that came under its field name alone. Undefined where that name is no mistake,
 * and for a required field, which is refused anyway. `wireNames` are all that are read in the field's place.
 */
export function misnamed(member: Member, wireNames: { has(name: string): boolean }): symbol | undefined {
  const { field, wire, required, node } = member
  if (field.reading.byGo || field.name === wire || wireNames.has(field.name)) return undefined
  if (!goesIn(member, 'input') || (required && node.default === undefined)) return undefined
  return unreadable(`must be sent under this name, and not as ${field.name}`)
}
