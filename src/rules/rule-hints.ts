// What to write for a rule that is unknown.
import { unknownName } from '../util/suggest.js'
import { MARKERS } from './bind-rule.js'
import { whyUnsupported, type Catalogue } from './catalogue.js'
import type { RuleUse } from './rule-syntax.js'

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
