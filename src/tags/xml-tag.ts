import type { TSchema } from '@sinclair/typebox'
import { defineTag, type FieldInfo } from './parsed-dto.js'
import { extrasOf } from './schema-extras.js'
import { oneOf } from './tag-options.js'

/** A class, so that it is never taken for the metadata of a custom tag of this name. */
export class XmlTag {
  constructor(
    readonly place: 'element' | 'attribute' | 'text' | 'nowhere',
    /** The elements that lead to the value, and last its own name. Empty where that is the JSON name. */
    readonly path: readonly string[] = [],
    readonly namespace?: string,
  ) {}
}

const PLACES = { attr: 'attribute', chardata: 'text', cdata: 'text' } as const
const XML_NAME = /^[\p{L}_][\p{L}\p{N}\p{M}_.:-]*$/u

/** A prefix is the sender's to choose, so names are compared without it. */
export function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1)
}

function parse(field: FieldInfo, _index: number, text: string): XmlTag {
  if (text.trim() === '-') return new XmlTag('nowhere')
  const [written = '', ...options] = text.split(',').map((item) => item.trim())
  const space = written.lastIndexOf(' ')
  const path = written === '' ? [] : written.slice(space + 1).split('>')
  const stray = path.find((name) => !XML_NAME.test(name))
  if (stray !== undefined) throw new Error(`"${stray}" is no XML name`)

  const [said, second] = options
    .filter((option) => option !== 'omitempty' && option !== '')
    .map((option) => PLACES[oneOf('option', option, ['attr', 'chardata', 'cdata'])])
  const place = said ?? 'element'
  if (second) throw new Error('a value is either an attribute or the text of its element')
  if (field.name === '_' && (said || path.length > 1)) throw new Error('on _, it gives only the name of the element')
  if (said && path.length > (said === 'text' ? 0 : 1)) {
    throw new Error(said === 'text' ? 'the text of an element has no name' : 'an attribute cannot be nested with >')
  }
  if (said && ['struct', 'slice', 'map'].includes(field.kind)) {
    throw new Error(`an attribute or text holds one plain value, not a field of kind ${field.kind}`)
  }
  return new XmlTag(place, path, space < 0 ? undefined : written.slice(0, space))
}

/** OpenAPI has no words for an element's text, or for a path other than an array's one wrapper. */
function describe({ place, path, namespace }: XmlTag, schema: TSchema): void {
  if (place === 'nowhere') return
  const { type, item } = extrasOf(schema)
  const name = path.at(-1)
  const own = { ...(name && { name }), ...(namespace && { namespace }) }
  const isList = type.kind === 'slice' && item
  if (isList && name) item.xml = own
  const xml = {
    ...(isList ? path.length > 1 && { name: path.at(-2), wrapped: true } : own),
    ...(path.length > (isList ? 2 : 1) && { 'x-path': path.join('>') }),
    ...(place === 'attribute' && { attribute: true }),
    ...(place === 'text' && { 'x-text': true }),
  }
  if (Object.keys(xml).length > 0) schema.xml = xml
}

export const xmlTag = defineTag('xml', { parse, schema: describe })
