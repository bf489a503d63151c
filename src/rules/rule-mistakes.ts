// Rules that are unknown or can never fail, and what to write in their place.
import { remember } from '../util/remember.js'
import { unknownName } from '../util/suggest.js'
import { MARKERS } from './bind-rule.js'
import { BUILT_IN_RULES, whyUnsupported, type Catalogue } from './catalogue.js'
import { wordsParam } from './params.js'
import { textOf, type RuleUse } from './rule-syntax.js'

function unknownRule(name: string, known: readonly string[]): string {
  const [head = ''] = name.split(/\W/)
  return known.includes(head)
    ? `unknown rule "${name}"; commas separate rules, and = gives a parameter, as in required,min=3`
    : unknownName('rule', name, known)
}

/** Throws on the rules that no one knows, and names them all. */
export function refuseUnknownRules(uses: readonly RuleUse[], catalogue: Catalogue): void {
  if (uses.every(({ name }) => catalogue.has(name))) return
  const isUnknown = ({ name }: RuleUse): boolean =>
    !catalogue.has(name) && !MARKERS.includes(name) && !whyUnsupported(name)
  const flat = uses.flatMap((use) => use.alternatives ?? use)
  const reasons = flat.filter(isUnknown).map(({ name }) => unknownRule(name, [...catalogue.keys(), ...MARKERS]))
  if (reasons.length === 0) return
  // In `oneof=a,b`, the b is more of the list.
  const isCutList = flat.some((use, at) => /^n?oneof/.test(use.name) && flat.slice(at + 1, at + 2).some(isUnknown))
  throw new Error(
    [...reasons, ...(isCutList ? ['spaces separate the words of a list, as in oneof=a b c'] : [])].join('; '),
  )
}

const ON_A_VALUE = /^(?:required_if|excluded_if|skip_unless)$/

/** Most tags need no closer look. */
const MAY_BE_IDLE = /_if=|skip_unless=|\|\s*ne=|omit\w+\s*,.*required/

/** A field that would have to hold two values at once for all of these rules to object. */
function impossibleField(uses: readonly RuleUse[]): string | undefined {
  const wanted = new Map<string, string>()
  for (const { name, param = '' } of uses) {
    const words = name === 'ne' ? ['the value', param] : ON_A_VALUE.test(name) ? wordsParam(param) : []
    for (let at = 0; at < words.length; at += 2) {
      const [field, value] = words.slice(at) as [string, string]
      if (remember(wanted, field, () => value) !== value) return field
    }
  }
  return undefined
}

function ruleForEach(use: RuleUse): string {
  if (use.alternatives) return use.alternatives.map(textOf).join()
  const pairs = (use.param ?? '').match(/(?:'[^']*'|\S+) +(?:'[^']*'|\S+)/g) ?? []
  return pairs.map((pair) => `${use.name}=${pair}`).join()
}

/** Throws on such rules, with why and what to write. `uses` are those of the tag's `text`. */
export function refuseIdleRules(text: string, uses: readonly RuleUse[], catalogue: Catalogue): void {
  if (!MAY_BE_IDLE.test(text)) return
  const isBuiltIn = ({ name }: RuleUse): boolean => catalogue.get(name) === BUILT_IN_RULES.get(name)
  const reasons = uses.flatMap((use, at) => {
    const field = impossibleField((use.alternatives ?? [use]).filter(isBuiltIn))
    const never = `the rule ${textOf(use)} can never fail`
    if (field) return `${never}, as ${field} would have to be two things at once; write ${ruleForEach(use)}`
    const before = uses.slice(
      uses.slice(0, at).findLastIndex(({ name }) => name === 'dive' || name === 'endkeys') + 1,
      at,
    )
    const omit = before.find(({ name }) => name === 'omitempty' || name === 'omitzero')
    const isIdle = omit && use.name.startsWith('required') && !use.alternatives && isBuiltIn(use)
    return isIdle ? `${never}, as ${omit.name} skips it when there is no value; put it before ${omit.name}` : []
  })
  if (reasons.length > 0) throw new Error(reasons.join('; '))
}
