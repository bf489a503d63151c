// go-zero writes its checks as options of the tag that binds a field. A field must be sent unless it is `optional`.
import type { Binder } from './binder-tables.js'
import { itemOf, kindOf, underlying, type DraftType } from './draft.js'
import { addTo, choiceRule, valueText, type GoField, type InnerField } from './framework.js'
import { OptionList, type Splitter } from './tag-ledger.js'

const TAGS = ['path', 'header', 'form', 'json']

/** A comma in brackets belongs to its option, and a range may open with one kind and close with the other. */
const split: Splitter = (text) =>
  [...`${text},`.matchAll(/((?:[[(][^\])]*|\\.|[^,])*),/gs)].map(([, option = '']) =>
    (/[[(]/.test(option) ? option : option.replace(/\\(.)/gs, '$1')).trim(),
  )

const itemsOf = (text: string): string[] => split(text.replace(/^[[(]|[\])]$/g, ''))

function rangeRules(text: string, isInteger: boolean): string[] | undefined {
  const [, open, low, high, close] = /^([[(])([^:]*):([^:]*)([\])])$/.exec(text) ?? []
  if (!open || ![low, high].every((bound) => Number.isFinite(Number(bound)))) return undefined
  const rule = (name: string, bound: string | undefined, round: (bound: number) => number): string[] =>
    bound ? [`${name}=${isInteger ? round(Number(bound)) : Number(bound)}`] : []
  return [
    ...(open === '[' ? rule('min', low, Math.ceil) : rule('gt', low, Math.floor)),
    ...(close === ']' ? rule('max', high, Math.floor) : rule('lt', high, Math.ceil)),
  ]
}

function rulesOf(options: OptionList, type: DraftType): string[] {
  const kind = kindOf(type)
  const isNumber = kind === 'int' || kind === 'float'
  const range = isNumber ? options.value('range=', (text) => rangeRules(text, kind === 'int')) : undefined
  const choices = (isNumber || kind === 'string') && options.value('options=')
  const values = choices && (choices.startsWith('[') ? itemsOf(choices) : choices.split('|'))
  return [...(range ?? []), ...(values ? [choiceRule(values, kind)] : [])]
}

function defaultOf(text: string, type: DraftType): string {
  const item = kindOf(type) === 'slice' && itemOf(type)
  return item && kindOf(item) === 'string' ? JSON.stringify(itemsOf(text)) : valueText(text, type)
}

const isOptional = (options: OptionList): boolean =>
  options.take('optional') || options.left.some((option) => option.startsWith('optional='))

const jsonOptions = (tags: ReadonlyMap<string, string>): OptionList => new OptionList(split(tags.get('json') ?? ''))

/** Whether a struct must be sent for the sake of one of its fields. */
function holdsRequired(fields: readonly InnerField[]): boolean {
  return fields.some(({ tags, inner }) => {
    const options = jsonOptions(tags)
    if (inner && !tags.get('json')?.includes(',')) return holdsRequired(inner)
    return !isOptional(options) && !options.value('default=')
  })
}

function mustBeSent(field: GoField, options: OptionList, type: DraftType): boolean {
  const holder = field.embedders.find(({ tags }) => isOptional(jsonOptions(tags)))
  if (isOptional(options) || holder || kindOf(type) === 'map') return false
  return !field.inner || holdsRequired(field.inner)
}

export const goZero: Binder = {
  name: 'go-zero',
  rules: ['validate'],
  places: { path: 'path', header: 'header', form: 'query' },
  takesNoBody: true,
  split,
  checks(field, type, isResponse) {
    const { draft } = field
    const [tag, ...others] = TAGS.filter((each) => (field.declaration.tags.get(each) ?? '-') !== '-')
    // Parse passes over a field without one of its tags. Protobuf's messages never meet it.
    if (!tag || field.declaration.tags.has('protobuf')) return { rules: [] }
    const options = field.tags.list(tag, split)
    const [rules, fill] = [rulesOf(options, type), options.value('default=')]
    const isRequired = mustBeSent(field, options, type) && !fill && !isResponse
    addTo(draft, 'default', fill && defaultOf(fill, type))
    for (const other of others) field.tags.list(other, split).takeAs(options)

    const bare = underlying(type)
    if (tag === 'json' && bare.is === 'name' && bare.name === 'time.Duration' && !isResponse) {
      draft.notes.push('go-zero reads a duration in JSON as text such as 1h30m; here it is nanoseconds')
    }
    if (isRequired && tag === 'json' && field.json?.options.includes('omitempty')) {
      draft.notes.push('go-zero requires it in a request, so a response has it in spite of omitempty')
    }
    // In a query or form, a blank is not sent.
    if (isRequired && tag === 'form' && kindOf(type) === 'string') return { rules: ['required', ...rules] }
    // go-zero checks only what was sent. Behind a pointer, a zero that was sent differs from none.
    const isJudged = rules.length > 0 || Boolean(field.inner && holdsRequired(field.inner))
    if (isRequired || fill || isResponse || !isJudged) return { rules, isRequired }
    if (type.is !== 'ptr') draft.type = { is: 'ptr', of: type }
    return { rules: rules.length > 0 ? ['omitempty', ...rules] : [] }
  },
}
