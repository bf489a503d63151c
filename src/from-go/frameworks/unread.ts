// The notes for all that a framework has left in a field's ledger. No framework can opt out of them.
import type { FieldDeclaration, Remark } from '../read/declarations.js'
import { kindOf } from './draft.js'
import { splitJson, type Framework, type GoField } from './framework.js'
import { isActing, spelled, TagLedger } from './tag-ledger.js'
import { skippedCheck } from './skipped-check.js'

const PLACES = ['form', 'query', 'uri', 'param', 'params', 'path', 'header', 'reqHeader', 'cookie']

const unknownTag = (tag: string, value: string): Remark => ({
  why:
    tag === 'protobuf_oneof'
      ? `the protobuf oneof ${value} is any here; write an either of its members`
      : `the tag ${spelled(tag, value)} is not carried over`,
  cause: `tag ${tag}`,
})

const unknownOptions = (ledger: TagLedger): Remark[] =>
  ledger.optionsLeft().map(([tag, option]) => ({
    why: `the option "${option}" of its ${tag} tag is not carried over`,
    cause: `option ${tag} ${option.replace(/[=:].*/s, '')}`,
  }))

/** For tags that stand on no field of the output: those of `_` and of an embedded struct. */
export const leftIn = (ledger: TagLedger): Remark[] => [
  ...ledger.tagsLeft().map(([tag, value]) => unknownTag(tag, value)),
  ...unknownOptions(ledger),
]

/** Promotion goes by its `json` name. A struct that is no pointer always passes these rules, and `-` has its own note. */
export function leftOnEmbedded({ tags }: FieldDeclaration): Remark[] {
  const ledger = new TagLedger(tags)
  ledger.list('json', splitJson).take('inline')
  for (const tag of ['binding', 'validate']) {
    if (/^(?:required|omitempty|dive)$/.test(tags.get(tag) ?? '')) ledger.take(tag)
  }
  return leftIn(ledger)
}

export function noteUnread(field: GoField, { name: framework, unreadRules = [] }: Framework): void {
  const { ledger, notes, remarks, declaration } = field
  const json = ledger.list('json', splitJson)
  if (!field.drafted?.type) {
    for (const [tag, value] of ledger.tagsLeft().filter(([tag]) => PLACES.includes(tag))) {
      notes.push(`${framework} does not read ${spelled(tag, value)} here, so it is left out`)
    }
    return
  }

  if (declaration.unreadTag) notes.push(`Go cannot read ${declaration.unreadTag} in its tag, so that has no effect`)
  if (field.json && json.name && json.name !== field.json.name) {
    remarks.push({ why: `encoding/json takes no name ${json.name}, so it is named ${field.json.name}` })
  }
  for (const [tag, value] of ledger.tagsLeft()) {
    const text = spelled(tag, value)
    if (!isActing(tag)) remarks.push(unknownTag(tag, value))
    else if (unreadRules.includes(tag)) notes.push(`nothing in the module reads ${text}, so it has no effect`)
    else if (framework === 'huma' && kindOf(field.drafted.type) === 'any') {
      notes.push(skippedCheck(`${text} is left out, as the type is any`))
    } else notes.push(`${framework} does not read ${text} here, so it has no effect`)
  }
  remarks.push(...unknownOptions(ledger))
}
