import { isEither, typeboxOf, underlying } from '../model/type.js'
import type { BodyTag } from './body-tag.js'
import type { JsonTag } from './json-tag.js'
import type { ParsedDto, ParsedField } from './parsed-dto.js'
import { writtenIn, type SchemaTag } from './schema-tag.js'
import { XmlTag } from './xml-tag.js'

/** Where a DTO's fields travel, which decides their names and which of them take part. */
export type Layout = 'json' | 'xml' | 'form' | 'parameter'

export function perLayout<T>(make: () => T): Record<Layout, T> {
  return { json: make(), xml: make(), form: make(), parameter: make() }
}

/** An object inside a form has its JSON names. In a `goStruct`, one sent as `a[b]=1` has those of a query. */
export function layoutInside(layout: Layout, field: ParsedField): Layout {
  if (layout !== 'form') return layout
  return field.reading.byGo && field.kind === 'struct' && !isJsonInForm(field) ? 'parameter' : 'json'
}

// These three are read by name, so that a tag which replaces one can still name and place fields.
export const jsonOf = (field: ParsedField): JsonTag | undefined => field.metadata.get('json') as JsonTag | undefined
export const schemaOf = (field: ParsedField): SchemaTag | undefined =>
  field.metadata.get('schema') as SchemaTag | undefined
export const bodyOf = (field: ParsedField): BodyTag | undefined => field.metadata.get('body') as BodyTag | undefined

export function xmlOf(field: ParsedField | undefined): XmlTag | undefined {
  const tag = field?.metadata.get('xml')
  return tag instanceof XmlTag ? tag : undefined
}

/** XML is bound to the JSON names, so that defaults and errors are the same for both. Go binds a form as a query. */
export function wireName(field: ParsedField, layout: Layout): string {
  const [json, schema] = [jsonOf(field)?.name, schemaOf(field)?.name]
  const isByName = layout === 'parameter' || (layout === 'form' && field.reading.byGo)
  return (isByName ? (schema ?? json) : (json ?? schema)) ?? field.name
}

export function travels(field: ParsedField, layout: Layout): boolean {
  if (layout === 'xml' && xmlOf(field)) return xmlOf(field)?.place !== 'nowhere'
  if (layout === 'json' || layout === 'xml') return !jsonOf(field)?.skip
  if (bodyOf(field)) return true
  const schema = schemaOf(field)
  return schema ? !schema.skip : !jsonOf(field)?.skip
}

/** The fields that travel in a layout. Throws when two of them share a name. */
export function fieldsIn({ fields }: ParsedDto, layout: Layout): ParsedField[] {
  const owners = new Map<string, ParsedField>()
  for (const field of fields) {
    if (!travels(field, layout)) continue
    const wire = wireName(field, layout)
    const owner = owners.get(wire)
    if (owner) {
      throw field.error(
        schemaOf(field)?.name === wire ? 'schema' : 'json',
        `the wire name ${wire} is taken by field ${owner.name}`,
      )
    }
    owners.set(wire, field)
  }
  return [...owners.values()]
}

export function goesBy(field: ParsedField, name: string): boolean {
  return wireName(field, 'json') === name || wireName(field, 'parameter') === name
}

/** An object has no spelling as plain text, unless its `schema` tag picks a style. */
export function isJsonInForm(field: ParsedField): boolean {
  const { style, explode } = writtenIn(schemaOf(field))
  const type = underlying(field.dataType)
  const item = type.is === 'list' ? type.item : type
  const isNested =
    ['struct', 'map', 'slice'].includes(item.kind) ||
    isEither(item) ||
    typeboxOf(field.dataType)?.items?.type === 'object'
  return isNested && style === undefined && explode === undefined
}
