// Lays out a struct as one of the binder tables has it.
import type { Location } from '../../tags/schema-tag.js'
import type { Binder } from './binder-tables.js'
import { innermost, kindOf, type DraftField, type DraftStruct } from './draft.js'
import { addJson, addTo, type Framework, type GoField, type GoStruct, type Role } from './framework.js'
import { addSwaggo } from './swaggo.js'
import { goRules } from './validator.js'

interface Binding {
  readonly tag: string
  readonly place: Location | 'form'
  readonly name: string
  readonly options: readonly string[]
}

const isPinned = (binding: Binding | undefined): boolean => ['path', 'header', 'cookie'].includes(binding?.place ?? '')
const isInXml = (field: GoField): boolean => (field.tag('xml') ?? '-') !== '-'

export class BinderFramework implements Framework {
  readonly name: string

  /** `registered` are the names of the rules that the Go app registers. */
  constructor(
    readonly binder: Binder,
    readonly registered: ReadonlySet<string>,
  ) {
    this.name = binder.name
  }

  #bindings(field: GoField): Binding[] {
    return Object.entries(this.binder.places).flatMap(([tag, place]) => {
      const [name, ...options] = field.tag(tag)?.split(',') ?? ['-']
      return name === '-' ? [] : [{ tag, place, name: name || field.name, options }]
    })
  }

  #isFile(field: GoField): boolean {
    const mayBeSent = field.json ?? this.#bindings(field)[0]
    return Boolean(mayBeSent && field.type && kindOf(innermost(field.type)) === 'file')
  }

  draft({ fields }: GoStruct, role: Role): DraftStruct {
    if (role !== 'own') return this.#flat(fields, 'nested')
    const { rules, queryIsForm, takesNoBody } = this.binder
    const placeOf = (field: GoField): Binding['place'] | undefined => this.#bindings(field)[0]?.place
    const hasQuery = fields.some((field) => placeOf(field) === 'query')
    const hasFile = fields.some((field) => this.#isFile(field))
    const isInBody = (field: GoField): boolean =>
      [undefined, 'form', ...(hasFile && queryIsForm ? ['query'] : [])].includes(placeOf(field))
    const needsBody = (field: GoField): boolean =>
      placeOf(field) === 'form' ||
      isInXml(field) ||
      Boolean(field.json && (field.json.isTagged || (!hasQuery && rules.some((tag) => field.tag(tag)))))
    const [inside, outside] = [fields.filter(isInBody), fields.filter((field) => !isInBody(field))]
    const isMixed =
      outside.some((field) => isPinned(this.#bindings(field)[0]) || !queryIsForm) && inside.some(needsBody)
    if (!isMixed && !hasFile) return this.#flat(fields, 'own')

    const input = this.#flat(outside, 'parameters')
    input.fields.push({
      key: outside.some(({ key }) => key === 'body') ? 'requestBody' : 'body',
      goPath: [],
      place: (inside[0] ?? (fields[0] as GoField)).declaration.place,
      type: { is: 'struct', struct: this.#flat(inside, hasFile ? 'multipart' : 'own') },
      tags: { body: [hasFile ? 'multipart' : 'structured', ...(takesNoBody ? ['required=false'] : [])] },
      notes: [],
    })
    return { ...input, use: 'input' }
  }

  /** A struct whose fields all stand side by side. */
  #flat(fields: readonly GoField[], as: 'own' | 'nested' | 'parameters' | 'multipart'): DraftStruct {
    const usable = (field: GoField): Binding[] =>
      this.#bindings(field).filter((each) => as !== 'nested' || !isPinned(each))
    const bindings = fields.flatMap((field) => usable(field).slice(0, 1))
    const hasText = as === 'multipart' || bindings.some((each) => !isPinned(each))
    const isInput = bindings.some(isPinned)
    const hasXml = fields.some(isInXml)
    const isJson = as === 'own' || as === 'nested'

    // An embedded struct's field that another has hidden from JSON, and whose other name is that one's too.
    const isShadowed = (field: GoField): boolean =>
      !field.json &&
      fields.some(
        (other) =>
          other.goPath.length < field.goPath.length &&
          other.name === field.name &&
          usable(other)[0]?.name === usable(field)[0]?.name,
      )

    const drafts = fields.map((field): DraftField => {
      const [written, ...others] = isShadowed(field) ? [] : usable(field)
      const isBarred = Object.entries(this.binder.places).some(
        ([tag, place]) => ['query', 'form'].includes(place) && field.tag(tag) === '-',
      )
      const byGoName = hasText && !isBarred && this.binder.fallsBack && field.json
      const binding =
        written ?? (byGoName ? { tag: '', place: 'query' as const, name: field.name, options: [] } : undefined)
      const texts = this.binder.rules.map((tag) => field.tag(tag))
      const isLostFile = as !== 'multipart' && this.#isFile(field)
      const travels = (field.json ?? binding ?? isInXml(field)) && !isLostFile
      const draft = { ...field.draft(travels ? field.type : undefined), isUnchecked: texts.includes('-') }
      const rules = goRules(texts, this.registered, field.notes)

      const lost = [
        ...others.filter(({ name }) => name !== written?.name || isPinned(written)),
        ...(as === 'nested' && !field.json?.isTagged ? this.#bindings(field).filter(isPinned) : []),
      ]
      for (const { tag, name } of lost)
        field.notes.push(`it is not bound by ${tag}:"${name}" too, as a field has one place`)
      if (isLostFile) field.notes.push('a file cannot travel inside another struct, so it is left out')
      if (!travels && rules.length > 0) field.notes.push(`it is never sent, so its rules ${rules.join()} are left out`)
      if (!draft.type) return draft

      addTo(draft, 'validate', ...rules)
      if (binding) this.#bind(field, draft, binding, isJson)
      else if (hasText || isInput) draft.tags.schema = ['-']
      if (as === 'parameters' && field.json?.isTagged && binding?.place === 'query') {
        field.notes.push('it is read from the query alone, where Go also takes it in the body')
      }
      if (isJson && (!isPinned(binding) || field.json?.isTagged)) {
        if (draft.tags.schema?.length === 1 && draft.tags.schema[0] === field.json?.name) delete draft.tags.schema
        addJson(field, draft)
      } else if (draft.tags.schema?.join() === draft.key) delete draft.tags.schema
      addTo(draft, 'xml', isJson && hasXml && (field.tag('xml') ?? (field.json?.name !== field.name && field.name)))
      addSwaggo(field, draft)
      field.noteUnreadTags(this)
      return draft
    })
    const use = isInput ? 'input' : hasText && as !== 'multipart' ? 'query' : 'json'
    return { maker: 'goStruct', self: {}, fields: drafts, use, hasGoRules: true }
  }

  #bind(field: GoField, draft: DraftField, binding: Binding, isJson: boolean): void {
    addTo(draft, 'schema', binding.name, isPinned(binding) && `location=${binding.place}`)
    if (draft.type) this.binder.options?.(binding.options, field, draft, draft.type)
    if (!binding.tag && this.binder.fallsBack === 'in any case') {
      field.notes.push(`in a query or form it is named exactly ${binding.name}, where Go takes that in any case`)
    }
    for (const tag of ['default', 'time_format'] as const) {
      if (draft.tags[tag] && isJson && field.json?.isTagged)
        field.notes.push(`its ${tag} holds in JSON too, where Go has it only in text`)
    }
  }
}
