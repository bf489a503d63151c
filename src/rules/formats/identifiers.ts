import { UUID } from '../../types/text.js'
import { family, patternRule, textRule, type Rule } from '../rule.js'
import { tableRules } from './table-rules.js'

const SSN = /^\d{3}[ -](?!00)\d\d[ -](?!0000)\d{4}$/

function anyUuidRule<Name extends string>(name: Name): Rule<Name> {
  return textRule(name, 'must be a valid UUID', (value) => UUID.test(value), { format: 'uuid' })
}

/** `uuid4` wants lower case, and `uuid4_rfc4122` takes both. Go checks the variant digit from version 4 on. */
function versionedUuidRules(version: 3 | 4 | 5): Rule<`uuid${typeof version}${'' | '_rfc4122'}`>[] {
  const pattern = (hex: string, variant: string): RegExp =>
    new RegExp(`^${hex}{8}-${hex}{4}-${version}${hex}{3}-${version < 4 ? hex : variant}${hex}{3}-${hex}{12}$`)
  const message = `must be a version ${version} UUID`
  return [
    patternRule(`uuid${version}`, `${message} in lower case`, pattern('[\\da-f]', '[89ab]')),
    patternRule(`uuid${version}_rfc4122`, message, pattern('[\\dA-Fa-f]', '[89ABab]')),
  ]
}

export const identifierRules = family([
  anyUuidRule('uuid'),
  anyUuidRule('uuid_rfc4122'),
  ...([3, 4, 5] as const).flatMap(versionedUuidRules),
  patternRule('ulid', 'must be a valid ULID', /^[\dA-HJKMNP-TV-Za-hjkmnp-tv-z]{26}$/),
  patternRule('e164', 'must be a phone number in E.164 form, such as +14155550100', /^\+?[1-9]\d{7,14}$/),
  textRule('ssn', 'must be a valid US Social Security number', (value) => SSN.test(value)),
  patternRule('ein', 'must be a valid US Employer Identification Number', /^\d\d-\d{7}$/),
  patternRule('bic', 'must be a valid BIC in upper case', /^[A-Z\d]{4}[A-Z]{2}([A-Z\d]{2}|[A-Z\d]{5})$/),
  patternRule('bic_iso_9362_2014', 'must be a valid BIC (ISO 9362:2014)', /^[A-Za-z]{6}([A-Za-z\d]{2}|[A-Za-z\d]{5})$/),
])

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
  textRule('credit_card', 'must be a valid card number', isCardNumber),
  {
    name: 'luhn_checksum',
    kinds: ['string', 'int'],
    bind: () => ({
      test: (value: string | number | bigint) => passesLuhn(String(value)),
      good: ['79927398713', 79927398713, 18],
      message: 'must be digits that end in their Luhn check digit',
    }),
  },
  textRule('isbn', 'must be a valid ISBN', (value) => isIsbn10(value) || isIsbn13(value)),
  textRule('isbn10', 'must be a valid ISBN-10', isIsbn10),
  textRule('isbn13', 'must be a valid ISBN-13', isIsbn13),
  textRule('issn', 'must be a valid ISSN', isIssn),
])

export const ETHEREUM_ADDRESS = /^0x[\dA-Fa-f]{40}$/

// The constants of BIP 173.
const BECH32 = 'qpzry9x8gf2tvdw0s3jn54khce6mua7l'
const BECH32_ADDRESS = new RegExp(`^bc1[${BECH32}]{7,76}$`, 'i')
const BECH32_GENERATOR = [0x3b6a57b2, 0x26508e6d, 0x1ea119fa, 0x3d4233dd, 0x2a1462b3]
/** The prefix "bc", as it enters the checksum. */
const MAINNET_WORDS = [3, 3, 0, 2, 3]
const CHECKSUM_WORDS = 6

function bech32Remainder(words: readonly number[]): number {
  return words.reduce((remainder, word) => {
    const shifted = ((remainder & 0x1ffffff) << 5) ^ word
    return BECH32_GENERATOR.reduce((sum, term, bit) => ((remainder >> (25 + bit)) & 1 ? sum ^ term : sum), shifted)
  }, 1)
}

/** Go knows only BIP 173's checksum, so a Taproot address (bech32m) fails. */
function isSegwitAddress(value: string): boolean {
  if (!BECH32_ADDRESS.test(value) || (/[a-z]/.test(value) && /[A-Z]/.test(value))) return false
  const words = [...value.slice(3).toLowerCase()].map((char) => BECH32.indexOf(char))
  const [version = 0, ...program] = words.slice(0, -CHECKSUM_WORDS)
  const bytes = Math.floor((program.length * 5) / 8)
  const spareBits = (program.length * 5) % 8
  const sizeFits = version === 0 ? bytes === 20 || bytes === 32 : bytes >= 2 && bytes <= 40
  return version <= 16 && sizeFits && spareBits < 5 && bech32Remainder([...MAINNET_WORDS, ...words]) === 1
}

export const cryptoAddressRules = family([
  patternRule('eth_addr', 'must be an Ethereum address', ETHEREUM_ADDRESS),
  ...tableRules('eth_addr_checksum', 'btc_addr'),
  textRule('btc_addr_bech32', 'must be a valid Bitcoin address in bech32 form', isSegwitAddress),
])

const SEMVER_PARTS = /^(\d+\.\d+\.\d+)(?:-([A-Za-z\d.-]+))?(?:\+([A-Za-z\d.-]+))?$/
const CVE_SEQUENCE = /^CVE-(?:1999|2\d{3})-(.+)$/s

const MONGODB_PARTS =
  /^mongodb(?:\+srv)?:\/\/(?:[A-Za-z\d]+:[A-Za-z\d$:/?#[\]@]+@)?([a-z\d.:,-]+)(?:\/[A-Za-z_-]{1,64})?(?:\?([\w=&]+))?$/
const MONGODB_HOST = /^[a-z\d.-]+(:\d+)?$/
const MONGODB_OPTION = /^([A-Za-z\d]+=[A-Za-z\d]+)?$/

const SPICEDB_NAME = '[a-z][a-z\\d_]{1,62}[a-z\\d]'
const SPICEDB_PREFIX = '[a-z][a-z\\d_]{1,61}[a-z\\d]/'
const SPICEDB_KINDS = [
  patternRule('id', 'must be a SpiceDB object ID', /^(\*|[\w/|=+-]+)$/),
  patternRule('permission', 'must be a SpiceDB permission', new RegExp(`^(${SPICEDB_NAME})?$`)),
  patternRule('type', 'must be a SpiceDB object type', new RegExp(`^(${SPICEDB_PREFIX})?${SPICEDB_NAME}$`)),
]

/** No identifier is empty, and only in the build may a number start with a zero. */
function isSemver(value: string): boolean {
  const [, core, preRelease = '0', build = '0'] = SEMVER_PARTS.exec(value) ?? []
  if (core === undefined) return false
  return !`.${preRelease}.${build}.`.includes('..') && !/\.0\d+\./.test(`.${core}.${preRelease}.`)
}

/** The number is padded to four digits. In a padded one, Go lets one character be anything. */
function isCve(value: string): boolean {
  const sequence = CVE_SEQUENCE.exec(value)?.[1] ?? ''
  if (!sequence.startsWith('0')) return sequence.length >= 4 && !/\D/.test(sequence)
  return /^.{4}$/su.test(sequence) && /^\d*\D?\d*$/u.test(sequence) && sequence !== '0000'
}

/** Go's grammar is narrower than MongoDB's: no digit in a database name, no escapes, no capitals in a host. */
function isMongodbUri(value: string): boolean {
  const [, hosts = '', query] = MONGODB_PARTS.exec(value) ?? []
  if (!hosts.split(',').every((host) => MONGODB_HOST.test(host))) return false
  return (
    query === undefined ||
    (/^[A-Za-z]+=/.test(query) && query.split('&').every((option) => MONGODB_OPTION.test(option)))
  )
}

export const softwareRules = family([
  textRule('semver', 'must be a semantic version, such as 1.4.2', isSemver),
  textRule('cve', 'must be a CVE identifier, such as CVE-2024-3094', isCve),
  patternRule('mongodb', 'must be a MongoDB ObjectId in lower case', /^[\da-f]{24}$/),
  textRule('mongodb_connection_string', 'must be a MongoDB connection string', isMongodbUri),
  {
    name: 'spicedb',
    kinds: ['string'],
    example: 'spicedb=permission',
    optionalParam: true,
    bind(param, site) {
      const kind = SPICEDB_KINDS.find(({ name }) => name === (param || 'id'))
      if (!kind) throw new Error(`the kind must be id, permission or type, not "${param}"`)
      return kind.bind('', site)
    },
  },
])
