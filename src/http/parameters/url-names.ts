import type { Member } from '../../schema/struct-schema.js'
import type { ParsedField } from '../../tags/parsed-dto.js'
import { writtenIn, type SchemaTag } from '../../tags/schema-tag.js'
import { bodyOf, schemaOf } from '../../tags/wire-name.js'

/** The parameters in a Fastify URL, such as `id` and `*` in `/a/:id(^\d+)/*`. */
export function namesInUrl(url: string): string[] {
  let plain = url.replaceAll('::', '').replace(/\\./g, '')
  while (/\([^()]*\)/.test(plain)) plain = plain.replace(/\([^()]*\)/g, '/')
  return [...plain.matchAll(/:([^/.?:-]+)|\*/g)].map(([whole, name]) => name ?? whole)
}

/**
 * The fields without a `location` that have the name of a parameter in the URL, each with that name.
 * From the query, `/t/1?tenant=2` would show a hook one tenant and the handler another.
 */
export function namedByUrl(members: readonly Member[], url: string): Map<ParsedField, string> {
  const free = new Set(namesInUrl(url))
  const said = ({ field }: Member): SchemaTag => writtenIn(schemaOf(field))
  for (const member of members) if (said(member).location === 'path') free.delete(member.wire)
  const unplaced = members.filter((member) => !said(member).location && !bodyOf(member.field))
  const named = new Map<ParsedField, string>()
  for (const { field, wire } of unplaced) if (free.delete(wire)) named.set(field, wire)
  // A name in `json` is meant for a body, so `shopId` with `json: 'shop_id'` still answers to `:shopId`.
  for (const member of unplaced) {
    const { field } = member
    if (!named.has(field) && !said(member).name && free.delete(field.name)) named.set(field, field.name)
  }
  return named
}
