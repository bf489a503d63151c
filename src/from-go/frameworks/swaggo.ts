// swaggo's tags only describe. What no option of `openapi` can say without being checked becomes a sentence.
import type { Kind } from '../../model/type.js'
import { itemOf, kindOf, underlying, type DraftField, type DraftType } from './draft.js'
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

const SWAGGER_TYPES: Readonly<Partial<Record<Kind, string>>> = {
  ...{ string: 'string', bytes: 'string', time: 'string', int: 'integer', float: 'number', bool: 'boolean' },
  ...{ slice: 'array', map: 'object', struct: 'object' },
}

/** Whether the document says so anyway. The words are those of a `swaggertype`, as in `array,string`. */
function isShownAs(type: DraftType | undefined, [word, ...inner]: readonly string[]): boolean {
  if (word === 'primitive') return isShownAs(type, inner)
  if (!type || SWAGGER_TYPES[kindOf(type)] !== word) return false
  return inner.length === 0 || isShownAs(itemOf(type), inner)
}

/** Two tags tell swag what it cannot see in a Go type. Each is taken where the field's own type and tags say the same. */
function takeHints(field: GoField, type: DraftType): void {
  const wordsOf = (tag: string): string[] => field.peek(tag)?.split(/\s*,\s*/) ?? []
  const nullable = type.is === 'ptr' || kindOf(type) === 'any' ? 'x-nullable' : '!x-nullable'
  // `x-omitempty` only steers a generator of Go code.
  const shown = [nullable, 'x-omitempty', '!x-omitempty']
  if (wordsOf('extensions').every((word) => shown.includes(word))) field.tag('extensions')
  const isQuoted = field.json?.options.includes('string') && wordsOf('swaggertype').at(-1) === 'string'
  if (isQuoted || isShownAs(type, wordsOf('swaggertype'))) field.tag('swaggertype')
}

export function addSwaggo(field: GoField, draft: DraftField): void {
  const { type } = draft
  if (!type) return
  takeHints(field, type)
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
