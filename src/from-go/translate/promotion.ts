// A struct's fields with those of its embedded structs, by the rules of encoding/json.
import { SourceError } from '../errors.js'
import { carriesChecks, remember } from '../library.js'
import type { InnerField, JsonName } from '../frameworks/framework.js'
import { MOST_DEPTH, isExported } from '../read/declarations.js'
import type { FieldDeclaration, TypeExpression } from '../read/declarations.js'
import { followAll, withoutPointer, type Scoped } from './scope.js'

export interface Promoted {
  readonly declaration: FieldDeclaration
  /** Undefined for an embedded struct whose fields cannot be known. */
  readonly type: Scoped | undefined
  readonly goPath: readonly string[]
  /** The embedded fields that it came through. */
  readonly embedders: readonly FieldDeclaration[]
  json: JsonName | undefined
  readonly notes: string[]
  /** The embedded type, where its fields are not known. */
  readonly unknown?: string
}

const writtenName = ({ tags }: FieldDeclaration): string | undefined =>
  /^[\p{L}\p{Nd} !#$%&()*+./:;<=>?@[\]^_{|}~-]+(?=,|$)/u.exec(tags.get('json') ?? '')?.[0]

function jsonNameOf(field: FieldDeclaration): JsonName | undefined {
  const tag = field.tags.get('json')
  if (tag === '-') return undefined
  return { name: writtenName(field) ?? field.name, isTagged: Boolean(tag), options: tag?.split(',').slice(1) ?? [] }
}

function flatten(struct: Scoped, hasJsonV2: boolean, open: TypeExpression[]): Promoted[] {
  if (struct.type.is !== 'struct' || open.includes(struct.type)) return []
  return struct.type.fields.flatMap((declaration): Promoted[] => {
    const { name, tags } = declaration
    const [type, json] = [{ ...struct, type: declaration.type }, jsonNameOf(declaration)]
    const own: Promoted = { declaration, type, goPath: [name], embedders: [], json, notes: [] }
    const isInlined = hasJsonV2 && json?.options.some((option) => option === 'inline' || option === 'unknown')
    const inner = declaration.isEmbedded || isInlined ? followAll(withoutPointer(type)) : undefined
    const leftOut = (why: string): Promoted => ({ ...own, type: undefined, json: undefined, notes: [why] })
    if (isInlined && inner?.type.is !== 'struct') return [leftOut('Go keeps unknown keys in it; here they are lost')]
    if (inner?.type.is !== 'struct' || (json && writtenName(declaration))) {
      const foreign = json && !writtenName(declaration) ? (inner?.foreign?.spelled ?? '') : ''
      if (!foreign.includes('.')) return isExported(name) || inner?.type.is === 'struct' ? [own] : []
      const why = `the fields of the embedded ${foreign} are not known, and are left out`
      return foreign.startsWith('sync.') ? [] : [{ ...leftOut(why), unknown: foreign }]
    }
    if (open.length >= MOST_DEPTH) throw new SourceError(declaration.place, `a type is over ${MOST_DEPTH} levels deep`)

    const mayBeSkipped =
      declaration.type.is === 'pointer' || tags.get('binding') === '-' || tags.get('validate') === '-'
    return flatten(inner, hasJsonV2, [...open, struct.type]).map((field) => {
      const hasRules = field.declaration.tags.has('binding') || field.declaration.tags.has('validate')
      if (mayBeSkipped && hasRules) field.notes.push(`its rules always hold here, where Go may pass over ${name}`)
      const embedders = [declaration, ...field.embedders]
      return { ...field, goPath: [name, ...field.goPath], embedders, json: json && field.json }
    })
  })
}

/** Of the fields with one JSON name, the least deep wins, and then the one whose tag gives that name. A draw has no winner. */
export function promotedFields(struct: Scoped, hasJsonV2 = false): Promoted[] {
  const fields = flatten(struct, hasJsonV2, [])
  const rivals = new Map<string, Promoted[]>()
  for (const field of fields) if (field.json) remember(rivals, field.json.name, () => []).push(field)
  const rankOf = ({ goPath, declaration }: Promoted): number => goPath.length * 2 + (writtenName(declaration) ? 0 : 1)
  for (const [name, all] of rivals) {
    const best = all.filter((field) => all.every((other) => rankOf(field) <= rankOf(other)))
    if (best.length > 1) {
      best[0]?.notes.push(`${best.length} fields have the JSON name ${name}, so Go leaves out all of them`)
    }
    for (const field of all) if (best.length > 1 || field !== best[0]) field.json = undefined
  }
  return fields
}

/** The fields of a struct, or of the one that a pointer leads to, as far as they are held whole. */
export function innerFields(given: Scoped, open: TypeExpression[] = []): InnerField[] | undefined {
  const struct = followAll(open.length > 0 ? given : withoutPointer(given))
  if (struct.type.is !== 'struct' || open.includes(struct.type)) return undefined
  return struct.type.fields
    .filter(({ name, isEmbedded }) => isEmbedded || isExported(name))
    .map(({ tags, type }) => ({
      tags,
      get inner() {
        return innerFields({ ...struct, type }, [...open, struct.type])
      },
    }))
}

const API_TAGS = ['json', 'xml', 'validate', 'schema', 'body', 'openapi', 'requires', 'doc', 'example', 'swaggerignore']

/** Whether a tag of the struct's, or of one that it embeds or holds in place, is meant for an API. */
export function hasApiTags(given: Scoped, seen = new Set<TypeExpression>(), depth = 0): boolean {
  const struct = followAll(given)
  if (struct.type.is !== 'struct' || seen.has(struct.type) || depth > MOST_DEPTH) return false
  seen.add(struct.type)
  return struct.type.fields.some(({ name, tags, type, isEmbedded }) => {
    if ([...tags.keys()].some((tag) => API_TAGS.includes(tag) || carriesChecks(tag))) return true
    while ('of' in type) type = type.of
    if (name === 'RawBody' && type.is === 'name') type = type.args[0] ?? type
    const isInPlace = isEmbedded || /^(?:Raw)?Body$/.test(name) || (type.is === 'struct' && isExported(name))
    return isInPlace && hasApiTags({ ...struct, type }, seen, depth + 1)
  })
}
