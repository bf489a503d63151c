import { UUID } from '../../types/text.js'
import { family, type Rule } from '../rule.js'
import { patternRule, textRule } from '../text-rule.js'

const SSN = /^\d{3}[ -](?!00)\d\d[ -](?!0000)\d{4}$/

const goodUuid = (version: number): string => `3fa85f64-5717-${version}562-b3fc-2c963f66afa6`

function anyUuidRule<Name extends string>(name: Name): Rule<Name> {
  return textRule(name, 'must be a valid UUID', goodUuid(4), (value) => UUID.test(value), { format: 'uuid' })
}

/** `uuid4` wants lower case, and `uuid4_rfc4122` takes both. Go checks the variant digit from version 4 on. */
function versionedUuidRules(version: 3 | 4 | 5): Rule<`uuid${typeof version}${'' | '_rfc4122'}`>[] {
  const pattern = (hex: string, variant: string): RegExp =>
    new RegExp(`^${hex}{8}-${hex}{4}-${version}${hex}{3}-${version < 4 ? hex : variant}${hex}{3}-${hex}{12}$`)
  const message = `must be a version ${version} UUID`
  return [
    patternRule(`uuid${version}`, `${message} in lower case`, goodUuid(version), pattern('[\\da-f]', '[89ab]')),
    patternRule(`uuid${version}_rfc4122`, message, goodUuid(version), pattern('[\\dA-Fa-f]', '[89ABab]')),
  ]
}

export const identifierRules = family([
  anyUuidRule('uuid'),
  anyUuidRule('uuid_rfc4122'),
  ...([3, 4, 5] as const).flatMap(versionedUuidRules),
  patternRule('ulid', 'must be a valid ULID', '01JZ8Y4M7QK3T9V2W5X6B0CDEF', /^[\dA-HJKMNP-TV-Za-hjkmnp-tv-z]{26}$/),
  patternRule(
    'e164',
    'must be a phone number in E.164 form, such as +14155550100',
    '+14155550100',
    /^\+?[1-9]\d{7,14}$/,
  ),
  textRule('ssn', 'must be a valid US Social Security number', '123-45-6789', (value) => SSN.test(value)),
  patternRule('ein', 'must be a valid US Employer Identification Number', '12-3456789', /^\d\d-\d{7}$/),
  patternRule('bic', 'must be a valid BIC in upper case', 'EXMPDEFF', /^[A-Z\d]{4}[A-Z]{2}([A-Z\d]{2}|[A-Z\d]{5})$/),
  patternRule(
    'bic_iso_9362_2014',
    'must be a valid BIC (ISO 9362:2014)',
    'EXMPDEFF',
    /^[A-Za-z]{6}([A-Za-z\d]{2}|[A-Za-z\d]{5})$/,
  ),
])
