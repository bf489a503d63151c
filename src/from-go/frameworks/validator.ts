// go-playground/validator's rules are ours. Only the spelling of a few characters, and whose rule a name is, can differ.
import { BUILT_IN_RULES } from '../library.js'
import { itemOf, kindOf, skippedCheck, type DraftType } from './draft.js'

/** The rules that the Go app registers, and whether each is called for nil too. */
export type Registered = ReadonlyMap<string, boolean>

/** No rule has one of these signs in its name, as `min:2`, `min(2)` and `required;email` do. */
export const isForeignSyntax = (rules = ''): boolean => /^[^=]*[:;(]/.test(rules)

/** Rules that Go's validator lacks, so that a tag which has one means the app's own. */
const ONLY_HERE = ['pattern', 'multipleOf', 'multiple_of']

export const ruleNames = (item: string): string[] =>
  (item.startsWith('pattern=') ? [item] : item.split('|')).map((rule) => rule.replace(/=.*/s, '').trim())

/** `texts` are the tags that hold rules. */
export function goRules(texts: readonly (string | undefined)[], registered: Registered, notes: string[]): string[] {
  // swag reads `optional` for its document. It is no rule, unless the app has made it one.
  const isRule = (item: string): boolean =>
    item.trim() === 'optional' ? registered.has('optional') : item.trim() !== ''
  const lists = texts.flatMap((text) => (text && text !== '-' ? [text.split(',').filter(isRule)] : []))
  // What follows one of these depends on it, so such a list can only come last.
  const steers = (list: string[]): number => Number(list.some((item) => /^(?:omit|dive)/.test(item)))
  const [first = [], second = []] = lists.sort((a, b) => steers(a) - steers(b))
  const isApart = steers(first) > 0 && second.length > 0 && second.join() !== first.join()
  if (isApart) notes.push(skippedCheck(`its two lists of rules cannot be joined, so ${second.join()} is left out`))
  const items = steers(first) ? first : [...first.filter((item) => !second.includes(item) || steers(second)), ...second]

  return items.filter((item, at) => {
    for (const name of ruleNames(item)) {
      const isReplaced =
        BUILT_IN_RULES.has(name) && name !== 'notblank' && (registered.has(name) || ONLY_HERE.includes(name))
      if (isReplaced) notes.push(skippedCheck(`the Go app has its own rule "${name}"; give that to defineRule`))
    }
    const isMisread = item.includes("\\'") || (item.endsWith('\\') && at < items.length - 1)
    if (isMisread) notes.push(skippedCheck(`the rule ${item} is left out: its backslash would be an escape here`))
    return !isMisread
  })
}

/** A nil pointer fails its first rule, unless that is called for nil too. Rules on presence go before the `omitnil`. */
export function sparingNil(rules: readonly string[], type: DraftType | undefined, registered: Registered): string[] {
  if (!type || rules.length === 0) return [...rules]
  const end = [...rules, 'dive'].findIndex((item) => item.trim() === 'dive')
  const start = rules[end + 1] === 'keys' ? [...rules, 'endkeys'].indexOf('endkeys', end) + 1 : end + 1
  const rest = [...rules.slice(end, start), ...sparingNil(rules.slice(start), itemOf(type), registered)]
  const own = rules.slice(0, end)
  const isSpared = (type.is === 'ptr' || kindOf(type) === 'any') && registered.get(ruleNames(own[0] ?? '')[0] ?? '')
  if (!isSpared) return [...own, ...rest]
  const omitted = [...own, 'omit'].findIndex((item) => item.startsWith('omit'))
  const onPresence = own.slice(0, omitted).filter((item) => /^required(?:$|_(?:if|unless|with))/.test(item))
  return [...onPresence, 'omitnil', ...own.filter((item) => !onPresence.includes(item)), ...rest]
}
