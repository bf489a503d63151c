import { family } from '../rule.js'
import { textRule } from '../text-rule.js'

// Go wants an address that both net/mail and the validator's own grammar accept. This is their overlap.

/** What counts as a letter beyond ASCII: the Basic Multilingual Plane, less its control, private and special ranges. */
const WIDE = '\\u00A0-\\uD7FF\\uF900-\\uFDCF\\uFDF0-\\uFFEF'
const LETTER = `A-Za-z${WIDE}`

const BARE_NAME = new RegExp(`^[${LETTER}\\d.!#$%&'*+/=?^_\`{|}~-]+$`)
const QUOTED_NAME = new RegExp(`^"[\\t -~${WIDE}]+"$`)
const DOMAIN = new RegExp(`^[${LETTER}\\d][${LETTER}\\d.~-]*[${LETTER}]$`)
/** One sound dot is enough: Go takes `a.b.-c`, reading `b.-c` as the top-level name. */
const DOT_BEFORE_TOP_LEVEL = new RegExp(`[${LETTER}\\d]\\.[${LETTER}]`)

function isBareName(name: string): boolean {
  return BARE_NAME.test(name) && !name.startsWith('.') && !name.endsWith('.') && !name.includes('..')
}

function isQuotedName(name: string): boolean {
  return QUOTED_NAME.test(name) && !/["\\]/.test(name.slice(1, -1).replace(/\\./gs, ''))
}

function isMailDomain(domain: string): boolean {
  return DOMAIN.test(domain) && DOT_BEFORE_TOP_LEVEL.test(domain) && !domain.includes('..')
}

function isEmail(value: string): boolean {
  const at = value.lastIndexOf('@')
  if (at < 1) return false
  const name = value.slice(0, at)
  return (isBareName(name) || isQuotedName(name)) && isMailDomain(value.slice(at + 1))
}

export const emailRules = family([
  textRule('email', 'must be a valid email address', 'user@example.com', isEmail, { format: 'email' }),
])
