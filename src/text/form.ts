// Binds the fields of a URL-encoded or multipart body to a DTO.
import type { Codec } from '../codec/codec.js'
import type { Limits } from '../codec/decoding.js'
import { bare, isStream, type DataType } from '../model/type.js'
import type { FileLimits } from '../rules/rule.js'
import type { Member, ObjectSchema } from '../schema/struct-schema.js'
import { extrasOf } from '../tags/schema-extras.js'
import { isRecord, own, setOwn } from '../util/records.js'
import { convert } from './convert.js'
import { jsonInForm, type ParseJson } from './json.js'
import { misnamedMarker, nameFolder, shapeFinder } from './nested-names.js'
import { declaredNames, parameterOf, takesAnyName, withReaders, type Parameter } from './parameter.js'
import { shapeOf, type Shape } from './text-shape.js'
import { isJsonPart, SentFile } from './texts.js'

/** What the field that reads a part of a multipart body takes. */
export interface PartUse extends FileLimits {
  readonly takes: 'file' | 'bytes' | 'text' | 'any'
  readonly isList?: boolean
}

export interface Form {
  /** The fields that travel as text in some style. */
  readonly parameters: readonly Parameter[]
  /** The fields that travel as JSON text. */
  readonly documents: readonly Member[]
  /** The fields that are a `file`, or an array of them. */
  readonly files: readonly Member[]
  /** What a part of this name is meant for. Undefined if no field reads it. */
  readonly partUse: (name: string) => PartUse | undefined
  readonly bind: (sent: unknown, limits: Limits) => unknown
}

function itemOf(given: DataType): DataType {
  const type = bare(given)
  return type.is === 'list' ? type.item : type
}

function useOf(shape: Shape): PartUse {
  const item = shape.form === 'list' ? shape.item : shape
  const isList = item !== shape
  if (item.form !== 'scalar') return { takes: 'text', isList }
  if (item.kind === 'file') return { takes: 'file', mostBytes: item.mostBytes, readsType: item.readsType }
  // Where a union's variants differ, one of them may take a file of some type.
  if (item.kind === 'any' || item.readsType) return { takes: 'any', isList, readsType: true }
  return { takes: item.kind === 'bytes' ? 'bytes' : 'text', isList }
}

function mayBeUpload({ node }: Member): boolean {
  const { type } = extrasOf(node)
  return bare(itemOf(type)).is === 'scalar' && ['file', 'bytes', 'any'].includes(itemOf(type).kind)
}

function refuseMisplacedFile({ field, node }: Member, isMultipart: boolean): void {
  const type = itemOf(extrasOf(node).type)
  if (isStream(type)) throw field.error('type', "a stream can be only a whole body, with body: 'file'")
  if (type.kind === 'file' && !isMultipart) throw field.error('type', 'a file can travel only in a multipart body')
}

export function formOf(object: ObjectSchema, isMultipart: boolean, codec: Codec, parseJson: ParseJson): Form {
  for (const member of object.members) refuseMisplacedFile(member, isMultipart)
  const unstyled = object.members
    .filter((member) => !member.isText || mayBeUpload(member))
    .map((member) => ({ member, shape: shapeOf(member.node, member.layout, codec, true) }))
  const parameters = withReaders(
    object.members
      .filter((member) => member.isText && !mayBeUpload(member))
      .map((member) => ({ ...parameterOf(member, 'query', codec), name: member.wire, location: 'query' as const })),
    new Set(unstyled.map(({ member }) => member.wire)),
  )
  const declared = new Map([
    ...declaredNames(parameters),
    ...unstyled.map(({ member, shape }) => [member.wire, shape] as const),
  ])
  const names = { declared, hasMap: parameters.some(takesAnyName) }
  const [fold, shapeUnder] = [nameFolder(names), shapeFinder(names)]
  const markMisnamed = misnamedMarker(object.members, names)
  const mindsOthers = object.node.additionalProperties !== undefined
  const keepsOthers = names.hasMap || Boolean(object.node.additionalProperties)

  function partUse(name: string): PartUse | undefined {
    const shape = shapeUnder(name)
    return shape ? useOf(shape) : keepsOthers ? { takes: 'any' } : undefined
  }

  function bind(sent: unknown, limits: Limits): unknown {
    if (!isRecord(sent)) return sent
    const texts = fold(sent, limits.maxDepth)
    const fields: Record<string, unknown> = {}
    for (const name of mindsOthers ? Object.keys(texts) : []) {
      if (!declared.has(name)) {
        setOwn(fields, name, texts[name] instanceof SentFile ? texts[name].toFile() : texts[name])
      }
    }
    const jsonForField = jsonInForm(parseJson, limits)
    for (const { member, shape, read } of parameters) {
      const parts = own(texts, member.wire)
      const isJson = isMultipart && shape.form === 'list' && [parts].flat().some((part) => isJsonPart(part, shape.item))
      setOwn(fields, member.key, isJson ? convert(shape, parts, jsonForField()) : read(texts))
    }
    for (const { member, shape } of unstyled) {
      setOwn(fields, member.key, convert(shape, own(texts, member.wire), jsonForField()))
    }
    markMisnamed?.(texts, fields)
    return fields
  }
  return {
    parameters,
    documents: object.members.filter(({ isText }) => !isText),
    files: unstyled.filter(({ shape }) => useOf(shape).takes === 'file').map(({ member }) => member),
    partUse,
    bind,
  }
}
