// Text from Go stays text in JavaScript.

/** What would end a line, steer a terminal or turn the direction of writing. */
const UNSEEN = /[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu

const escaped = (char: string): string =>
  ({ '\n': '\\n', '\t': '\\t' })[char] ?? `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`

export const oneLine = (text: string): string => text.replace(UNSEEN, escaped)

export function quoted(text: string): string {
  const quote = text.includes("'") && !text.includes('"') ? '"' : "'"
  return quote + oneLine(text.replaceAll('\\', '\\\\').replaceAll(quote, `\\${quote}`)) + quote
}

export const asKey = (key: string): string => (/^\p{ID_Start}\p{ID_Continue}*$|^_$/u.test(key) ? key : quoted(key))
