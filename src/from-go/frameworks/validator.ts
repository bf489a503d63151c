// go-playground/validator's rules are ours. Only the spelling of a few characters, and whose rule a name is, can differ.
import { BUILT_IN_RULES } from '../../rules/catalogue.js'
import { skippedCheck } from './skipped-check.js'

/** Rules that Go's validator lacks, so that a tag which has one means the app's own. */
const ONLY_HERE = ['pattern', 'multipleOf', 'multiple_of']

export const ruleNames = (item: string): string[] =>
  (item.startsWith('pattern=') ? [item] : item.split('|')).map((rule) => rule.replace(/=.*/s, '').trim())

/** `texts` are the tags that hold rules. `registered` are the names of the rules that the Go app registers. */
export function goRules(
  texts: readonly (string | undefined)[],
  registered: ReadonlySet<string>,
  notes: string[],
): string[] {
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
      if (BUILT_IN_RULES.has(name) && name !== 'notblank' && (registered.has(name) || ONLY_HERE.includes(name))) {
        notes.push(
          skippedCheck(`the Go app has its own rule "${name}"; the built-in one acts until defineRule replaces it`),
        )
      }
    }
    const isMisread = item.includes("\\'") || (item.endsWith('\\') && at < items.length - 1)
    if (isMisread) notes.push(skippedCheck(`the rule ${item} is left out: its backslash would be an escape here`))
    return !isMisread
  })
}
