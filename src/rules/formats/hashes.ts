import type { Rule } from '../rule.js'
import { patternRule } from '../text-rule.js'

const DIGEST_BITS = {
  md4: 128,
  md5: 128,
  sha256: 256,
  sha384: 384,
  sha512: 512,
  ripemd128: 128,
  ripemd160: 160,
  tiger128: 128,
  tiger160: 160,
  tiger192: 192,
}

export const hashRules: readonly Rule[] = Object.entries(DIGEST_BITS).map(([name, bits]) => {
  const digits = bits / 4
  return patternRule(
    name,
    `must be ${digits} hexadecimal digits in lower case (${name})`,
    ''.padEnd(digits, '0123456789abcdef'),
    new RegExp(`^[\\da-f]{${digits}}$`),
  )
})
