// JSON's grammar. JSON.parse would build the value, and an error for each bad text, at a hundred times the cost.

const PLAIN_TEXT = /[ !#-[\]-\uffff]*/y
const ESCAPE = /\\(?:u[\da-fA-F]{4}|[bfnrt"/\\])/y
const WORD_OR_NUMBER = /null|true|false|-?(?:[1-9]\d*|0)(?:\.\d+)?(?:[Ee][-+]?\d+)?/y

/** This and the functions below give the place after what they read, or -1. */
function after(pattern: RegExp, text: string, at: number): number {
  pattern.lastIndex = at
  return pattern.test(text) ? pattern.lastIndex : -1
}

function afterBlanks(text: string, at: number): number {
  while (text[at] === ' ' || text[at] === '\n' || text[at] === '\r' || text[at] === '\t') at++
  return at
}

/** One escape at a time, because a repeated group takes stack for each. */
function afterString(text: string, start: number): number {
  for (let at = start + 1; at >= 0; at = after(ESCAPE, text, at)) {
    at = after(PLAIN_TEXT, text, at)
    if (text[at] === '"') return at + 1
  }
  return -1
}

function afterKey(text: string, at: number): number {
  const end = text[at] === '"' ? afterString(text, at) : -1
  const colon = end < 0 ? -1 : afterBlanks(text, end)
  return text[colon] === ':' ? afterBlanks(text, colon + 1) : -1
}

export function isJson(text: string): boolean {
  const closers: string[] = []
  let at = afterBlanks(text, 0)
  while (at >= 0) {
    const first = text[at]
    if (first === '[' || first === '{') {
      const closer = first === '[' ? ']' : '}'
      closers.push(closer)
      at = afterBlanks(text, at + 1)
      if (text[at] !== closer) {
        if (closer === '}') at = afterKey(text, at)
        continue
      }
    } else {
      at = first === '"' ? afterString(text, at) : after(WORD_OR_NUMBER, text, at)
      if (at < 0) return false
      at = afterBlanks(text, at)
    }
    while (closers.length > 0 && text[at] === closers.at(-1)) {
      closers.pop()
      at = afterBlanks(text, at + 1)
    }
    if (closers.length === 0) return at === text.length
    if (text[at] !== ',') return false
    at = afterBlanks(text, at + 1)
    if (closers.at(-1) === '}') at = afterKey(text, at)
  }
  return false
}
