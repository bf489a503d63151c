import { family } from '../rule.js'
import { textRule } from '../text-rule.js'

/** Adds up the digits as `weigh` has them. Place 0 is the check digit, at the right end, where X stands for ten. */
function checksum(digits: string, weigh: (digit: number, place: number) => number): number {
  let sum = 0
  for (let place = 0; place < digits.length; place++) {
    const char = digits[digits.length - 1 - place]
    sum += weigh(char === 'X' ? 10 : Number(char), place)
  }
  return sum
}

function passesLuhn(digits: string): boolean {
  const doubleEveryOther = (digit: number, place: number): number =>
    place % 2 ? digit * 2 - (digit > 4 ? 9 : 0) : digit
  return /^\d\d+$/.test(digits) && checksum(digits, doubleEveryOther) % 10 === 0
}

function passesModulo11(digits: string): boolean {
  return checksum(digits, (digit, place) => digit * (place + 1)) % 11 === 0
}

/** Go drops up to `limit` hyphens and as many spaces, wherever they stand. */
function dropSeparators(value: string, limit: number): string {
  let rest = value
  for (let count = 0; count < limit; count++) rest = rest.replace('-', '').replace(' ', '')
  return rest
}

function isIsbn10(value: string): boolean {
  const digits = dropSeparators(value, 3)
  return /^\d{9}[\dX]$/.test(digits) && passesModulo11(digits)
}

function isIsbn13(value: string): boolean {
  const digits = dropSeparators(value, 4)
  return /^97[89]\d{10}$/.test(digits) && checksum(digits, (digit, place) => (place % 2 ? digit * 3 : digit)) % 10 === 0
}

function isIssn(value: string): boolean {
  return /^\d{4}-\d{3}[\dX]$/.test(value) && passesModulo11(value.replace('-', ''))
}

/** Single spaces may part the 12 to 19 digits into groups of three or more. */
function isCardNumber(value: string): boolean {
  const groups = value.split(' ')
  const digits = groups.join('')
  return digits.length >= 12 && digits.length <= 19 && groups.every((group) => group.length >= 3) && passesLuhn(digits)
}

export const checksumRules = family([
  textRule('credit_card', 'must be a valid card number', '4242424242424242', isCardNumber),
  {
    name: 'luhn_checksum',
    kinds: ['string', 'int'],
    bind: () => ({
      test: (value: string | number | bigint) => passesLuhn(String(value)),
      good: ['79927398713', 79927398713, 18],
      message: 'must be digits that end in their Luhn check digit',
    }),
  },
  textRule('isbn', 'must be a valid ISBN', '9780134190440', (value) => isIsbn10(value) || isIsbn13(value)),
  textRule('isbn10', 'must be a valid ISBN-10', '0134190440', isIsbn10),
  textRule('isbn13', 'must be a valid ISBN-13', '9780134190440', isIsbn13),
  textRule('issn', 'must be a valid ISSN', '0028-0836', isIssn),
])
