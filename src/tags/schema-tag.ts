import { ParsedField, defineTag, parsing, refuseOnSelf, type FieldLike } from './parsed-dto.js'
import { extrasOf } from './schema-extras.js'
import { flagValue, oneOf, splitItems, withoutBlanks } from './tag-options.js'

export type Location = 'query' | 'path' | 'header' | 'cookie'
export type Style = 'form' | 'spaceDelimited' | 'pipeDelimited' | 'deepObject' | 'simple' | 'label' | 'matrix'

const OPTIONS = ['location', 'style', 'explode', 'required'] as const
export type SchemaOption = (typeof OPTIONS)[number]

export interface SchemaTag {
  name?: string
  skip?: boolean
  location?: Location
  style?: Style
  explode?: boolean
  required?: boolean
}

export type Placement = Required<Pick<SchemaTag, 'location' | 'style' | 'explode' | 'required'>>

/** The first of each list is the default. */
const STYLES: Readonly<Record<Location, readonly [Style, ...Style[]]>> = {
  query: ['form', 'spaceDelimited', 'pipeDelimited', 'deepObject'],
  path: ['simple', 'label', 'matrix'],
  header: ['simple'],
  cookie: ['form'],
}

// What each tag itself said. A DTO in `params` or `headers` gets that part's defaults, not the query's.
const written = new WeakMap<SchemaTag, SchemaTag>()

/** Parses a `schema` tag: `name,location=…,style=…,explode,required`, or `-`. */
export function parseSchemaTag(field: FieldLike, _index: number, value: string): SchemaTag {
  return parsing(field, 'schema', () => {
    refuseOnSelf(field)
    if (value.trim() === '-') return { skip: true }
    const said = readOptions(value)
    const partDecides = field instanceof ParsedField && said.location === undefined
    const tag = { ...said, ...withDefaults(said, 'query') }
    if (!partDecides) checkStyle(tag)
    written.set(tag, said)
    return tag
  })
}

/** The `default` of a `schema` tag: the field's name, in the query, as an exploded form. A `json: '-'` field gets none. */
export function defaultSchemaMetadata(field: FieldLike, _index?: number): SchemaTag | undefined {
  if (field.tags?.json?.trim() === '-') return undefined
  const tag = { name: field.name, ...withDefaults({}, 'query') }
  // Nothing was written, so in `params` or `headers` the part still decides the place.
  written.set(tag, {})
  return tag
}

function readOptions(value: string): SchemaTag {
  const items = splitItems(value)
  const name = items[0]?.[1] === undefined ? items.shift()?.[0] : undefined
  const said: SchemaTag = name ? { name } : {}
  for (const item of withoutBlanks(items)) {
    const option = oneOf('option', item[0], OPTIONS)
    if (option === 'location') said.location = oneOf('location', item[1], Object.keys(STYLES) as Location[])
    else if (option === 'style') said.style = oneOf('style', item[1], [...new Set(Object.values(STYLES).flat())])
    else said[option] = flagValue(item)
  }
  return said
}

function withDefaults(said: SchemaTag, fallback: Location): Placement {
  const location = said.location ?? fallback
  const style = said.style ?? STYLES[location][0]
  return {
    location,
    style,
    explode: style === 'deepObject' || (said.explode ?? style === 'form'),
    required: location === 'path' || (said.required ?? false),
  }
}

function checkStyle({ location, style }: Placement): void {
  if (!STYLES[location].includes(style)) {
    throw new Error(`a ${location} parameter cannot have style ${style}; it takes ${STYLES[location].join(', ')}`)
  }
}

/** The options that the tag spells out, without defaults. */
export function writtenIn(tag: SchemaTag | undefined): SchemaTag {
  return (tag && written.get(tag)) ?? tag ?? {}
}

/** Where and how a field travels, when those without a location go in `fallback`. */
export function placementOf(tag: SchemaTag | undefined, fallback: Location): Placement {
  const placement = withDefaults(writtenIn(tag), fallback)
  checkStyle(placement)
  return placement
}

export const schemaTag = defineTag<SchemaTag>('schema', {
  parse: parseSchemaTag,
  schema: (tag, schema) => {
    extrasOf(schema).mustBeSent ||= writtenIn(tag).required
  },
})
