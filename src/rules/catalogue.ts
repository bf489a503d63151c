import { boundRules } from './core/bounds.js'
import { choiceRules } from './core/choices.js'
import { crossFieldRules } from './core/cross-field.js'
import { fileRules } from './core/files.js'
import { jsonSchemaRules } from './core/json-schema.js'
import { presenceRules } from './core/presence.js'
import { uniqueRule } from './core/unique.js'
import { characterRules } from './formats/characters.js'
import { checksumRules } from './formats/checksums.js'
import { colorRules } from './formats/colors.js'
import { cryptoAddressRules } from './formats/crypto-addresses.js'
import { emailRules } from './formats/email.js'
import { encodingRules } from './formats/encodings.js'
import { hashRules } from './formats/hashes.js'
import { identifierRules } from './formats/identifiers.js'
import { networkRules } from './formats/network.js'
import { numberRules } from './formats/numbers.js'
import { softwareRules } from './formats/software.js'
import { substringRules } from './formats/substrings.js'
import { regionRules } from './formats/table-rules.js'
import { timeRules } from './formats/time.js'
import { urlRules } from './formats/urls.js'
import type { Rule } from './rule.js'

/** Every built-in rule, under the heading that the rule reference gives its family. */
export const RULE_FAMILIES = {
  Presence: presenceRules,
  Bounds: boundRules,
  'Choices and uniqueness': [...choiceRules, uniqueRule],
  'Other fields': crossFieldRules,
  'From JSON Schema': jsonSchemaRules,
  Files: fileRules,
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

export type RuleName = (typeof RULE_FAMILIES)[keyof typeof RULE_FAMILIES][number]['name']

export type Catalogue = ReadonlyMap<string, Rule>

export const BUILT_IN_RULES: Catalogue = new Map(
  Object.values<readonly Rule[]>(RULE_FAMILIES)
    .flat()
    .map((rule) => [rule.name, rule]),
)

const UNSUPPORTED: readonly (readonly [names: RegExp, reason: string])[] = [
  [/^(?:file|filepath|dir|dirpath|image|uds_exists)$/, "it needs the server's disk"],
  [/^(?:(?:tcp|udp|ip)[46]?|unix)_addr$/, 'it resolves an address on the network'],
  [/^validateFn$/, 'it calls a Go method'],
  [/^(?:structonly|nostructlevel)$/, 'nested DTOs are always checked'],
]

/** Why one of Go's rules has no entry here. */
export function whyUnsupported(name: string): string | undefined {
  return UNSUPPORTED.find(([names]) => names.test(name))?.[1]
}
