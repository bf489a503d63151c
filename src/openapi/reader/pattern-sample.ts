// A short text for a regular expression. It is only a guess, which the rule itself then judges.

const ATOM = /\[(?:\\.|[^\]\\])*\]|\\[pPu]\{[^}]*\}|\\u....|\\x..|\\.|./suy
const COUNT = /(?:[*?]|(\+)|\{(\d{1,3})(?:,\d*)?\})\??/y
const LIKELY = [...'aA1 -_.@/:+é', ...Array.from({ length: 95 }, (_, index) => String.fromCharCode(32 + index))]

/** `plus` is how often a `+` repeats. */
export function patternSample(pattern: string, plus: number): string {
  let at = 0
  function take(piece: RegExp): RegExpExecArray | null {
    piece.lastIndex = at
    const match = piece.exec(pattern)
    at += match?.[0].length ?? 0
    return match
  }

  function atom(): string {
    if (take(/[$^]|\\[bB]/y)) return ''
    const group = take(/\((?:\?(?::|(<?[=!])|<\w+>))?/y)
    if (group) {
      const inner = alternatives()
      at++
      return group[1] ? '' : inner
    }
    const [source = ''] = take(ATOM) ?? []
    const one = new RegExp(`^${source}$`, 'u')
    return [source.replace('.', 'a'), ...LIKELY, source.replace('[', '').charAt(0)].find((char) => one.test(char)) ?? ''
  }

  function alternatives(): string {
    let text = ''
    while (at < pattern.length && pattern[at] !== ')' && pattern[at] !== '|') {
      const once = atom()
      const count = take(COUNT)
      text += once.repeat(count ? Number(count[2] ?? (count[1] ? plus : 0)) : 1).slice(0, 10_000)
    }
    if (take(/\|/y)) alternatives()
    return text
  }

  try {
    return alternatives()
  } catch {
    // As for a back reference, which is no pattern by itself.
    return ''
  }
}
