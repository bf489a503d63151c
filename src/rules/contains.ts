/** V8 searches well for a short part. For a long one, it can take the product of the two lengths. */
const SHORT = 250

/** `text.includes(part)` in linear time (Knuth, Morris and Pratt), for when a client chooses both. */
export function contains(text: string, part: string): boolean {
  if (part.length <= SHORT || part.length > text.length) return text.includes(part)
  // For each length that has matched, how much of it still does once the next character fails.
  const fallback = new Int32Array(part.length + 1)
  function advance(matched: number, char: number): number {
    while (matched > 0 && part.charCodeAt(matched) !== char) matched = fallback[matched] as number
    return part.charCodeAt(matched) === char ? matched + 1 : 0
  }
  for (let at = 1; at < part.length; at++) fallback[at + 1] = advance(fallback[at] as number, part.charCodeAt(at))

  let matched = 0
  for (let at = 0; at < text.length && matched < part.length; at++) matched = advance(matched, text.charCodeAt(at))
  return matched === part.length
}
