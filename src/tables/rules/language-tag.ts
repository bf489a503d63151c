import type { Subtags } from './subtags.js'

// Language tags as golang.org/x/text/language reads them. Each `take…` removes its subtags from the front of `rest`.

/** Far above any real tag. It bounds the work on a hostile one. */
const MAX_LENGTH = 255
const SUBTAG = /^[a-z\d]{1,8}$/i

/** The subtags in lower case, or undefined when one is malformed. */
export function splitTag(tag: string): string[] | undefined {
  if (tag.length > MAX_LENGTH) return undefined
  const subtags = tag.split('-')
  return subtags.every((subtag) => SUBTAG.test(subtag)) ? subtags.map((subtag) => subtag.toLowerCase()) : undefined
}

/** Removes the leading subtags that have this shape, `limit` at most. */
export function take(rest: string[], shape: RegExp, limit = Infinity): string[] {
  let count = 0
  while (count < limit && shape.test(rest[count] ?? '')) count++
  return rest.splice(0, count)
}

/** The language, extended languages, script, region and variants. Tells whether all are known. */
function takeLanguage(rest: string[], known: Subtags, isExtlang = known.looseLanguage): boolean {
  return (
    known.looseLanguage(rest.shift() ?? '') &&
    take(rest, /^[a-z]..$/).every(isExtlang) &&
    take(rest, /^[a-z]...$/, 1).every(known.script) &&
    take(rest, /^...?$/, 1).every(known.looseRegion) &&
    take(rest, /^.{4,}$/).every(known.variant)
  )
}

/** `-u-`: attributes, then keys with their values. A key may come twice only with the same value. */
function takeUnicodeOptions(rest: string[]): boolean {
  take(rest, /^.{3,}$/)
  const options = new Map<string | undefined, string>()
  while (rest[0]?.length === 2) {
    const key = rest.shift()
    const value = take(rest, /^.{3,}$/).join('-')
    if ((options.get(key) ?? value) !== value) return false
    options.set(key, value)
  }
  return true
}

/** `-t-`: perhaps the language that was transformed, then fields such as `m0-ungegn`. */
function takeTransform(rest: string[], known: Subtags): boolean {
  if (/^.[a-z].?$/.test(rest[0] ?? '') && !takeLanguage(rest, known, () => true)) return false
  while (take(rest, /^.\d$/, 1).length > 0) take(rest, /^.{3,}$/)
  return true
}

/** A one-character subtag and what belongs to it, which must be something. */
export function takeExtension(rest: string[], known: Subtags): boolean {
  const singleton = rest.shift()
  const before = rest.length
  if (singleton === 'u') return takeUnicodeOptions(rest) && rest.length < before
  if (singleton === 't') return takeTransform(rest, known) && rest.length < before
  return take(rest, singleton === 'x' ? /./ : /../).length > 0
}

/** Go's language.Parse, which also reads the POSIX spelling `en_GB`. */
export function isLanguageTag(text: string, known: Subtags): boolean {
  const rest = splitTag(text.replaceAll('_', '-'))
  if (!rest) return false
  const whole = rest.join('-')
  if (known.grandfathered(whole) || whole === 'root' || whole === 'en-us-posix') return true

  if (rest[0] !== 'x' && !takeLanguage(rest, known)) return false
  if ((rest[0]?.length ?? 1) > 1) return false
  // Go drops, unread, whatever a `-t-` extension leaves over.
  while (rest[0]?.length === 1) {
    if (!takeExtension(rest, known)) return false
  }
  return true
}
