// swaggo's tags only describe. What no option of `openapi` can say without being checked becomes a sentence.
import { ANY, named, underlying, type DraftType } from './draft.js'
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

const PLAIN_TYPES = new Map(Object.entries({ string: 'string', integer: 'int', number: 'float64', boolean: 'bool' }))

/** The type that the words of a `swaggertype` name. */
export function swaggerType([word = '', ...inner]: readonly string[] = []): DraftType | undefined {
  if (word === 'primitive') return swaggerType(inner)
  if (PLAIN_TYPES.has(word)) return named(PLAIN_TYPES.get(word) as string)
  const of = inner.length > 0 ? swaggerType(inner) : ANY
  if (of && word === 'array') return { is: 'slice', of }
  return of && word === 'object' ? { is: 'map', of, key: 'string' } : undefined
}

export function addSwaggo({ tags, draft, declaration }: GoField, type: DraftType): void {
  let example = tags.take('example')
  if (example && underlying(type).is === 'map' && !example.startsWith('{')) {
    example = JSON.stringify(Object.fromEntries(example.split(',').map((pair) => pair.split(/:(.*)/s, 2))))
  }
  const examples = example
    ? option('example', valueText(example, type))
    : option('examples', tags.take('enums')?.replace(/\s*,\s*/g, '|'))
  const format = option('format', tags.take('format'))
  addTo(draft, 'openapi', tags.take('swaggerignore')?.toLowerCase() === 'true' && 'hidden')
  addTo(draft, 'openapi', option('title', tags.take('title')), !draft.tags.time_format && format, examples)

  const sentences = Object.entries(SENTENCES).flatMap(([tag, words]) => {
    const value = tags.take(tag)
    return value ? `${words}: ${tag === 'enums' ? value.replace(/\s*,\s*/g, ', ') : value}.` : []
  })
  if (tags.take('readonly') === 'true') sentences.push('Read only.')
  addTo(draft, 'doc', [declaration.doc, sentences.join(' ')].filter(Boolean).join('\n\n'))
}
