// swaggo's tags only describe. What no option of `openapi` can say without being checked becomes a sentence.
import type { Kind } from '../library.js'
import { itemOf, kindOf, named, underlying, type DraftField, type DraftType } from './draft.js'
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

const PLAIN_TYPES = new Map(Object.entries({ string: 'string', integer: 'int', number: 'float64', boolean: 'bool' }))

export const wordsOf = (tag: string | undefined): string[] => tag?.split(/\s*,\s*/) ?? []

/** The type that the words of a `swaggertype` name. */
export function swaggerType([word = '', ...inner]: readonly string[] = []): DraftType | undefined {
  if (word === 'primitive') return swaggerType(inner)
  if (PLAIN_TYPES.has(word)) return named(PLAIN_TYPES.get(word) as string)
  const of = inner.length > 0 ? swaggerType(inner) : named('any')
  if (of && word === 'array') return { is: 'slice', of }
  return of && word === 'object' ? { is: 'map', of, key: 'string' } : undefined
}

/** Whether the document says so anyway. The words are those of a `swaggertype`, as in `array,string`. */
function isShownAs(type: DraftType | undefined, [word, ...inner]: readonly string[]): boolean {
  if (word === 'primitive') return isShownAs(type, inner)
  if (!type || SWAGGER_TYPES[kindOf(type)] !== word) return false
  return inner.length === 0 || isShownAs(itemOf(type), inner)
}

/** Two tags tell swag what it cannot see in a Go type. Each is taken where the field's own type and tags say the same. */
function takeHints(field: GoField, type: DraftType): void {
  const words = wordsOf(field.peek('swaggertype'))
  const nullable = type.is === 'ptr' || kindOf(type) === 'any' ? 'x-nullable' : '!x-nullable'
  // `x-omitempty` only steers a generator of Go code.
  const shown = [nullable, 'x-omitempty', '!x-omitempty']
  if (wordsOf(field.peek('extensions')).every((word) => shown.includes(word))) field.tag('extensions')
  const isQuoted = field.json?.options.includes('string') && words.at(-1) === 'string'
  if (isQuoted || isShownAs(type, words)) field.tag('swaggertype')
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
