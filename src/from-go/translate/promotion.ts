// A struct's fields with those of its embedded structs, by the rules of encoding/json.
import { carriesChecks, remember } from '../library.js'
import type { InnerField, JsonName } from '../frameworks/framework.js'
import {
  MOST_DEPTH,
  isExported,
  type FieldDeclaration,
  type TypeDeclaration,
  type TypeExpression,
} from '../read/declarations.js'
import type { Workspace } from '../read/workspace.js'
import { follow, followAll, withoutPointer, type Scoped } from './scope.js'

export interface Promoted {
  readonly declaration: FieldDeclaration
  /** Undefined for an embedded struct whose fields cannot be known. */
  readonly type: Scoped | undefined
  readonly goPath: readonly string[]
  /** The embedded type of the outermost struct that it came through. */
  readonly through?: TypeDeclaration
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

function flatten(
  struct: Scoped,
  workspace: Workspace,
  hasJsonV2: boolean,
  open: readonly TypeExpression[],
): Promoted[] {
  if (struct.type.is !== 'struct' || open.includes(struct.type)) return []
  return struct.type.fields.flatMap((declaration): Promoted[] => {
    const { name, tags } = declaration
    const [type, json] = [{ ...struct, type: declaration.type }, jsonNameOf(declaration)]
    const own: Promoted = { declaration, type, goPath: [name], embedders: [], json, notes: [] }
    const isInlined = hasJsonV2 && json?.options.some((option) => option === 'inline' || option === 'unknown')
    const inner = declaration.isEmbedded || isInlined ? followAll(withoutPointer(type), workspace) : undefined
    if (isInlined && inner?.type.is !== 'struct') {
      const why = 'in Go it holds the unknown keys, by inline or unknown; here they are dropped'
      return [{ ...own, type: undefined, json: undefined, notes: [why] }]
    }
    if (inner?.type.is !== 'struct' || (json && writtenName(declaration))) {
      if (!json || writtenName(declaration) || !inner?.foreign?.spelled.includes('.')) {
        return isExported(name) || inner?.type.is === 'struct' ? [own] : []
      }
      const why = `the fields of the embedded ${inner.foreign.spelled} are not known, and are left out`
      return inner.foreign.spelled.startsWith('sync.')
        ? []
        : [{ ...own, type: undefined, json: undefined, notes: [why], unknown: inner.foreign.spelled }]
    }

    if (open.length >= MOST_DEPTH) {
      return [{ ...own, type: undefined, json: undefined, notes: ['it is embedded too deeply, and is left out'] }]
    }

    const through = follow(withoutPointer(type), workspace).declared?.declaration
    const mayBeSkipped =
      declaration.type.is === 'pointer' || tags.get('binding') === '-' || tags.get('validate') === '-'
    return flatten(inner, workspace, hasJsonV2, [...open, struct.type]).map((field) => {
      const hasRules = field.declaration.tags.has('binding') || field.declaration.tags.has('validate')
      if (mayBeSkipped && hasRules) {
        field.notes.push(`its rules always hold here, where Go may pass over the embedded ${name}`)
      }
      const [goPath, embedders] = [
        [name, ...field.goPath],
        [declaration, ...field.embedders],
      ]
      return { ...field, goPath, embedders, through, json: json && field.json }
    })
  })
}

/** Of the fields with one JSON name, the least deep wins, and then the one whose tag gives that name. A draw has no winner. */
export function promotedFields(struct: Scoped, workspace: Workspace, hasJsonV2 = false): Promoted[] {
  const fields = flatten(struct, workspace, hasJsonV2, [])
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
export function innerFields(
  given: Scoped,
  workspace: Workspace,
  open: readonly TypeExpression[] = [],
): InnerField[] | undefined {
  const struct = followAll(open.length > 0 ? given : withoutPointer(given), workspace)
  if (struct.type.is !== 'struct' || open.includes(struct.type)) return undefined
  return struct.type.fields
    .filter(({ name, isEmbedded }) => isEmbedded || isExported(name))
    .map(({ tags, type }) => ({
      tags,
      get inner() {
        return innerFields({ ...struct, type }, workspace, [...open, struct.type])
      },
    }))
}

const API_TAGS = ['json', 'xml', 'validate', 'schema', 'body', 'openapi', 'requires', 'doc', 'example', 'swaggerignore']

/** Whether a tag of the struct's, or of one that it embeds or holds in place, is meant for an API. */
export function hasApiTags(given: Scoped, workspace: Workspace, seen = new Set<TypeExpression>(), depth = 0): boolean {
  const struct = followAll(given, workspace)
  if (struct.type.is !== 'struct' || seen.has(struct.type) || depth > MOST_DEPTH) return false
  seen.add(struct.type)
  return struct.type.fields.some(({ name, tags, type, isEmbedded }) => {
    if ([...tags.keys()].some((tag) => API_TAGS.includes(tag) || carriesChecks(tag))) return true
    while ('of' in type) type = type.of
    if (name === 'RawBody' && type.is === 'name') type = type.args[0] ?? type
    return (
      (isEmbedded || /^(?:Raw)?Body$/.test(name) || (type.is === 'struct' && isExported(name))) &&
      hasApiTags({ ...struct, type }, workspace, seen, depth + 1)
    )
  })
}
