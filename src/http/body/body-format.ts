// Media types, and the formats in which a route takes its body.
import type { Codec } from '../../codec/codec.js'
import { dtoOf, isStream, itemStreamOf, scalarOf, type DataType } from '../../model/type.js'
import type { Member } from '../../schema/struct-schema.js'
import type { BodyKind } from '../../tags/body-tag.js'
import type { ParsedField } from '../../tags/parsed-dto.js'
import { extrasOf, type Node } from '../../tags/schema-extras.js'
import { bodyOf, type Layout } from '../../tags/wire-name.js'
import type { Form, formOf } from '../../text/form.js'
import type { ParseJson } from '../../text/json.js'
import { shapeOf } from '../../text/text-shape.js'
import { isAsyncIterable } from '../../util/iterables.js'
import type { xmlBinder } from './xml.js'

/** Throws when two fields claim to be the body. */
export function bodyMemberOf(members: readonly Member[]): Member | undefined {
  const [first, second] = members.filter(({ field }) => bodyOf(field))
  if (second) throw second.field.error('body', `field ${first?.field.name} is the body already`)
  if (first && itemStreamOf(first.field.dataType)) refuseChecks(first.field)
  return first
}

/** A rule such as `max=10` on `lines()` would need all the items at once. */
function refuseChecks(field: ParsedField): void {
  for (const [name, text] of Object.entries(field.tags)) {
    const tag = field.context.vocabulary.tags.get(name)
    const acts = name === 'validate' ? text.trim() !== 'required' : name === 'default' || tag?.check || tag?.transform
    if (acts) {
      throw field.error(name, 'a stream cannot be checked or changed as a whole; put this on the type of its items')
    }
  }
}

/** How a `body: 'file'` is held. Throws on a type that is neither. */
export function rawFileForm(type: DataType): 'bytes' | 'stream' {
  if (type.kind === 'bytes') return 'bytes'
  if (isStream(type)) return 'stream'
  throw new Error('a raw file body has the type []byte or stream')
}

export const JSON_TYPE = 'application/json'
export const PROBLEM_TYPE = 'application/problem+json'
export const FORM_TYPE = 'application/x-www-form-urlencoded'
export const MULTIPART_TYPE = 'multipart/form-data'
export const BYTES_TYPE = 'application/octet-stream'
export const LINES_TYPES = ['application/jsonl', 'application/x-ndjson'] as const

export function mediaTypeOf(contentType: string): string {
  const end = contentType.indexOf(';')
  return (end < 0 ? contentType : contentType.slice(0, end)).trim().toLowerCase()
}

/** Whether JSON text may be sent under this media type. Wildcards count, and so does JSON Lines. */
export const admitsJson = (mediaType: string): boolean =>
  mediaType.includes('json') || mediaType === '*/*' || mediaType === 'application/*'

/** One media type that a route takes. */
export interface BodyFormat {
  readonly mediaType: string
  /** As the route lists it, with any parameters. A parser of the app's may be added under just that. */
  readonly written?: string
  /** `other` is read by a content-type parser of the app's own. */
  readonly readAs: 'json' | 'xml' | 'form' | 'multipart' | 'bytes' | 'stream' | 'lines' | 'other'
  readonly node: Node
  readonly layout: Layout
  readonly form?: Form
  /** Turns the parsed body into what JSON would have carried. */
  readonly bind?: Form['bind']
  /** For XML: the format of what a parser of the app's own has made of the body. */
  readonly parsedByApp?: BodyFormat
}

export interface Body {
  readonly formats: readonly BodyFormat[]
  readonly required: boolean
  /** The files of a multipart body go to the disk. */
  readonly spools?: boolean
  /** Media types under `content` that have a plain schema, and so are Fastify's. */
  readonly plainTypes: readonly string[]
}

export function defaultMediaTypes(kind: BodyKind, node: Node): readonly string[] {
  if (kind === 'structured' && itemStreamOf(extrasOf(node).type)) return LINES_TYPES
  return kind === 'file' ? [BYTES_TYPE, '*/*'] : [kind === 'multipart' ? MULTIPART_TYPE : JSON_TYPE]
}

/** Throws when the type cannot be sent as that media type. */
export function bodyFormat(
  written: string,
  kind: BodyKind,
  node: Node,
  codec: Codec,
  {
    parseJson,
    serverSide,
  }: { parseJson: ParseJson; serverSide?: { formOf: typeof formOf; xmlBinder: typeof xmlBinder } },
): BodyFormat {
  const mediaType = mediaTypeOf(written)
  const { type } = extrasOf(node)
  if (kind === 'file') return { mediaType, readAs: rawFileForm(type), node, layout: 'form' }
  if (mediaType !== FORM_TYPE && mediaType !== MULTIPART_TYPE) {
    if (kind === 'multipart') {
      throw new Error(`a multipart body cannot be sent as ${mediaType}, which the route's consumes lists`)
    }
    const stream = itemStreamOf(type)
    if (stream?.descriptor === 'events') throw new Error('only a response can be events(); a request takes lines()')
    // Lines that are yet to be read are checked as they come, and stand as an empty list until then.
    if (stream) {
      return { mediaType, readAs: 'lines', node, layout: 'json', bind: (body) => (isAsyncIterable(body) ? [] : body) }
    }
    const readAs = /[/+]json$|\*$/.test(mediaType) ? 'json' : 'other'
    const format: BodyFormat = { mediaType, written, readAs, node, layout: 'json' }
    if (!/[/+]xml$/.test(mediaType) || scalarOf(type)) return format
    const bind = serverSide?.xmlBinder(shapeOf(node, 'xml', codec, true)) as Form['bind']
    return { ...format, readAs: 'xml', layout: 'xml', bind, parsedByApp: format }
  }
  const dto = dtoOf(type)
  if (!dto) throw new Error(`only a DTO can be sent as ${mediaType}`)
  const form = serverSide?.formOf(codec.schemas.object(dto, 'form'), mediaType === MULTIPART_TYPE, codec, parseJson)
  const readAs = mediaType === FORM_TYPE ? 'form' : 'multipart'
  return { mediaType, readAs, node, layout: 'form', form, bind: form?.bind }
}

/** The entry for a Content-Type header: that very type, else `type/*`, else any. */
export function matchMediaType<T extends { readonly mediaType: string }>(
  entries: readonly T[],
  contentType: string,
): T | undefined {
  if (entries[0]?.mediaType === contentType) return entries[0]
  const sent = mediaTypeOf(contentType)
  const named = (wanted: string): T | undefined => entries.find(({ mediaType }) => mediaType === wanted)
  return named(sent) ?? named(`${sent.split('/')[0]}/*`) ?? named('*/*')
}
