// What to write for a rule that is unknown.
import { unknownName } from '../util/suggest.js'
import { MARKERS } from './bind-rule.js'
import { whyUnsupported, type Catalogue } from './catalogue.js'
import type { RuleUse } from './rule-syntax.js'

/** The names that JSON Schema, zod and their kin have for our rules. */
const ALIASES = new Map(
  Object.entries({
    min: 'minlength minitems minimum',
    max: 'maxlength maxitems maximum',
    len: 'length',
    oneof: 'enum in',
    pattern: 'regex regexp matches',
    'gt=0': 'positive',
    'gte=0': 'nonnegative',
    'min=1': 'nonempty notempty',
    omitempty: 'optional',
    unique: 'uniqueitems',
    'datetime=2006-01-02': 'date',
    e164: 'phone',
  }).flatMap(([name, aliases]) => aliases.split(' ').map((alias) => [alias, name])),
)

function unknownRule({ name, param }: RuleUse, known: readonly string[]): string {
  const said = `unknown rule "${name}"`
  const [, head = name, rest = param] = /^(\w+)(?::\s*|\()(.*?)\)?$/s.exec(name) ?? []
  const meant = head !== name && known.includes(head) ? head : ALIASES.get(head.toLowerCase())
  if (meant) return `${said} (did you mean "${rest && !meant.includes('=') ? `${meant}=${rest}` : meant}"?)`
  if (known.includes(name.split(/[\s;]/)[0] ?? '')) return `${said}; commas separate rules`
  if (name === 'nullable') return `${said}; a pointer such as '*string' allows null`
  return name === 'trim' ? `${said}; write mod: 'trim'` : unknownName('rule', name, known)
}

/** Throws on the rules that no one knows, and names them all. */
export function refuseUnknownRules(uses: readonly RuleUse[], catalogue: Catalogue): void {
  if (uses.every(({ name }) => catalogue.has(name))) return
  const isUnknown = ({ name }: RuleUse): boolean =>
    !catalogue.has(name) && !MARKERS.includes(name) && !whyUnsupported(name)
  const flat = uses.flatMap((use) => use.alternatives ?? use)
  if (!flat.some(isUnknown)) return

  const reasons: string[] = []
  for (let at = 0; at < flat.length; at++) {
    const use = flat[at] as RuleUse
    if (isUnknown(use)) reasons.push(unknownRule(use, [...catalogue.keys(), ...MARKERS]))
    if (!/^n?oneof|^enum$/.test(use.name)) continue
    // What follows a list, and is no rule, is probably more of the list.
    const words: string[] = []
    const isWord = (next?: RuleUse): boolean => next !== undefined && next.param === undefined && isUnknown(next)
    while (isWord(flat[at + 1])) words.push((flat[++at] as RuleUse).name)
    const list = `${use.name === 'enum' ? 'oneof' : use.name}=${[use.param, ...words].join(' ')}`
    if (words[0]) {
      reasons.push(
        `${unknownName('rule', words[0], catalogue.keys())}; spaces separate the words of a list, as in ${list}`,
      )
    }
  }
  throw new Error(reasons.join('; '))
}
