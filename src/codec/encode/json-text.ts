// What generated encoders call.

// eslint-disable-next-line no-control-regex
const NEEDS_ESCAPE = /["\\\u0000-\u001f\ud800-\udfff]/

/** Up to this length a loop beats starting the regular expression. */
const SHORT_STRING = 32

/** The inside of a JSON string. */
export function escapeString(text: string): string {
  if (text.length > SHORT_STRING) return NEEDS_ESCAPE.test(text) ? JSON.stringify(text).slice(1, -1) : text
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index)
    if (code < 0x20 || code === 0x22 || code === 0x5c || (code & 0xf800) === 0xd800) {
      return JSON.stringify(text).slice(1, -1)
    }
  }
  return text
}

/** '', '.01', … '.1', … '.99' */
const HUNDREDTHS = Array.from({ length: 100 }, (_, count) => String(count / 100).slice(1))

/** As String(value). Printing a fraction is slow, and most that an API sends are prices. */
export function writeFloat(value: number): string {
  const count = Math.round(value * 100)
  if (count / 100 !== value || count < 0 || count > 0x3fffffff) return String(value)
  return `${(count / 100) | 0}${HUNDREDTHS[count % 100]}`
}
