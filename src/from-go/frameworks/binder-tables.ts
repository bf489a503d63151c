// Frameworks that bind a request to a struct and then run go-playground/validator: where each one's tags lead.
import type { Location } from '../library.js'
import { innermost, kindOf, type DraftType } from './draft.js'
import { addTo, valueText, type GoField } from './framework.js'
import type { OptionList, Splitter } from './tag-ledger.js'

export interface Binder {
  readonly name: string
  /** The tags that hold rules. */
  readonly rules: readonly string[]
  /** The tags that bind a field, the one that wins first. A `form` is a body. */
  readonly places: Readonly<Record<string, Location | 'form'>>
  /** A field without such a tag is bound by its Go name. */
  readonly fallsBack?: 'exactly' | 'in any case'
  /** One tag serves the query and forms, and one call binds these or JSON. */
  readonly queryIsForm?: boolean
  readonly takesNoBody?: boolean
  /** It takes the names of a query or form in any case, which nothing here does. */
  readonly ignoresCase?: boolean
  /** It binds the tagged fields of an inner struct that has no tag itself. */
  readonly entersStructs?: boolean
  /** One call binds a field with both tags from the query or from JSON. */
  readonly takesEither?: boolean
  readonly split?: Splitter
  /** Reads what follows the name in a binding tag, and the tags that go with it. */
  options?(options: OptionList, field: GoField, type: DraftType): void
  /** Reads the checks that the framework makes itself. A field that `isRequired` must be sent, whatever its value. */
  checks?(field: GoField, type: DraftType, isResponse: boolean): { rules: readonly string[]; isRequired?: boolean }
}

/** The options of a `schema` tag for each way that gin and swag have to write an array. */
export const COLLECTION_FORMATS = new Map([
  ['multi', []],
  ['csv', ['explode=false']],
  ['ssv', ['style=spaceDelimited']],
  ['pipes', ['style=pipeDelimited']],
])

export const gin: Binder = {
  name: 'gin',
  rules: ['binding'],
  places: { uri: 'path', header: 'header', form: 'query' },
  fallsBack: 'exactly',
  queryIsForm: true,
  options(options, { tags, draft }, type) {
    const format = (kindOf(type) === 'slice' && tags.take('collection_format')) || 'multi'
    const style = COLLECTION_FORMATS.get(format)
    if (style) addTo(draft, 'schema', ...style)
    else draft.notes.push(`no style here splits as collection_format:"${format}" does`)
    const fill = options.value('default=')
    addTo(draft, 'default', fill && valueText(fill, type, { ssv: ' ', pipes: '|' }[format] ?? ';'))
    if (kindOf(innermost(type)) !== 'time') return
    const [layout, zone] = [tags.take('time_format'), tags.take('time_location')]
    addTo(draft, 'time_format', /^unix[a-z]*$/i.test(layout ?? '') ? layout?.toLowerCase() : layout)
    // Its effect is what holds here anyway.
    tags.take('time_utc')
    if (zone && zone !== 'UTC') draft.notes.push(`a time without a zone is UTC here, and not ${zone}`)
  },
}

export const echo: Binder = {
  name: 'echo',
  rules: ['validate'],
  places: { param: 'path', header: 'header', query: 'query', form: 'form' },
  takesNoBody: true,
  ignoresCase: true,
  entersStructs: true,
  takesEither: true,
  options: (_, { tags, draft }, type) => addTo(draft, 'time_format', kindOf(type) === 'time' && tags.take('format')),
}

/** The options of gorilla/schema, which fiber's binder is made from. */
const gorillaOptions =
  (hasDefaults: boolean): Binder['options'] =>
  (options, { draft }, type) => {
    const fill = hasDefaults && options.value('default:')
    addTo(draft, 'default', fill && valueText(fill, type, '|'))
    addTo(draft, 'schema', options.take('required') && 'required')
  }

/** Version 3 renamed two tags, and added `default:`. Where the version is not known, both names count. */
export const fiber = (version?: number): Binder => ({
  name: 'fiber',
  rules: ['validate'],
  places: {
    ...(version !== 3 && { params: 'path', reqHeader: 'header' }),
    ...(version !== 2 && { uri: 'path', header: 'header' }),
    cookie: 'cookie',
    query: 'query',
    form: 'form',
  },
  fallsBack: 'in any case',
  ignoresCase: true,
  options: gorillaOptions(version !== 2),
})

export const plain: Binder = { name: 'encoding/json', rules: ['validate'], places: {} }

export const withGorillaSchema: Binder = {
  ...plain,
  places: { schema: 'query' },
  fallsBack: 'in any case',
  queryIsForm: true,
  ignoresCase: true,
  options: gorillaOptions(true),
}
