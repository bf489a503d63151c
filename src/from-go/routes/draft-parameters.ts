// swag's `@Param` lines as the fields of a DTO.
import { COLLECTION_FORMATS } from '../frameworks/binder-tables.js'
import { fieldOf, innermost, itemOf, kindOf, named, partsOf, structOf, underlying } from '../frameworks/draft.js'
import type { DraftField, DraftType } from '../frameworks/draft.js'
import { addTo, choiceRule, option, valueText } from '../frameworks/framework.js'
import { capitalised } from '../read/declarations.js'
import { freeName } from '../translate/names.js'
import { promotedFields } from '../translate/promotion.js'
import { followAll } from '../translate/scope.js'
import type { DeclaredParameter } from './declared.js'
import { copyOf, fieldsIn, jsonNameOf, structIn, type Route } from './route-types.js'
import { listIn } from './swaggo/annotations.js'
import { keyOf } from './url.js'

type Place = DeclaredParameter['in']

const BOUNDS = new Map(
  Object.entries({ minimum: 'min', maximum: 'max', minlength: 'min', maxlength: 'max', multipleof: 'multipleOf' }),
)

const unquoted = (text: string): string => text.replace(/^"(.*)"$/, '$1')

/** The rules that swag's attributes, or its tags of the same names, publish. On an array they hold for the items. */
function rulesIn(attributes: ReadonlyMap<string, string>, type: DraftType): string[] {
  const kind = kindOf(innermost(type))
  const rules = [...attributes].flatMap(([name, value]) => {
    if (name === 'enums') return choiceRule(listIn(value).map(unquoted), kind)
    return BOUNDS.has(name) ? `${BOUNDS.get(name)}=${value}` : []
  })
  return itemOf(type) && rules.length > 0 ? ['dive', ...rules] : rules
}

/** swag lists the constants of a parameter's type as all that it may be. */
function closed(given: DraftType, attributes: Map<string, string>): DraftType {
  if (given.is === 'slice') return { ...given, of: closed(given.of, attributes) }
  if (given.is !== 'reference' || given.to.constants.length === 0) return given
  if (given.to.isEnum) return { ...given, isClosed: true }
  if (!attributes.has('enums')) attributes.set('enums', given.to.constants.join())
  return given
}

export function parameterField(
  parameter: DeclaredParameter,
  given: DraftType,
  keys: Set<string>,
  route: Route,
): DraftField {
  const { url, declared } = route
  const { in: where, isRequired, doc, place } = parameter
  const attributes = new Map(parameter.attributes)
  const type = closed(given, attributes)
  const name = (where === 'path' && url.names.get(parameter.name)) || parameter.name
  const key = freeName([keyOf(parameter.name) || 'rest'], keys)
  const field = fieldOf(key, type, {}, place)
  const take = (attribute: string): string | undefined =>
    [attributes.get(attribute), attributes.delete(attribute)][0] as string | undefined

  const usual = (where === 'query' && declared.collectionFormat) || (where === 'formData' ? 'multi' : 'csv')
  const format = take('collectionformat') ?? usual
  const isList = kindOf(type) === 'slice' && kindOf(innermost(type)) !== 'file' && ['query', 'formData'].includes(where)
  const isMap = kindOf(type) === 'map' && where === 'query'
  const style = isList ? COLLECTION_FORMATS.get(format) : isMap ? ['style=deepObject'] : []
  if (!style) field.notes.push(`no style here splits as collectionFormat(${format}) does`)
  const isForm = where === 'formData'
  const options = [...(style ?? []), ...(where === 'cookie' ? ['location=cookie'] : [])]
  if ((isRequired || where === 'path') && !isForm) options.push('required')
  if (options.length > 0 || (name !== key && !isForm) || (where === 'header' && /[A-Z]/.test(name))) {
    field.tags.schema = [name, ...options]
  }
  if (isForm && (name !== key || isRequired)) {
    field.tags.json = [name === key ? '' : name, ...(isRequired ? ['required'] : [])]
  }

  addTo(field, 'validate', ...rulesIn(attributes, type))
  const text = (value: string | undefined): string | undefined => value && valueText(unquoted(value), type)
  // A required parameter takes no default, which is then only a hint, as in `default(Bearer <token>)`.
  const [fill, hint] = isRequired ? [undefined, take('default')] : [take('default')]
  addTo(field, 'default', text(fill))
  const extensions = listIn(take('extensions') ?? '').map((each) => {
    const [name = '', value = String(!each.startsWith('!'))] = each.replace(/^!/, '').split(/=(.*)/s)
    return option(name, value)
  })
  const example = text(take('example') ?? take('schemaexample') ?? hint)
  addTo(field, 'openapi', option('format', take('format')), option('example', example), ...extensions)
  addTo(field, 'doc', doc)
  for (const each of attributes.keys()) {
    if (each !== 'enums' && !BOUNDS.has(each)) field.notes.push(`swag has no attribute ${each}, so it is left out`)
  }
  return field
}

/** The tags that name a field in each place, the one that wins first. */
const NAMING_TAGS: Readonly<Record<Place, readonly string[]>> = {
  query: ['query', 'form'],
  formData: ['form'],
  header: ['header', 'reqHeader'],
  cookie: ['cookie'],
  path: ['uri', 'param', 'params'],
  body: [],
}

/** A struct's fields as swag publishes them in one place: the struct itself where it says the same, else a copy. */
export function publishedStruct(parameter: DeclaredParameter, type: DraftType, route: Route): DraftType {
  const [{ in: where, shape, place }, { url, declared, types }] = [parameter, route]
  const struct = structIn(type)
  if (!struct || shape.is !== 'go') return type
  const goFields = promotedFields(followAll(shape.use.scoped))
  // An input holds its body's fields apart.
  const all = fieldsIn(struct).flatMap((field) =>
    field.tags.body && field.type ? fieldsIn(structIn(field.type) ?? struct) : field,
  )
  const [lost, renamed]: [string[], string[]] = [[], []]

  let isSame = struct.use !== 'input'
  const fields = all.flatMap((field): DraftField[] => {
    const go = goFields.find(({ goPath }) => goPath.join() === field.goPath.join())
    if (!go || !field.type) return []
    const { tags, name: goName } = go.declaration
    const tagged = NAMING_TAGS[where].map((tag) => tags.get(tag)?.replace(/(?:\[\])?(?:,.*)?$/, '')).find(Boolean)
    const [bound = jsonNameOf(field), ...options] = field.tags.schema ?? []
    const published =
      tagged ?? (tags.get('json')?.split(',')[0] || goName.replace(/^\p{Lu}+/u, (start) => start.toLowerCase()))
    const name = where === 'path' ? url.names.get(published) : published
    const isPlain =
      underlying(itemOf(field.type) ?? field.type).is === 'name' &&
      kindOf(field.type) !== 'map' &&
      (kindOf(field.type) !== 'any' || (Boolean(tagged) && !tags.get('swaggertype')?.includes('object')))
    const isElsewhere = !tagged && options.some((each) => each.startsWith('location='))
    if (name === undefined || name === '-' || isElsewhere || !isPlain) {
      if (bound !== '-') isSame = false
      if (bound !== '-' && !isPlain) lost.push(goName)
      return []
    }
    if (name !== bound && bound === goName) renamed.push(`${name} for ${bound}`)

    const attributes = new Map([...tags].map(([tag, value]) => [tag.toLowerCase(), value]))
    const choices = partsOf(field.type).flatMap((part) => (part.is === 'reference' ? part.to.constants : []))
    if (choices.length > 0 && !attributes.has('enums')) attributes.set('enums', choices.join())
    const rules = field.tags.validate ? [] : rulesIn(attributes, field.type)
    const fill = field.tags.default ? undefined : tags.get('default')
    if (name !== bound || rules.length > 0 || fill) isSame = false
    const schema = [name, ...options.filter((each) => !each.startsWith('location=') || where === 'cookie')]
    const copy: DraftField = { ...copyOf(field), tags: { ...field.tags, json: undefined, xml: undefined } }
    copy.tags.schema = schema.join() === field.key ? undefined : schema
    // In a goStruct, the rules would judge the zero of a parameter that is not sent.
    addTo(copy, 'validate', rules.length > 0 && struct.maker === 'goStruct' && 'omitempty', ...rules)
    addTo(copy, 'default', fill && valueText(fill, field.type))
    return [copy.type?.is === 'parameter' ? { ...copy, type: named('string') } : copy]
  })
  const note = (names: string[], why: string): void =>
    void (names.length > 0 && declared.note(`${why}: ${names.join(', ')}`, place))
  note(lost, 'swag publishes only plain values as parameters, so these fields are left out')
  note(renamed, 'these parameters have the names that swag publishes, and not those that Go reads')
  if (isSame) return type
  const name = (type.is === 'reference' ? capitalised(type.to.name) : '') + capitalised(where).replace(/Data$/, '')
  const use = where === 'query' ? 'query' : 'json'
  return types.exported(name, structOf(fields, { maker: struct.maker, use }), declared)
}
