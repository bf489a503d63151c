// Writes the rule reference from the catalogue: `npm run docs:rules`.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { ALL_KINDS } from '../../src/model/type.js'
import { resolveType } from '../../src/model/resolve.js'
import '../../src/node/host.js'
import { RULE_FAMILIES } from '../../src/rules/catalogue.js'

export const REFERENCE_PATH = join(__dirname, '../../docs/rule-reference.md')

const TYPE_OF_KIND = { string: 'string', int: 'int', float: 'float64', slice: '[]string', file: 'file' }

const cell = (text) => text.replaceAll('|', '\\|')

function kindsOf(rule) {
  const listed = rule.kinds.length === ALL_KINDS.length ? 'all' : rule.kinds.join(', ')
  // Of the strings, it takes only a decimal.
  return /^multiple_?of$/i.test(rule.name) ? listed.replace('string', 'decimal.Decimal') : listed
}

function cellsOf(rule) {
  const example = rule.example ?? rule.name
  const type = resolveType(TYPE_OF_KIND[rule.kinds[0]])
  const sibling = (label) => ({ label, root: label, type, read: () => undefined })
  const { keywords, message } = rule.bind(example.slice(rule.name.length + 1), { type, sibling })
  return [`\`${example}\`${keywords ? '' : '†'}`, message]
}

function table(rules) {
  const kinds = new Set(rules.map(kindsOf))
  const line = (cells) => `| ${cells.map(cell).join(' | ')} |`
  const lines =
    kinds.size === 1
      ? [`Kinds: ${[...kinds][0]}.`, '', '| rule | message |', '|---|---|', ...rules.map(cellsOf).map(line)]
      : ['| rule | message | kinds |', '|---|---|---|', ...rules.map((rule) => line([...cellsOf(rule), kindsOf(rule)]))]
  return lines.join('\n')
}

export function ruleReference() {
  const families = Object.entries(RULE_FAMILIES).map(([title, rules]) => `## ${title}\n\n${table(rules)}`)
  return `# Rule reference

<!-- Generated from the catalogue by \`npm run docs:rules\`. -->

Every rule of the [\`validate\` tag](rules.md), with an example parameter if it takes one. The message is for the first
of its kinds. A \`slice\` is an array, and a \`struct\` is a DTO.

The OpenAPI document shows a rule as JSON Schema keywords. A rule marked † has none, and is listed in \`x-validate\`.

${families.join('\n\n')}
`
}

if (require.main === module) writeFileSync(REFERENCE_PATH, ruleReference())
