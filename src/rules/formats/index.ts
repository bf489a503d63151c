import type { Rule } from '../rule.js'
import { characterRules } from './characters.js'
import { checksumRules } from './checksums.js'
import { colorRules } from './colors.js'
import { cryptoAddressRules } from './crypto-addresses.js'
import { emailRules } from './email.js'
import { encodingRules } from './encodings.js'
import { hashRules } from './hashes.js'
import { identifierRules } from './identifiers.js'
import { networkRules } from './network.js'
import { numberRules } from './numbers.js'
import { softwareRules } from './software.js'
import { substringRules } from './substrings.js'
import { regionRules } from './table-rules.js'
import { timeRules } from './time.js'
import { urlRules } from './urls.js'

/** The rules that check how a value is written. Each title heads a table in the rule reference. */
export const formatFamilies: Readonly<Record<string, readonly Rule[]>> = {
  Characters: characterRules,
  Substrings: substringRules,
  'Numbers and booleans': numberRules,
  'Email and URLs': [...emailRules, ...urlRules],
  Network: networkRules,
  'Dates and schedules': timeRules,
  Identifiers: identifierRules,
  'Check digits': checksumRules,
  'Countries, currencies and languages': regionRules,
  Encodings: encodingRules,
  Hashes: hashRules,
  Colors: colorRules,
  'Cryptocurrency addresses': cryptoAddressRules,
  'Software and databases': softwareRules,
}
