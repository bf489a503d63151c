// Lays out a struct as one of the binder tables has it.
import type { Location } from '../library.js'
import type { Binder } from './binder-tables.js'
import { fieldOf, innermost, kindOf, type DraftField, type DraftStruct, type DraftType } from './draft.js'
import { addJson, addTo, type Framework, type GoField, type GoStruct, type InnerField, type Role } from './framework.js'
import { addSwaggo } from './swaggo.js'
import { OptionList } from './tag-ledger.js'
import { goRules, sparingNil, type Registered } from './validator.js'

interface Binding {
  readonly tag: string
  readonly place: Location | 'form'
  readonly name: string
  readonly options: OptionList
}

/** What is settled for a struct as a whole. */
interface Layout {
  readonly as: 'own' | 'nested' | 'parameters' | 'multipart'
  readonly fields: readonly GoField[]
  /** Some of it comes in a query or form. */
  readonly hasText: boolean
  /** It may also be sent as JSON. */
  readonly isJson: boolean
  readonly isInput: boolean
  readonly hasXml: boolean
  readonly isResponse: boolean
}

const isPinned = (binding: Binding | undefined): boolean => ['path', 'header', 'cookie'].includes(binding?.place ?? '')
const isInXml = (field: GoField): boolean => (field.tags.peek('xml') ?? '-') !== '-'

/** The tags of an inner struct, and of those in it that have none of these themselves. */
const innerTags = (fields: readonly InnerField[] | undefined, among: readonly string[]): string[] =>
  (fields ?? []).flatMap(({ tags, inner }) => {
    const own = among.filter((tag) => (tags.get(tag) || '-') !== '-')
    return own.length > 0 ? own : innerTags(inner, among)
  })

export class BinderFramework implements Framework {
  readonly name: string

  /** `registered` are the Go app's own rules. */
  constructor(
    readonly binder: Binder,
    readonly registered: Registered,
    readonly unreadRules: readonly string[] = [],
  ) {
    this.name = binder.name
  }

  #bindings(field: GoField): Binding[] {
    return Object.entries(this.binder.places).flatMap(([tag, place]) => {
      const options = field.tags.peek(tag) ? field.tags.list(tag, this.binder.split) : undefined
      return !options || options.name === '-' ? [] : [{ tag, place, name: options.name || field.name, options }]
    })
  }

  /** The tags by which the framework binds the fields inside this one. */
  #tagsInside(field: GoField): string[] {
    const { entersStructs, places } = this.binder
    const isEntered = entersStructs && field.declaration.type.is !== 'pointer' && !this.#bindings(field)[0]
    return isEntered ? innerTags(field.inner, Object.keys(places)) : []
  }

  #isFile(field: GoField): boolean {
    const mayBeSent = field.json ?? this.#bindings(field)[0]
    return Boolean(mayBeSent && field.type && kindOf(innermost(field.type)) === 'file')
  }

  draft({ fields, isBody, isResponse }: GoStruct, role: Role): DraftStruct {
    const flat = (some: readonly GoField[], as: Layout['as']): DraftStruct => this.#flat(some, as, isResponse)
    if (role !== 'own') return flat(fields, 'nested')
    const { rules, queryIsForm, takesNoBody } = this.binder
    const placeOf = (field: GoField): Binding['place'] | undefined => this.#bindings(field)[0]?.place
    const hasQuery = fields.some((field) => placeOf(field) === 'query')
    const hasFile = fields.some((field) => this.#isFile(field))
    const isInBody = (field: GoField): boolean =>
      placeOf(field) === 'query'
        ? Boolean(hasFile ? queryIsForm : isBody && field.json?.isTagged)
        : [undefined, 'form'].includes(placeOf(field))
    const needsBody = (field: GoField): boolean =>
      placeOf(field) === 'form' ||
      isInXml(field) ||
      Boolean(field.json && (field.json.isTagged || (!hasQuery && rules.some((tag) => field.tags.peek(tag)))))
    const [inside, outside] = [fields.filter(isInBody), fields.filter((field) => !isInBody(field))]
    const isMixed =
      outside.some((field) => isPinned(this.#bindings(field)[0]) || !queryIsForm) && inside.some(needsBody)
    for (const field of fields) {
      const isLost = (tag: string): boolean => tag !== 'form' && (tag !== 'query' || isMixed || hasFile)
      for (const tag of new Set(this.#tagsInside(field).filter(isLost))) {
        field.draft.notes.push(`${this.name} also binds the ${tag} tags inside it; move those fields up`)
      }
    }
    if (!isMixed && !hasFile) return flat(fields, 'own')

    const [input, body] = [flat(outside, 'parameters'), flat(inside, hasFile ? 'multipart' : 'own')]
    const isOptional = takesNoBody && !body.fields.some(({ tags }) => tags.json?.slice(1).includes('required'))
    const key = outside.some(({ draft }) => draft.key === 'body') ? 'requestBody' : 'body'
    const tags = { body: [hasFile ? 'multipart' : 'structured', ...(isOptional ? ['required=false'] : [])] }
    const { place } = (inside[0] ?? (fields[0] as GoField)).declaration
    input.fields.push({ ...fieldOf(key, { is: 'struct', struct: body }, tags, place), goPath: [] })
    return { ...input, use: 'input' }
  }

  /** A struct whose fields all stand side by side. */
  #flat(fields: readonly GoField[], as: Layout['as'], isResponse: boolean): DraftStruct {
    const bindings = fields.flatMap((field) => this.#usable(field, as).slice(0, 1))
    const hasText = as === 'multipart' || bindings.some((each) => !isPinned(each))
    const isJson = as === 'own' || as === 'nested'
    const [isInput, hasXml] = [bindings.some(isPinned), fields.some(isInXml)]
    const layout = { as, fields, hasText, isJson, isInput, hasXml, isResponse }
    const use = isInput ? 'input' : hasText && as !== 'multipart' ? 'query' : 'json'
    const drafts = fields.map((field) => this.#field(field, layout))
    return { maker: 'goStruct', self: {}, fields: drafts, use, hasGoRules: true }
  }

  /** No path or header reaches into a struct's JSON. */
  #usable(field: GoField, as: Layout['as']): Binding[] {
    return this.#bindings(field).filter((each) => as !== 'nested' || !isPinned(each))
  }

  /** The one binding that a field keeps, with a note for each other. */
  #bindingOf(field: GoField, { as, fields, hasText, isInput }: Layout): Binding | undefined {
    const nameOf = (each: GoField): string | undefined => this.#usable(each, as)[0]?.name
    const hides = (other: GoField): boolean =>
      other.draft.goPath.length < field.draft.goPath.length &&
      other.name === field.name &&
      nameOf(other) === nameOf(field)
    const [written, ...others] = !field.json && fields.some(hides) ? [] : this.#usable(field, as)
    const lost = [
      ...others.filter(({ name }) => name !== written?.name || isPinned(written)),
      ...(as === 'nested' && !field.json?.isTagged ? this.#bindings(field).filter(isPinned) : []),
    ]
    for (const { tag, name } of lost) {
      field.draft.notes.push(`it is not bound by ${tag}:"${name}" too, as a field has one place`)
    }

    const { places, fallsBack } = this.binder
    const isBarred = Object.entries(places).some(
      ([tag, place]) => ['query', 'form'].includes(place) && field.tags.peek(tag) === '-',
    )
    const byGoName = hasText && !isBarred && fallsBack && field.json
    const isEntered = (hasText || isInput) && this.#tagsInside(field).some((tag) => tag === 'query' || tag === 'form')
    const implied: Binding = { tag: '', place: 'query', name: field.name, options: new OptionList([]) }
    return written ?? (byGoName || isEntered ? implied : undefined)
  }

  #field(field: GoField, layout: Layout): DraftField {
    const { as, hasText, isJson, isInput, hasXml } = layout
    const [binding, texts] = [this.#bindingOf(field, layout), this.binder.rules.map((tag) => field.tags.take(tag))]
    const isLostFile = as !== 'multipart' && this.#isFile(field)
    const travels = (field.json ?? binding ?? isInXml(field)) && !isLostFile
    const { draft } = field
    if (travels) draft.type = field.type
    draft.isUnchecked = texts.includes('-')
    const checks = draft.type && this.binder.checks?.(field, draft.type, layout.isResponse)
    const rules = goRules([checks?.rules.join(), ...texts], this.registered, draft.notes)
    if (isLostFile) draft.notes.push('a file cannot travel inside another struct, so it is left out')
    if (!travels && rules.some((rule) => rule !== 'omitempty')) {
      draft.notes.push(`it is never sent, so its rules ${rules.join()} are left out`)
    }
    if (!draft.type) return draft

    addTo(draft, 'validate', ...sparingNil(rules, draft.type, this.registered))
    if (checks && !texts.some(Boolean)) draft.isAlwaysChecked = true
    if (binding) this.#bind(field, draft.type, binding, layout)
    else if (hasText || isInput) draft.tags.schema = ['-']
    if (checks?.isRequired && binding && binding.place !== 'path') addTo(draft, 'schema', 'required')
    if (isJson && (!isPinned(binding) || field.json?.isTagged)) {
      if (draft.tags.schema?.length === 1 && draft.tags.schema[0] === field.json?.name) delete draft.tags.schema
      addJson(field, checks?.isRequired && field.json?.isTagged ? ['required'] : [])
    } else if (draft.tags.schema?.join() === draft.key) delete draft.tags.schema
    addTo(draft, 'xml', isJson && hasXml && (field.tags.take('xml') ?? (field.json?.name !== field.name && field.name)))
    if (!isInXml(field)) field.tags.take('xml')
    addSwaggo(field, draft.type)
    return draft
  }

  #bind(field: GoField, type: DraftType, binding: Binding, { as, isJson }: Layout): void {
    const [{ tag, name, place, options }, { draft }] = [binding, field]
    // Left to itself, a map would take every name in a query, and a struct in a form would be JSON.
    const style =
      kindOf(type) === 'map'
        ? 'style=deepObject'
        : kindOf(type) === 'struct' && !tag && (!field.json?.isTagged || this.binder.entersStructs) && 'explode'
    addTo(draft, 'schema', name, isPinned(binding) ? `location=${place}` : style)
    this.binder.options?.(options, field, type)
    for (const other of this.#bindings(field)) other.options.takeAs(options)
    if (tag && this.binder.ignoresCase && !isPinned(binding)) {
      draft.notes.push('Go takes the names of a query or form in any case; here they must match exactly')
    }

    if (tag && kindOf(type) === 'map') draft.notes.push(`it is sent as ${name}[key]=value here, and not as JSON text`)
    if (!tag && this.binder.fallsBack === 'in any case') {
      draft.notes.push(`in a query or form it is named exactly ${name}, where Go takes that in any case`)
    }
    if (!field.json?.isTagged) return
    if (place === 'path') draft.nameInBody = field.json.name
    if (as === 'parameters') {
      draft.notes.push(`it is read from the ${place} alone, where Go also has ${field.json.name} in JSON`)
    }
    if (as === 'own' && place === 'query' && tag && this.binder.takesEither) {
      draft.notes.push(`${this.name} takes it from the query or from JSON; a route here reads only one of them`)
    }
    for (const each of ['default', 'time_format'] as const) {
      if (isJson && draft.tags[each]) draft.notes.push(`its ${each} holds in JSON too, where Go has it only in text`)
    }
  }
}
