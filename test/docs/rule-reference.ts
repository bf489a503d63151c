// Writes the rule reference from the catalogue: `npm run docs:rules`.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { ALL_KINDS } from '../../src/model/type.js'
import { resolveType } from '../../src/model/resolve.js'
import '../../src/node/host.js'
import { RULE_FAMILIES } from '../../src/rules/catalogue.js'

export const REFERENCE_PATH = join(__dirname, '../../docs/rule-reference.md')

const TYPE_OF_KIND = { string: 'string', int: 'int', float: 'float64', slice: '[]string', file: 'file' }
const LONGEST_SHOWN = 48

const cell = (text) => text.replaceAll('|', '\\|')

function inDocument(keywords) {
  if (!keywords) return '`x-validate`'
  return Object.entries(keywords)
    .map(([keyword, value]) => {
      const shown = `${keyword}: ${typeof value === 'string' ? value : JSON.stringify(value)}`
      return `\`${shown.length > LONGEST_SHOWN ? keyword : shown}\``
    })
    .join(', ')
}

function row(rule) {
  const example = rule.example ?? rule.name
  const type = resolveType(TYPE_OF_KIND[rule.kinds[0]])
  const sibling = (label) => ({ label, root: label, type, read: () => undefined })
  const { keywords, message } = rule.bind(example.slice(rule.name.length + 1), { type, sibling })
  const listed = rule.kinds.length === ALL_KINDS.length ? 'all' : rule.kinds.join(', ')
  // Of the strings, it takes only a decimal.
  const kinds = /^multiple_?of$/i.test(rule.name) ? listed.replace('string', 'decimal.Decimal') : listed
  const shown = rule.name === 'required' ? `\`required\`, ${inDocument(keywords)}` : inDocument(keywords)
  return `| \`${rule.name}\` | ${kinds} | \`${cell(example)}\` | ${cell(shown)} | ${cell(message)} |`
}

export function ruleReference() {
  const families = Object.entries(RULE_FAMILIES).map(([title, rules]) =>
    [
      `## ${title}`,
      '',
      '| rule | kinds | example | in the document | message |',
      '|---|---|---|---|---|',
      ...rules.map(row),
    ].join('\n'),
  )
  return `# Rule reference

<!-- Generated from the catalogue by \`npm run docs:rules\`. -->

Every rule of the \`validate\` tag. [Rules](rules.md) has the language around them. The last two columns
show the example on a field of the first kind; on an array, for instance, \`min\` becomes \`minItems\`.

${families.join('\n\n')}
`
}

if (require.main === module) writeFileSync(REFERENCE_PATH, ruleReference())
