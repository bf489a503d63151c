import { boundRules } from './core/bounds.js'
import { choiceRules } from './core/choices.js'
import { crossFieldRules } from './core/cross-field.js'
import { fileRules } from './core/files.js'
import { jsonSchemaRules } from './core/json-schema.js'
import { presenceRules } from './core/presence.js'
import { uniqueRule } from './core/unique.js'
import { formatFamilies } from './formats/index.js'
import type { Rule } from './rule.js'

/** Every built-in rule, under the heading that the rule reference gives its family. */
export const RULE_FAMILIES: Readonly<Record<string, readonly Rule[]>> = {
  Presence: presenceRules,
  Bounds: boundRules,
  'Choices and uniqueness': [...choiceRules, uniqueRule],
  'Other fields': crossFieldRules,
  'From JSON Schema': jsonSchemaRules,
  Files: fileRules,
  ...formatFamilies,
}

export type Catalogue = ReadonlyMap<string, Rule>

export const BUILT_IN_RULES: Catalogue = new Map(
  Object.values(RULE_FAMILIES)
    .flat()
    .map((rule) => [rule.name, rule]),
)

const UNSUPPORTED: readonly (readonly [reason: string, names: readonly string[]])[] = [
  ["it needs the server's disk", ['file', 'filepath', 'dir', 'dirpath', 'image', 'uds_exists']],
  [
    'it resolves an address on the network',
    [
      'tcp_addr',
      'tcp4_addr',
      'tcp6_addr',
      'udp_addr',
      'udp4_addr',
      'udp6_addr',
      'ip_addr',
      'ip4_addr',
      'ip6_addr',
      'unix_addr',
    ],
  ],
  ['it calls a Go method', ['validateFn']],
  ['nested DTOs are always checked', ['structonly', 'nostructlevel']],
]

/** Why one of Go's rules has no entry here. */
export function whyUnsupported(name: string): string | undefined {
  return UNSUPPORTED.find(([, names]) => names.includes(name))?.[0]
}
