import { family } from '../rule.js'
import { patternRule, textRule } from '../text-rule.js'

const SEMVER_PARTS = /^(\d+\.\d+\.\d+)(?:-([A-Za-z\d.-]+))?(?:\+([A-Za-z\d.-]+))?$/
const CVE_SEQUENCE = /^CVE-(?:1999|2\d{3})-(.+)$/s

const MONGODB_PARTS =
  /^mongodb(?:\+srv)?:\/\/(?:[A-Za-z\d]+:[A-Za-z\d$:/?#[\]@]+@)?([a-z\d.:,-]+)(?:\/[A-Za-z_-]{1,64})?(?:\?([\w=&]+))?$/
const MONGODB_HOST = /^[a-z\d.-]+(:\d+)?$/
const MONGODB_OPTION = /^([A-Za-z\d]+=[A-Za-z\d]+)?$/

const SPICEDB_NAME = '[a-z][a-z\\d_]{1,62}[a-z\\d]'
const SPICEDB_PREFIX = '[a-z][a-z\\d_]{1,61}[a-z\\d]/'
const SPICEDB_KINDS = [
  patternRule('id', 'must be a SpiceDB object ID', 'doc_1', /^(\*|[\w/|=+-]+)$/),
  patternRule('permission', 'must be a SpiceDB permission', 'view', new RegExp(`^(${SPICEDB_NAME})?$`)),
  patternRule('type', 'must be a SpiceDB object type', 'document', new RegExp(`^(${SPICEDB_PREFIX})?${SPICEDB_NAME}$`)),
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
  textRule('semver', 'must be a semantic version, such as 1.4.2', '1.4.2', isSemver),
  textRule('cve', 'must be a CVE identifier, such as CVE-2024-3094', 'CVE-2024-3094', isCve),
  patternRule('mongodb', 'must be a MongoDB ObjectId in lower case', '65f1c0de0a1b2c3d4e5f6a7b', /^[\da-f]{24}$/),
  textRule(
    'mongodb_connection_string',
    'must be a MongoDB connection string',
    'mongodb://example.com:27017/shop',
    isMongodbUri,
  ),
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
