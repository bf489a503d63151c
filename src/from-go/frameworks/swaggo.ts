// swaggo's tags only describe. What no option of `openapi` can say without being checked becomes a sentence.
import { underlying, type DraftField } from './draft.js'
import { addTo, option, valueText, type GoField } from './framework.js'

const SENTENCES = {
  enums: 'Values',
  default: 'Default',
  minimum: 'Minimum',
  maximum: 'Maximum',
  multipleOf: 'Multiple of',
  minLength: 'Minimum length',
  maxLength: 'Maximum length',
}

export function addSwaggo(field: GoField, draft: DraftField): void {
  const { type } = draft
  if (!type) return
  let example = field.tag('example')
  if (example && underlying(type).is === 'map' && !example.startsWith('{')) {
    example = JSON.stringify(Object.fromEntries(example.split(',').map((pair) => pair.split(/:(.*)/s, 2))))
  }
  const examples = example
    ? option('example', valueText(example, type))
    : option('examples', field.tag('enums')?.replace(/\s*,\s*/g, '|'))
  const isHidden = field.tag('swaggerignore')?.toLowerCase() === 'true'
  const format = field.tag('format')
  addTo(
    draft,
    'openapi',
    isHidden && 'hidden',
    option('title', field.tag('title')),
    !draft.tags.time_format && option('format', format),
    examples,
  )

  const sentences = Object.entries(SENTENCES).flatMap(([tag, words]) => {
    const value = field.tag(tag)
    return value ? `${words}: ${tag === 'enums' ? value.replace(/\s*,\s*/g, ', ') : value}.` : []
  })
  if (field.tag('readonly') === 'true') sentences.push('Read only.')
  addTo(draft, 'doc', [field.declaration.doc, sentences.join(' ')].filter(Boolean).join('\n\n'))
}
