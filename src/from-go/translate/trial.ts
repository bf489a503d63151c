// Starts each struct as the plugin would. What would stop start-up is taken out, with start-up's own reason as the note.
import { Dto, MapOf, NamedType, Ptr, SERVER_SIDE, Slice, TagError } from '../library.js'
import { createCodec, fieldsPart, readByGo, remember, responseOf, unreadParameters } from '../library.js'
import type { Codec, FieldType } from '../library.js'
import { TAG_ORDER, skippedCheck, targetOf, typeName } from '../frameworks/draft.js'
import type { Definition, DraftField, DraftStruct, DraftTags, DraftType } from '../frameworks/draft.js'
import { libraryTags } from '../read/library-types.js'
import { componentName } from './names.js'

/** One of these can go while the others stay. */
const SEPARABLE = ['validate', 'openapi', 'requires']

const textsOf = (tags: DraftTags): Record<string, string> =>
  Object.fromEntries(Object.entries(tags).flatMap(([tag, items]) => (items ? [[tag, items.join()]] : [])))

export class Trial {
  readonly codec: Codec
  readonly #outlines = new Map<Definition, FieldType>()

  /** Once all structs are mended, they may be seen `whole`. */
  constructor(
    ownRules: Iterable<string>,
    readonly others: 'outlined' | 'whole' = 'outlined',
  ) {
    this.codec = createCodec({ rules: [...ownRules].map((name) => ({ name, check: () => true })) })
  }

  /** Another struct is seen with its names alone, so that its faults stay its own. */
  #outline(definition: Definition): FieldType {
    return remember(this.#outlines, definition, () => {
      const { name, declaration, type, isEnum, constants } = definition
      if (type.is !== 'struct') {
        const values = constants.map((value) => (typeof value === 'string' ? value : Number(value)))
        const tags = { ...textsOf(libraryTags(declaration)), type: this.typeOf(type) }
        return new NamedType(componentName(name), tags, {}, isEnum ? values : undefined)
      }
      if (this.others === 'whole') return this.typeOf(type)
      const namesOf = ({ tags: { json, schema } }: DraftField): DraftTags => ({ json, schema: schema?.slice(0, 1) })
      return this.#dto(type.struct, namesOf, {})
    })
  }

  typeOf(given: DraftType): FieldType {
    const type = targetOf(given)
    const name = typeName(type)
    if (name !== undefined) return name as FieldType
    if (type.is === 'reference') return () => this.#outline(type.to)
    if (type.is === 'struct') return this.#dto(type.struct, ({ tags }) => tags, type.struct.self)
    return 'of' in type ? this.#holder(type) : 'any'
  }

  /** As it stands in a route, where neither a name nor a function will do. */
  descriptorOf(type: DraftType): FieldType {
    if ('of' in type) return this.#holder(type)
    const made = this.typeOf(type)
    return typeof made === 'function' ? made() : made
  }

  #holder(type: Extract<DraftType, { of: DraftType }>): FieldType {
    const of = this.typeOf(type.of)
    return type.is === 'ptr' ? new Ptr(of) : type.is === 'slice' ? new Slice(of) : new MapOf(of, type.key)
  }

  #dto({ maker, fields, spreads = [] }: DraftStruct, tagsOf: (field: DraftField) => DraftTags, self: DraftTags): Dto {
    const entries = fields.map(
      (each) => each.type && [each.key, { ...textsOf(tagsOf(each)), type: this.typeOf(each.type) }],
    )
    const spread = spreads.flatMap((type) => Object.entries((this.descriptorOf(type) as Dto).fields))
    const all = {
      _: textsOf(self),
      ...Object.fromEntries([...spread, ...entries.filter((entry) => entry !== undefined)]),
    }
    return new Dto(undefined, maker === 'goStruct' ? readByGo(all) : all)
  }

  /** Undefined when it starts. */
  #objection(struct: DraftStruct, tagsOf: (field: DraftField) => DraftTags, self: DraftTags): string | undefined {
    try {
      const dto = this.#dto(struct, tagsOf, self)
      const node = this.codec.prepare(dto)
      const inPath = struct.fields.filter(({ tags }) => tags.schema?.includes('location=path'))
      const url = inPath.map(({ tags }) => `/:${tags.schema?.[0]}`).join('')
      if (struct.use === 'output') responseOf(node, this.codec, undefined)
      else if (struct.use !== 'json') {
        const route = { url, consumes: undefined, parseJson: JSON.parse, serverSide: SERVER_SIDE }
        const [mistake] = unreadParameters(fieldsPart('input', dto, route, this.codec))
        return mistake?.reason
      }
      return undefined
    } catch (error) {
      if (error instanceof TagError) return error.reason
      throw error
    }
  }

  /** Structs written in place inside it must have been tried. `notes` takes what is said of the struct itself. */
  mend(struct: DraftStruct, notes: string[]): void {
    if (this.#objection(struct, ({ tags }) => tags, struct.self) === undefined) return

    // From a struct whose fields travel nowhere, add field by field; in one that fails, tag by tag.
    const kept = new Map(struct.fields.map((field): [DraftField, DraftTags] => [field, { json: ['-'], schema: ['-'] }]))
    const objectionTo = (field: DraftField, tags: DraftTags): string | undefined => {
      const objection = this.#objection(struct, (each) => (each === field ? tags : (kept.get(each) as DraftTags)), {})
      if (objection === undefined) kept.set(field, tags)
      return objection
    }
    const fields = struct.fields.filter(({ type }) => type)
    // Names come first, as a rule may go by another field's.
    for (const field of fields) {
      const { json, schema, body } = field.tags
      const objection = objectionTo(field, { json, schema, body })
      if (objection === undefined) continue
      field.notes.push(`it cannot travel as it is: ${objection}`)
      if (struct.use !== 'query' || objectionTo(field, { json: json ?? schema?.slice(0, 1), schema: ['-'] })) {
        field.type = undefined
      }
    }
    for (const field of fields.filter(({ type }) => type)) {
      const { json: _json, schema: _schema, body: _body, ...rest } = field.tags
      if (objectionTo(field, { ...rest, ...kept.get(field) }) !== undefined) {
        this.#addTags(field, rest, (tags) => objectionTo(field, { ...kept.get(field), ...tags }))
      }
    }
    for (const [field, tags] of kept) field.tags = tags

    for (const tag of TAG_ORDER.filter((each) => struct.self[each])) {
      const objection = this.#objection(struct, ({ tags }) => tags, { [tag]: struct.self[tag] })
      if (objection === undefined) continue
      notes.push(`${tag} ${struct.self[tag]?.join()} is left out: ${objection}`)
      delete struct.self[tag]
    }
  }

  #addTags({ notes }: DraftField, tags: DraftTags, objectionTo: (tags: DraftTags) => string | undefined): void {
    for (const tag of TAG_ORDER) {
      const items = tags[tag] ?? []
      const passed: string[] = []
      for (const [at, item] of (SEPARABLE.includes(tag) || items.length === 0 ? items : [items.join()]).entries()) {
        const objection = objectionTo({ [tag]: [...passed, item] })
        // What follows these was meant for the items or keys.
        const isLast = objection !== undefined && ['dive', 'keys'].includes(item)
        const why = `${tag} ${isLast ? items.slice(at).join() : item} is left out: ${objection}`
        if (objection === undefined) passed.push(item)
        else notes.push(tag === 'validate' || tag === 'requires' ? skippedCheck(why) : why)
        if (isLast) break
      }
    }
  }
}
