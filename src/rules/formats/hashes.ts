import { family, type Rule } from '../rule.js'
import { patternRule } from '../text-rule.js'

function hashRule<Name extends string>(name: Name, bits: number): Rule<Name> {
  const digits = bits / 4
  const message = `must be ${digits} hexadecimal digits in lower case (${name})`
  return patternRule(name, message, ''.padEnd(digits, '0123456789abcdef'), new RegExp(`^[\\da-f]{${digits}}$`))
}

export const hashRules = family([
  hashRule('md4', 128),
  hashRule('md5', 128),
  hashRule('sha256', 256),
  hashRule('sha384', 384),
  hashRule('sha512', 512),
  hashRule('ripemd128', 128),
  hashRule('ripemd160', 160),
  hashRule('tiger128', 128),
  hashRule('tiger160', 160),
  hashRule('tiger192', 192),
])
