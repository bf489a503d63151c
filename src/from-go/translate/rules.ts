// What a field's rules need once all structs are known: the keys of other fields, enums, and notes on what differs.
import { BUILT_IN_RULES, MARKERS, whyUnsupported, wordsParam } from '../library.js'
import { innermost, itemOf, partsOf, underlying } from '../frameworks/draft.js'
import type { DraftField, DraftStruct, DraftType } from '../frameworks/draft.js'
import { addTo, option } from '../frameworks/framework.js'
import { ruleNames } from '../frameworks/validator.js'

const fieldsOf = (type: DraftType | undefined): DraftField[] =>
  type?.is === 'struct' ? type.struct.fields.filter((field) => field.type) : []

/** A promoted field goes by its own name, with or without those that it came through. */
export function fieldAt(fields: readonly DraftField[], goPath: readonly string[]): DraftField | undefined {
  const matches = fields.filter((field) => `.${field.goPath.join('.')}`.endsWith(`.${goPath.join('.')}`))
  return matches.sort((a, b) => a.goPath.length - b.goPath.length)[0]
}

/** The keys behind a path of Go names. */
function keyPath(fields: readonly DraftField[], goPath: readonly string[]): string | undefined {
  const travelling = fields.filter(({ type }) => type)
  for (let length = 1; length <= goPath.length; length++) {
    const field = fieldAt(travelling, goPath.slice(0, length))
    if (!field?.type) continue
    const rest = length < goPath.length ? keyPath(fieldsOf(underlying(field.type)), goPath.slice(length)) : ''
    return rest === undefined ? undefined : [field.key, rest].filter(Boolean).join('.')
  }
  const body = fields.find((field) => field.goPath.length === 0)
  const inBody = body && keyPath(fieldsOf(body.type), goPath)
  return inBody && `${body.key}.${inBody}`
}

function renameFields(field: DraftField, { fields }: DraftStruct): void {
  const renamed = (rule: string): string => {
    const [name = '', param] = rule.split(/=(.*)/s)
    const how = BUILT_IN_RULES.get(name.trim())?.crossField
    if (!how || !param || !field.type) return rule
    const among = how === 'ofItems' ? fieldsOf(innermost(field.type)) : fields
    let at = 0
    const key = (word: string): string =>
      how === 'pairs' && at++ % 2 === 1 ? word : (keyPath(among, word.split('.')) ?? word)
    return `${name}=${param.replace(/'[^']*'|\S+/g, key)}`
  }
  field.tags.validate &&= field.tags.validate.map((item) => item.split('|').map(renamed).join('|'))
  field.tags.requires &&= field.tags.requires.map((name) => keyPath(fields, [name.trim()]) ?? name)
}

/** The rules that only the Go app has. One that no `defineRule` could be named is left to the trial start-up. */
function ownRulesOf({ tags }: DraftField): string[] {
  const isOwn = (name: string): boolean =>
    /^[^\s']+$/.test(name) && ![...MARKERS, '-'].includes(name) && !BUILT_IN_RULES.has(name) && !whyUnsupported(name)
  return [...new Set((tags.validate ?? []).flatMap(ruleNames).filter(isOwn))]
}

function hasRules(type: DraftType): boolean {
  const reached = new Set(fieldsOf(innermost(type)))
  for (const field of reached) {
    if (field.tags.validate && !field.isAlwaysChecked) return true
    for (const inner of fieldsOf(field.type && innermost(field.type))) reached.add(inner)
  }
  return false
}

interface Bottom {
  /** Those of a field's innermost items. */
  readonly rules: string[]
  /** Their type as it is written. */
  readonly bottom: DraftType | undefined
  /** How many `dive`s would reach them. */
  readonly depth: number
  readonly isReached: boolean
}

function atTheBottom({ type, tags }: DraftField): Bottom {
  let [bottom, depth] = [type, 0]
  for (; bottom && itemOf(bottom); depth++) bottom = itemOf(bottom)
  while (bottom?.is === 'ptr') bottom = bottom.of
  const all = tags.validate ?? []
  const isReached = all.filter((item) => item.trim() === 'dive').length >= depth
  const start = all.findLastIndex((item) => ['dive', 'endkeys'].includes(item.trim())) + 1
  return { rules: isReached ? all.slice(start) : [], bottom, depth, isReached }
}

function noteDeeperChecks(field: DraftField): void {
  if (!field.type || (atTheBottom(field).isReached && !field.isUnchecked) || !hasRules(field.type)) return
  const [what, why] = field.isUnchecked ? ['fields', 'is told to skip them'] : ['items', 'skips them for want of dive']
  field.notes.push(`its ${what} are checked here, where Go ${why}`)
}

/** Makes an enum of a type whose constants are all that this field's `oneof` allows. */
function closeEnum(field: DraftField): void {
  const { rules, bottom, depth } = atTheBottom(field)
  const oneof = rules.find((item) => /^oneof=[^|]*[^|\s]$/.test(item))
  // A type in a named array serves other fields too, and an enum's items have no `omitempty`.
  if (!oneof || bottom?.is !== 'reference' || !partsOf(field.type).includes(bottom)) return
  if (depth > 0 && rules.some((item) => item.startsWith('omit'))) return
  const [words, values] = [wordsParam(oneof.slice('oneof='.length)), bottom.to.constants.map(String)]
  const isSafe = bottom.to.constants.every((value) => typeof value === 'string' || Number.isSafeInteger(Number(value)))
  if (!isSafe || !words.every((word) => values.includes(word))) return
  bottom.isClosed = bottom.to.isEnum = true

  // Go refuses a nil pointer for its first rule, which an enum would let by.
  const judgesNil = rules[0] === oneof && partsOf(field.type).some((part) => part.is === 'ptr')
  if (judgesNil || !values.every((value) => words.includes(value))) return
  const rest = field.tags.validate?.toSpliced(field.tags.validate.lastIndexOf(oneof), 1) ?? []
  while (rest.at(-1) === 'dive') rest.pop()
  field.tags.validate = rest.length > 0 ? rest : undefined
}

export function examplesOf(constants: readonly (string | bigint)[]): string | undefined {
  const usable = constants.filter((value) =>
    typeof value === 'string' ? /^[^|]+$/.test(value) : Number.isSafeInteger(Number(value)),
  )
  return usable.length > 0 ? option('examples', usable.join('|')) : undefined
}

/** Where an enum's type is used with no rule to close it, the field is of the plain type and shows its constants. */
function showConstants(field: DraftField): void {
  const { bottom, rules } = atTheBottom(field)
  const isOpen = bottom?.is === 'reference' && bottom.to.isEnum && !bottom.isClosed && rules.length === 0
  if (isOpen && !field.tags.openapi && !partsOf(field.type).some((part) => part.is === 'map')) {
    addTo(field, 'openapi', examplesOf(bottom.to.constants))
  }
}

/** Gives the names of the rules that the app must define. */
export function finishRules(structs: readonly DraftStruct[]): string[] {
  const ownRules = new Set<string>()
  for (const struct of structs.filter(({ hasGoRules }) => hasGoRules)) {
    for (const field of struct.fields) {
      renameFields(field, struct)
      noteDeeperChecks(field)
      for (const rule of ownRulesOf(field)) {
        ownRules.add(rule)
        field.notes.push(`the rule "${rule}" is the Go app's own; start-up stops until defineRule has it`)
      }
    }
  }
  for (const step of [closeEnum, showConstants]) for (const { fields } of structs) fields.forEach(step)
  return [...ownRules].sort()
}
