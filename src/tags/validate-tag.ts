import type { TSchema } from '@sinclair/typebox'
import { resolveType } from '../model/resolve.js'
import { innermost, scalarOf, withScalar, type DataType } from '../model/type.js'
import { isZero } from '../model/zero.js'
import { BUILT_IN_RULES, type Catalogue } from '../rules/catalogue.js'
import { refuseIdleRules, refuseUnknownRules } from '../rules/rule-mistakes.js'
import { namesFields, planRules, selfContained, type PlanSite, type RulePlan, type Step } from '../rules/rule-plan.js'
import { splitRules, type RuleUse } from '../rules/rule-syntax.js'
import { timeAsText } from '../types/time.js'
import { BoundedMap, remember } from '../util/remember.js'
import {
  ParsedField,
  dataTypeOf,
  defineTag,
  parsing,
  refuseOnSelf,
  type FieldLike,
  type RetypingTag,
  type Vocabulary,
} from './parsed-dto.js'
import { addKeywords, extrasOf } from './schema-extras.js'
import { findField } from './siblings.js'
import type { DefaultTag } from './value-tags.js'

/** The bounds are those written, whether they limit a value, a length or a size. */
export interface ValidateTag {
  required?: boolean
  minimum?: number
  maximum?: number
  exclusiveMinimum?: number
  exclusiveMaximum?: number
  multipleOf?: number
  pattern?: string
  format?: string
  enum?: (string | number)[]
  /** Every item of the tag, in order. */
  rules: readonly RuleUse[]
}

type Bound = 'minimum' | 'maximum' | 'exclusiveMinimum' | 'exclusiveMaximum' | 'multipleOf'

const SUMMARISED_AS: Readonly<Record<string, readonly Bound[]>> = {
  min: ['minimum'],
  gte: ['minimum'],
  max: ['maximum'],
  lte: ['maximum'],
  len: ['minimum', 'maximum'],
  gt: ['exclusiveMinimum'],
  lt: ['exclusiveMaximum'],
  multipleOf: ['multipleOf'],
  multiple_of: ['multipleOf'],
}

// An API repeats a few tags on a few types many times over, so a registry parses each pair once.
const parsedBefore = new WeakMap<Vocabulary, Map<string, ValidateTag>>()

/** Rules that name no other field are bound once, and keep their plan under this key. */
const PLAN = Symbol('plan')
type PlannedRules = readonly RuleUse[] & { readonly [PLAN]?: RulePlan }

/** Parses a `validate` tag, in the language of go-playground/validator. */
export function parseValidateTag(field: FieldLike, _index: number, value: string): ValidateTag {
  const isAsNamed = typeof field.type === 'string' && field.tags?.time_format === undefined
  if (!(field instanceof ParsedField) || !isAsNamed || scalarOf(field.dataType)?.unquoted) {
    return parsing(field, 'validate', () => parse(field, value))
  }
  const known = remember(parsedBefore, field.context.vocabulary, () => new BoundedMap<string, ValidateTag>())
  const key = `${field.reading.byGo} ${field.type} ${value}`
  return parsing(field, 'validate', () => ({ ...remember(known, key, () => parse(field, value)) }))
}

function parse(field: FieldLike, text: string): ValidateTag {
  refuseOnSelf(field)
  const site = siteOf(field, false)
  const rules = splitRules(text, site.catalogue)
  refuseUnknownRules(rules, site.catalogue)
  const plan = planRules(rules, site)
  if (!site.byGo) refuseIdleRules(text, rules, site.catalogue)
  if (!rules.some((use) => namesFields(use, site.catalogue))) Object.defineProperty(rules, PLAN, { value: plan })
  // Fields share the list, so none may change it.
  Object.freeze(rules)

  const tag: ValidateTag = plan.required ? { required: true, rules } : { rules }
  for (const step of plan.steps) summarise(step, tag)
  // `oneof` before any `dive` is the field's own, also where an array hands it to its items.
  const dive = rules.findIndex(({ name }) => name === 'dive')
  for (const step of plan.items?.steps ?? []) if (dive < 0 || rules.indexOf(step.use) < dive) summarise(step, tag)
  return tag
}

/** The field's bound rules, unless they name other fields. */
export function plannedRules(field: ParsedField): RulePlan | undefined {
  return (field.metadata.get('validate') as { rules?: PlannedRules } | undefined)?.rules?.[PLAN]
}

function summarise({ use: { name, param }, keywords }: Step, tag: ValidateTag): void {
  for (const key of (param && Object.hasOwn(SUMMARISED_AS, name) && SUMMARISED_AS[name]) || []) {
    tag[key] = (keywords?.[key] as number | undefined) ?? Number(param?.replaceAll('_', ''))
  }
  if (name === 'pattern') tag.pattern = param
  if (keywords?.format) tag.format = keywords.format as string
  if (keywords?.enum && name === 'oneof') tag.enum = [...(keywords.enum as (string | number)[])]
}

function defaultsToZero(field: FieldLike): boolean {
  const given = field instanceof ParsedField && (field.metadata.get('default') as DefaultTag | undefined)
  return Boolean(given && isZero(given.value, dataTypeOf(field)))
}

/** While a DTO is being parsed its other fields are not yet known, so rules that name them wait for the schema. */
function siteOf(field: FieldLike, hasSiblings: boolean): PlanSite {
  const context = field instanceof ParsedField ? field.context : undefined
  const vocabulary = context?.vocabulary as Vocabulary
  return {
    type: dataTypeOf(field),
    byGo: field instanceof ParsedField && field.reading.byGo,
    catalogue: context?.vocabulary.rules ?? BUILT_IN_RULES,
    hasSiblings,
    defaultsToZero: hasSiblings && defaultsToZero(field),
    sibling: (name) => findField(resolveType(context?.dto ?? 'any', vocabulary), name, vocabulary),
    fieldOf: (type, name) => findField(type, name, vocabulary),
  }
}

/**
 * The node may have the steps of a named type already. They come before the field's own, except for `required`,
 * and in a `goStruct` for `omitempty`: there the type's rules would refuse every absent field.
 */
function applyPlan(plan: RulePlan, schema: TSchema, isItem = false): void {
  const extras = extrasOf(schema)
  const steps = addSteps(plan.steps, schema)
  const gate = extras.reading.byGo && !isItem ? steps.findLastIndex(({ omits }) => omits) : -1
  const first =
    extras.steps.length > 0
      ? steps.filter(({ use }, at) => at <= gate || (plan.required && use.name === 'required'))
      : []
  extras.steps = [...first, ...selfContained(extras.steps), ...steps.filter((step) => !first.includes(step))]
  extras.required ||= plan.required
  if (plan.keys) extras.keySteps = [...selfContained(extras.keySteps ?? []), ...plan.keys.steps]
  if (plan.items && extras.item) applyPlan(plan.items, extras.item, true)
}

/** Adds the steps' keywords to the schema. Under `json: ',string'` a number is a string, so `minimum` is dropped. */
export function addSteps(given: readonly Step[], schema: TSchema): readonly Step[] {
  const steps = scalarOf(extrasOf(schema).type)?.unquoted
    ? given.map((step) => (Object.keys(step.keywords ?? {}).length > 0 ? { ...step, keywords: undefined } : step))
    : given
  for (const { keywords } of steps) if (keywords) addKeywords(schema, keywords)
  return steps
}

/** A string under `datetime=` is a time to the rules of other fields, and to a response. */
function withLayout({ rules }: ValidateTag, type: DataType, catalogue: Catalogue): DataType {
  const at = rules.findLastIndex(({ name }) => name === 'datetime')
  if (at < 0 || catalogue.get('datetime') !== BUILT_IN_RULES.get('datetime')) return type
  const text = innermost(type)
  const isOnKeys = rules.slice(0, at).findLast(({ name }) => name === 'keys' || name === 'endkeys')?.name === 'keys'
  return text.is === 'scalar' && text.kind === 'string' && !isOnKeys
    ? withScalar(type, timeAsText(text.scalar, rules[at]?.param ?? ''))
    : type
}

export const validateTag: RetypingTag<ValidateTag> = Object.freeze({
  ...defineTag<ValidateTag>('validate', {
    parse: parseValidateTag,
    schema: ({ rules }, schema, field) =>
      applyPlan((rules as PlannedRules)[PLAN] ?? planRules(rules, siteOf(field, true)), schema),
  }),
  retype: withLayout,
})
