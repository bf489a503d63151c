// Binds the fields of a URL-encoded or multipart body to a DTO.
import { isStream, type GoType } from '../../descriptor/go-type.js'
import { isRecord, own, setOwn } from '../../descriptor/records.js'
import type { SchemaBuilder } from '../../schema/schema-builder.js'
import type { Member, ObjectSchema } from '../../schema/struct-schema.js'
import { extrasOf } from '../../tags/schema-extras.js'
import { unreadable } from '../../types/scalar.js'
import { MOST_OBJECTS } from '../capacity.js'
import { parameterOf, withReaders, type Parameter } from '../parameters/parameter.js'
import { claimsOf, type ReadTexts } from '../parameters/styles.js'
import { convert, type ScalarShape } from '../parameters/text-shape.js'
import type { Texts } from '../parameters/texts.js'
import { decodeDocument } from './charset.js'
import { POISONED, TOO_MANY_OBJECTS, countObjects, type ParseJson } from './json.js'
import { Upload } from './multipart.js'

export interface Form {
  /** The fields that travel as text in some style. */
  readonly parameters: readonly Parameter[]
  /** The fields that travel as JSON text. */
  readonly documents: readonly Member[]
  readonly bind: (sent: unknown, maxErrors: number) => unknown
}

type ReadPart = (part: unknown) => unknown

const NOT_JSON = unreadable('must be valid JSON in UTF-8')
const HAS_POISON = unreadable(POISONED)
const TOO_BIG = unreadable(TOO_MANY_OBJECTS)
const ONE_PART: ScalarShape = { form: 'scalar', keepsEmpty: false, read: (text) => text }

function itemOf(type: GoType): GoType {
  return type.kind === 'slice' ? type.item : type
}

function mayBeUpload({ node }: Member): boolean {
  const { type } = extrasOf(node)
  return !type.typebox && ['file', 'bytes', 'any'].includes(itemOf(type).kind)
}

/** Parses the JSON parts of one request, which share its bound on objects. */
function documentParser(parseJson: ParseJson, maxErrors: number): () => ReadPart {
  let objects = 0
  return () => {
    let failures = 0
    return (part) => {
      // The app's own parser, such as qs, may have made an object of it already.
      if (typeof part !== 'string' && !(part instanceof Upload)) return part
      // Each failure costs a thrown error, and the decoder stops before it comes to any more of a field's.
      if (failures >= maxErrors) return NOT_JSON
      try {
        const text = part instanceof Upload ? decodeDocument(part.bytes) : part
        return (objects += countObjects(text)) > MOST_OBJECTS ? TOO_BIG : parseJson(text)
      } catch (error) {
        failures++
        return (error as Error).message === POISONED ? HAS_POISON : NOT_JSON
      }
    }
  }
}

/** Reads the one part of a field, or each part of an array. */
function readParts(texts: Texts, { wire, node }: Member, read: ReadPart): unknown {
  const sent = own(texts, wire)
  const isList = extrasOf(node).type.kind === 'slice'
  const parts = (isList ? (Array.isArray(sent) ? sent : [sent]) : [convert(ONE_PART, sent)])
    .filter((part) => part !== undefined && part !== '')
    .map(read)
  return isList && parts.length > 0 ? parts : parts[0]
}

/** An array of objects comes as one JSON array, or as one part for each item. */
function readDocument(texts: Texts, member: Member, parse: ReadPart): unknown {
  const value = readParts(texts, member, parse)
  const isList = extrasOf(member.node).type.kind === 'slice'
  return isList && Array.isArray(value) && value.length === 1 && Array.isArray(value[0]) ? value[0] : value
}

function uploadReader(member: Member, isMultipart: boolean): ReadTexts {
  const type = itemOf(extrasOf(member.node).type)
  if (type.kind === 'file' && (isStream(type) || !isMultipart)) {
    throw member.field.error(
      'type',
      isStream(type)
        ? "a stream can be only a whole body, with body: 'file'"
        : 'a file can travel only in a multipart body',
    )
  }
  const read: ReadPart = (part) =>
    part instanceof Upload ? (type.kind === 'bytes' ? part.bytes : part.toFile()) : part
  return (texts) => readParts(texts, member, read)
}

export function formOf(object: ObjectSchema, isMultipart: boolean, schemas: SchemaBuilder, parseJson: ParseJson): Form {
  const uploads = object.members.filter(mayBeUpload)
  const documents = object.members.filter(({ isText }) => !isText)
  const parameters = withReaders(
    object.members
      .filter((member) => !uploads.includes(member) && !documents.includes(member))
      .map((member) => ({ ...parameterOf(member, 'query', schemas), name: member.wire, location: 'query' as const })),
  )
  const readers = [
    ...parameters.map(({ member, read }) => ({ key: member.key, read })),
    ...uploads.map((member) => ({ key: member.key, read: uploadReader(member, isMultipart) })),
  ]
  const isClaimed = claimsOf(parameters)
  const mindsOthers = object.node.additionalProperties !== undefined

  function bind(sent: unknown, maxErrors: number): unknown {
    if (!isRecord(sent)) return sent
    const fields: Record<string, unknown> = {}
    for (const name of mindsOthers ? Object.keys(sent) : []) {
      if (!isClaimed(name)) setOwn(fields, name, sent[name] instanceof Upload ? sent[name].toFile() : sent[name])
    }
    for (const { key, read } of readers) setOwn(fields, key, read(sent as Texts))
    const parserForField = documentParser(parseJson, maxErrors)
    for (const member of documents) setOwn(fields, member.key, readDocument(sent, member, parserForField()))
    return fields
  }
  return { parameters, documents, bind }
}
