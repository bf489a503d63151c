import type { TSchema } from '@sinclair/typebox'
import { BUILT_IN_RULES } from '../rules/catalogue.js'
import { planRules, type PlanSite, type RulePlan, type Step } from '../rules/rule-plan.js'
import { splitRules, type RuleUse } from '../rules/rule-syntax.js'
import { defineTag } from './define-tag.js'
import { addKeywords, notesOf } from './notes.js'
import { ParsedField, goTypeOf, parsing, refuseOnSelf, type FieldLike, type Vocabulary } from './parsed-dto.js'
import { findField } from './siblings.js'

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
  rules: RuleUse[]
}

const SUMMARISED_AS: Readonly<Record<string, readonly (keyof ValidateTag)[]>> = {
  min: ['minimum'], gte: ['minimum'], max: ['maximum'], lte: ['maximum'], len: ['minimum', 'maximum'],
  gt: ['exclusiveMinimum'], lt: ['exclusiveMaximum'], multipleOf: ['multipleOf'], multiple_of: ['multipleOf'],
}

/** Parses a `validate` tag, in the language of go-playground/validator. */
export function parseValidateTag(field: FieldLike, _index: number, value: string): ValidateTag {
  return parsing(field, 'validate', () => {
    refuseOnSelf(field)
    const site = siteOf(field, false)
    const rules = splitRules(value, site.catalogue)
    const plan = planRules(rules, site)
    const tag: ValidateTag = plan.required ? { required: true, rules } : { rules }
    // `oneof` before any `dive` is the field's own, also where an array hands it to its items.
    const dive = rules.findIndex(({ name }) => name === 'dive')
    const handedDown = plan.items?.steps.filter(({ use }) => dive < 0 || rules.indexOf(use) < dive) ?? []
    for (const step of [...plan.steps, ...handedDown]) summarise(step, tag)
    return tag
  })
}

function summarise({ use: { name, param }, keywords }: Step, tag: ValidateTag): void {
  for (const key of (param && Object.hasOwn(SUMMARISED_AS, name) && SUMMARISED_AS[name]) || []) {
    Object.assign(tag, { [key]: keywords?.[key] ?? Number(param?.replaceAll('_', '')) })
  }
  if (name === 'pattern') tag.pattern = param
  if (keywords?.format) tag.format = keywords.format as string
  if (keywords?.enum && name === 'oneof') tag.enum = keywords.enum as ValidateTag['enum']
}

/** While a DTO is being parsed its other fields are not yet known, so rules that name them wait for the schema. */
function siteOf(field: FieldLike, hasSiblings: boolean): PlanSite {
  const context = field instanceof ParsedField ? field.context : undefined
  const vocabulary = context?.vocabulary as Vocabulary
  return {
    type: goTypeOf(field),
    catalogue: context?.vocabulary.rules ?? BUILT_IN_RULES,
    hasSiblings,
    sibling: (name) => findField(context ? { kind: 'struct', struct: context.dto } : { kind: 'any' }, name, vocabulary),
    fieldOf: (type, name) => findField(type, name, vocabulary),
  }
}

function applyPlan(plan: RulePlan, schema: TSchema): void {
  const notes = notesOf(schema)
  notes.required = plan.required
  // Keywords speak of the wire, where a quoted number is a string.
  notes.steps = plan.steps.map((step) => (notes.quoted && Object.keys(step.keywords ?? {}).length > 0 ? { ...step, keywords: undefined } : step))
  if (!notes.quoted) for (const { keywords } of plan.steps) addKeywords(schema, keywords ?? {})
  notes.keySteps = plan.keys?.steps
  if (plan.items && notes.item) applyPlan(plan.items, notes.item)
}

export const validateTag = defineTag<ValidateTag>('validate', {
  parse: parseValidateTag,
  schema: ({ rules }, schema, field) => applyPlan(planRules(rules, siteOf(field, true)), schema),
})
