// Writes a URL-encoded or multipart body.
import type { Codec } from '../codec/codec.js'
import { asArray, entriesOf, fieldOf, refuseMisnamed } from '../codec/encode/given-forms.js'
import { Mismatch } from '../codec/encode/mismatch.js'
import { bare, dtoOf, holdsFile, innermost } from '../model/type.js'
import type { Parent } from '../model/zero.js'
import { goesIn, type Member, type ObjectSchema } from '../schema/struct-schema.js'
import { extrasOf, itemNodeOf, type Node } from '../tags/schema-extras.js'
import type { Layout } from '../tags/wire-name.js'
import { convert } from '../text/convert.js'
import { parameterOf, textOf, withReaders, type ParameterReader } from '../text/parameter.js'
import { shapeOf } from '../text/text-shape.js'
import { host } from '../util/host.js'
import { own } from '../util/records.js'
import { once, remember } from '../util/remember.js'
import { isImplied, jsonWriter, otherPairs, pairsWriter } from './fields.js'

export type Entry = readonly [name: string, content: string | Blob]

/** An object travels as JSON text. One that holds a file cannot, and so goes field by field, as `rows[0][scan]`. */
export function formWriter(root: Node, isMultipart: boolean, codec: Codec): (value: unknown) => Entry[] {
  const writers = new Map<ObjectSchema, (value: unknown) => Entry[]>()

  function withFiles(name: string, node: Node, layout: Layout, value: unknown): Entry[] {
    if (value === undefined || value === null) return []
    const type = bare(extrasOf(node).type)
    if (type.is === 'struct') {
      return fieldsOf(codec.schemas.object(type.descriptor, layout))(value).map(([key, content]) => [
        name + key.replace(/^[^[]*/, '[$&]'),
        content,
      ])
    }
    const items = type.is === 'list' && asArray(value)
    const entries = Array.isArray(items) ? [...items.entries()] : type.is === 'map' && entriesOf(value)
    if (entries) {
      const item = itemNodeOf(node)
      const isRepeated = type.is === 'list' && extrasOf(item).type.kind === 'file'
      return entries.flatMap(([key, each]) => withFiles(isRepeated ? name : `${name}[${key}]`, item, layout, each))
    }
    if (type.kind === 'file' && value instanceof Blob) return [[name, value]]
    throw new Mismatch(`${name} must be a File, or a DTO, an array or a map of them, as it is declared`, value)
  }

  function unstyled(member: Member, json: unknown): Entry[] {
    const { wire, node } = member
    function leftOut(): Entry[] {
      if (isImplied(json, member) && [json].flat().every((item) => !item)) return []
      throw new TypeError(`field ${member.field.name} has an empty value that a form cannot carry; leave it out`)
    }
    if (json === undefined) return []
    if (json === null) return extrasOf(node).reading.partial ? [[wire, '']] : leftOut()
    const type = bare(extrasOf(node).type)
    if ((type.is === 'list' ? type.item : type).kind !== 'bytes') {
      if (typeof json === 'object') return [[wire, JSON.stringify(json)]]
      // A member of an `either` may have its own spelling, as a duration does.
      const shape = shapeOf(node, member.layout, codec, true)
      const text = textOf(json, shape)
      if (convert(shape, text, undefined) === json) return [[wire, text]]
      throw new TypeError(`field ${member.field.name} has a value that a form would read as another member`)
    }
    const texts = [json].flat() as string[]
    if (texts.length === 0 || (!isMultipart && texts.includes(''))) return leftOut()
    return texts.map((text) => [wire, isMultipart ? new Blob([host.fromBase64(text)]) : text])
  }

  function writerOf(object: ObjectSchema): (value: unknown) => Entry[] {
    const members = object.members.filter((member) => goesIn(member, 'input'))
    const files = members.filter(({ field }) => holdsFile(field.dataType))
    const others = members.filter((member) => !files.includes(member))
    const isStyled = (member: Member): boolean => {
      const { kind } = innermost(member.field.dataType)
      return kind !== 'bytes' && (member.isText || bare(member.field.dataType).is === 'scalar')
    }
    const styled: ParameterReader[] = withReaders(
      others
        .filter(isStyled)
        .map((member) => ({ ...parameterOf(member, 'query', codec), name: member.wire, location: 'query' })),
    )
    const [toJson, toPairs] = [jsonWriter(object, others, codec), pairsWriter(styled)]
    return (value) => {
      const json = toJson(value)
      const uploads = files.flatMap((member) => {
        const given = fieldOf(value as Parent, member.field.name)
        if (given === undefined) refuseMisnamed(value as Parent, object, member)
        return withFiles(member.wire, member.node, member.layout, given)
      })
      const documents = others.flatMap((member) => (isStyled(member) ? [] : unstyled(member, own(json, member.key))))
      return [...toPairs(json), ...documents, ...otherPairs(json, object), ...uploads]
    }
  }

  const fieldsOf = (object: ObjectSchema): ((value: unknown) => Entry[]) =>
    remember(writers, object, () => writerOf(object))
  const top = once(() => codec.schemas.object(dtoOf(extrasOf(root).type) as ObjectSchema['descriptor'], 'form'))
  return (value) => fieldsOf(top())(value)
}

const quoted = (name: string): string => `"${name.replace(/["\r\n]/g, encodeURIComponent).replaceAll('\\', '\\\\')}"`

/** Not a FormData, which would turn each `\n` of a text into `\r\n`. */
export function multipartOf(entries: readonly Entry[]): { body: Blob; boundary: string } {
  const boundary = crypto.getRandomValues(new Uint32Array(4)).join('x')
  const pieces = entries.flatMap(([name, content]) => {
    if (/\p{Surrogate}/u.test(typeof content === 'string' ? `${name} ${content}` : name)) {
      throw new TypeError(`the part ${name} holds half a surrogate pair, which UTF-8 cannot carry`)
    }
    const about =
      typeof content === 'string'
        ? ''
        : `; filename=${quoted((content as File).name || 'blob')}\r\nContent-Type: ${content.type || 'application/octet-stream'}`
    return [`--${boundary}\r\nContent-Disposition: form-data; name=${quoted(name)}${about}\r\n\r\n`, content, '\r\n']
  })
  return { body: new Blob([...pieces, `--${boundary}--\r\n`]), boundary }
}
