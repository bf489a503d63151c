// huma's tags are JSON Schema's keywords. Each checks only its own kind of value, and on an array most check the items.
import type { Kind } from '../library.js'
import { itemOf, kindOf, skippedCheck, type DraftType } from './draft.js'
import { addTo, choiceRule, option, valueText, type GoField } from './framework.js'

const NUMBERS: readonly Kind[] = ['int', 'float']

const BOUNDS: readonly (readonly [tag: string, rule: string, kinds: readonly Kind[]])[] = [
  ['minimum', 'min', NUMBERS],
  ['exclusiveMinimum', 'gt', NUMBERS],
  ['maximum', 'max', NUMBERS],
  ['exclusiveMaximum', 'lt', NUMBERS],
  ['multipleOf', 'multipleOf', NUMBERS],
  ['minLength', 'min', ['string']],
  ['maxLength', 'max', ['string']],
  ['minItems', 'min', ['slice']],
  ['maxItems', 'max', ['slice']],
  ['minProperties', 'min', ['map']],
  ['maxProperties', 'max', ['map']],
]

/** The formats that huma checks. Those with an empty rule have none here; any other only describes. */
const FORMATS = new Map(
  Object.entries({
    'date-time': 'datetime=2006-01-02T15:04:05Z07:00',
    'date-time-http': 'datetime=Mon0x2C 02 Jan 2006 15:04:05 MST',
    date: 'datetime=2006-01-02',
    time: 'datetime=15:04:05|datetime=15:04:05Z07:00',
    ...{ email: 'email', 'idn-email': 'email', hostname: 'hostname_rfc1123', 'idn-hostname': 'hostname_rfc1123' },
    ...{ ip: 'ip', ipv4: 'ipv4', ipv6: 'ipv6', uri: 'url', iri: 'url', uuid: 'uuid_rfc4122' },
    ...{ duration: '', regex: '', 'json-pointer': '', 'relative-json-pointer': '' },
    ...{ 'uri-reference': '', 'iri-reference': '', 'uri-template': '' },
  }),
)

/** The spellings of Go's regular expressions that JavaScript has otherwise. One that it lacks stops the trial start-up. */
const inJavaScript = (pattern: string): string =>
  pattern.replace(/\\([pP])([A-Z])|\\([^])|\(\?P</g, (whole, p?: string, category?: string, escaped?: string) => {
    if (p) return `\\${p}{${category}}`
    if (!escaped) return '(?<'
    if (escaped === 'A' || escaped === 'z') return escaped === 'A' ? '^' : '$'
    return /[-!"#%&',:;<=>@_`~ ]/.test(escaped) ? `\\x${escaped.charCodeAt(0).toString(16)}` : whole
  })

function rulesFor({ tags, draft }: GoField, kind: Kind): string[] {
  const rules = BOUNDS.flatMap(([tag, rule, kinds]) => {
    const bound = kinds.includes(kind) && tags.take(tag)
    if (!bound) return []
    // huma takes any number as the bound of an integer.
    const round = rule === 'min' || rule === 'lt' ? Math.ceil : Math.floor
    const isLoose = kind === 'int' && rule !== 'multipleOf' && !/^-?\d+$/.test(bound) && Number.isFinite(Number(bound))
    return `${rule}=${isLoose ? round(Number(bound)) : bound}`
  })
  if (kind === 'slice') return tags.take('uniqueItems') === 'true' ? [...rules, 'unique'] : rules

  const [choices, only, format] = [tags.take('enum'), tags.take('const'), tags.take('format')]
  if (choices) rules.push(choiceRule(choices.split(','), kind))
  if (only) rules.push(choiceRule([only], kind))
  const formatRule = kind === 'string' && format ? FORMATS.get(format) : undefined
  if (formatRule) rules.push(formatRule)
  else addTo(draft, 'openapi', kind !== 'time' && option('format', format))
  if (formatRule === '' || (kind === 'time' && format && format !== 'date-time')) {
    draft.notes.push(skippedCheck(`no rule here checks the format ${format}`))
  }

  const accepted = kind === 'file' ? tags.take('contentType')?.split(/\s*,\s*/) : undefined
  // To huma, either of these stands for any file.
  if (accepted?.every((type) => type !== 'text/plain' && type !== 'application/octet-stream')) {
    rules.push(`mimetype=${accepted.join(' ')}`)
  }

  const pattern = kind === 'string' && tags.take('pattern')
  // A comma or a quote would need the tag's own escapes, which differ inside brackets.
  const spelled = pattern && inJavaScript(pattern).replaceAll("'", '\\x27')
  return spelled ? [...rules, /[,\s]/.test(spelled) ? `pattern='${spelled}'` : `pattern=${spelled}`] : rules
}

export function addKeywords(field: GoField, type: DraftType): void {
  const { tags, draft } = field
  const flags = ['readOnly', 'writeOnly', 'deprecated', 'hidden'].filter((flag) => tags.take(flag) === 'true')
  addTo(draft, 'openapi', ...flags)
  const item = kindOf(type) === 'slice' ? itemOf(type) : undefined
  const inside = item && kindOf(item) !== 'slice' && kindOf(item) !== 'map' ? rulesFor(field, kindOf(item)) : []
  addTo(draft, 'validate', ...rulesFor(field, kindOf(type)), inside.length > 0 && 'dive', ...inside)

  const [fill, example] = [tags.take('default'), tags.take('example')]
  addTo(draft, 'default', fill && valueText(fill, type))
  addTo(draft, 'openapi', example && option('example', valueText(example, type)))
  addTo(draft, 'requires', ...(tags.take('dependentRequired')?.split(',') ?? []))
  addTo(draft, 'doc', tags.take('doc') ?? field.declaration.doc)
}
