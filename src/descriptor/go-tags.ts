import { TagError } from './tag-error.js'

const ESCAPES: Readonly<Record<string, string>> = { '\\': '\\', '"': '"', n: '\n', r: '\r', t: '\t' }

/**
 * Turns a pasted Go struct tag into a tag map to spread. Its backticks may stay.
 *
 * @example
 * id: { type: 'int', ...goTags('json:"id" validate:"required"') }
 */
export function goTags<const Text extends string>(text: Text): GoTags<Text> {
  const tags = new Map<string, string>()
  let rest = text
    .trim()
    .replace(/^`(.*)`$/s, '$1')
    .trim()
  while (rest) {
    const [pair, name, quoted] = /^([^\s:"]+):"((?:[^"\\]|\\.)*)"\s*/s.exec(rest) ?? []
    if (pair === undefined || name === undefined || quoted === undefined) {
      throw new TagError({ reason: `goTags expected name:"value" at \`${rest}\`` })
    }
    if (name === 'type') {
      throw new TagError({ reason: `goTags: a tag named "type" would replace the field's type in \`${text}\`` })
    }
    if (tags.has(name)) throw new TagError({ reason: `goTags: the ${name} tag stands twice in \`${text}\`` })
    tags.set(name, unquote(quoted))
    rest = rest.slice(pair.length)
  }
  return Object.fromEntries(tags) as GoTags<Text>
}

/** Any other backslash stays: in a JavaScript string, Go's `\\d` has already become `\d`. */
function unquote(quoted: string): string {
  return quoted.replace(/\\(u[\da-fA-F]{4}|.)/gs, (whole, escape: string) =>
    escape.length > 1 ? String.fromCharCode(parseInt(escape.slice(1), 16)) : (ESCAPES[escape] ?? whole),
  )
}

/** What `goTags` returns, read from the text at compile time. */
export type GoTags<Text extends string> = string extends Text
  ? Record<string, string>
  : { readonly [Pair in Pairs<Text> as Pair[0]]: Pair[1] }

type Pairs<Text, Found extends [string, string] = never> = Text extends `${infer Name}:"${infer Rest}`
  ? Quoted<Rest> extends [infer Value extends string, infer After]
    ? Pairs<After, Found | [TrimStart<Name>, Value]>
    : Found
  : Found

/** Splits at the first quote that no backslash escapes. */
type Quoted<Text, Value extends string = ''> = Text extends `${infer Head}"${infer After}`
  ? Head extends `${string}\\\\`
    ? [`${Value}${Head}`, After]
    : Head extends `${infer Kept}\\`
      ? Quoted<After, `${Value}${Kept}"`>
      : [`${Value}${Head}`, After]
  : never

type TrimStart<Text extends string> = Text extends `${' ' | '\n' | '\t' | '`'}${infer Rest}` ? TrimStart<Rest> : Text
