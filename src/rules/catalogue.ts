import { boundRules, jsonSchemaRules } from './core/bounds.js'
import { choiceRules, uniqueRule } from './core/choices.js'
import { crossFieldRules } from './core/cross-field.js'
import { fileRules } from './core/files.js'
import { presenceRules } from './core/presence.js'
import { characterRules, numberRules, substringRules } from './formats/characters.js'
import { colorRules } from './formats/colors.js'
import { encodingRules, hashRules } from './formats/encodings.js'
import { checksumRules, cryptoAddressRules, identifierRules, softwareRules } from './formats/identifiers.js'
import { emailRules, networkRules, urlRules } from './formats/network.js'
import { regionRules } from './formats/table-rules.js'
import { timeRules } from './formats/time.js'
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
