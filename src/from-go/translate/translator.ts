// Turns Go's types into drafts, and gathers a definition for each named type that they reach.
import { SCALARS, remember } from '../library.js'
import type { Frameworks } from '../frameworks/detect.js'
import {
  kindOf,
  named,
  underlying,
  type Decision,
  type Definition,
  type DraftStruct,
  type DraftType,
} from '../frameworks/draft.js'
import { GoField, type Framework, type Role } from '../frameworks/framework.js'
import { addJsonV2 } from '../frameworks/json-v2.js'
import { swaggerType, wordsOf } from '../frameworks/swaggo.js'
import { TagLedger } from '../frameworks/tag-ledger.js'
import { leftIn, leftOnEmbedded, noteUnread } from '../frameworks/unread.js'
import {
  MOST_DEPTH,
  capitalised,
  type FieldDeclaration,
  type Note,
  type Remark,
  type SourceLine,
  type TypeDeclaration,
  type TypeExpression,
} from '../read/declarations.js'
import { isFromLibrary } from '../read/library-types.js'
import type { Workspace } from '../read/workspace.js'
import { addDecisions, namesOf } from './decisions.js'
import { camelCase, freeName } from './names.js'
import { hasApiTags, innerFields, promotedFields } from './promotion.js'
import {
  follow,
  followAll,
  methodsOf,
  ownerIn,
  withoutPointer,
  type Followed,
  type Scoped,
  type TypeUse,
} from './scope.js'

const ANY = named('any')
const SAME_AS: Readonly<Record<string, string>> = { uintptr: 'uint64', error: 'any' }

/** Methods by which a framework, an encoder or an app checks or changes a value. */
const ACTING_METHODS =
  /^(?:(?:Unm|M)arshal(?:JSON|Text|XML|XMLAttr)|MarshalJSONTo|UnmarshalJSONFrom|AppendText|UnmarshalParams?|Validate(?:All|WithContext|Context)?|Resolve|Bind|Render|Authorize|(?:In|Out)Transform)$/

/** Only huma calls these. Elsewhere they are ordinary names, such as those of protobuf's getters. */
const HUMA_ACTING_METHODS = ['Schema', 'TransformSchema']
const HUMA_METHODS = ['ContentType', 'OnParamSet', 'Receiver']
const HUMA_ERROR_METHODS = ['GetStatus', 'GetHeaders']

/** Types from outside the module that write themselves as text. A struct that embeds one does the same. */
const TEXT_TYPES = ['time.Time', 'uuid.UUID', 'decimal.Decimal', 'net.IP', 'netip.Addr']

const MARSHALS = /^(?:Unm|M)arshal(?:JSON|Text)$/

/** Where a type is being translated. */
interface Site {
  readonly framework: Framework
  /** A route has led here, and its framework reads all that it reaches. Otherwise each package's does. */
  readonly isRouted: boolean
  /** What the field's `swaggertype` says of this part of its type. */
  readonly hint?: readonly string[]
  readonly notes: string[]
  readonly remarks: Remark[]
  readonly decisions: Decision[]
  readonly place: SourceLine
  /** The export that it is for, as Go names it. */
  readonly subject: string
  /** The types that are being written in place around it. */
  readonly open: readonly (TypeExpression | TypeDeclaration)[]
}

type Reading = Pick<Site, 'framework' | 'isRouted'>

/** `any` checks nothing, and lets out whatever a handler gives. `names` are those of the type at fault. */
function lost(site: Site, why: string, names: string[] = []): DraftType {
  site.decisions.push({ place: site.place, why: `${why}, so it is any`, names })
  site.notes.push(`${why}, so it is any`)
  return ANY
}

/** What a type that a route names has become. */
export interface Used {
  readonly type: DraftType
  readonly notes: string[]
  readonly decisions: readonly Decision[]
}

export class Translator {
  readonly used = new Map<TypeUse, Used>()
  /** Those that have no comment in the output. */
  readonly notes: Note[] = []
  /** The names of the frameworks of the roots and routes. */
  readonly readers = new Set<string>()
  /** A type has one for each framework that reads it. */
  readonly #definitions = new Map<TypeDeclaration, Map<string, Definition>>()
  readonly #readings = new Map<Definition, Reading>()
  readonly #bodies = new Set<TypeExpression>()
  readonly #waiting: Definition[] = []
  readonly #held = new Set<Definition>()
  readonly #unfinished = new Set<Definition>()
  readonly #roles = new Map<TypeDeclaration, Role>()
  readonly #foreign = new Map<string, TypeDeclaration>()
  #fieldTypes?: ReadonlySet<string>

  constructor(
    readonly workspace: Workspace,
    readonly frameworks: Frameworks,
    readonly standIns: ReadonlySet<string>,
  ) {}

  /** What the routes reach, and then what only the roots do. */
  translate(roots: readonly TypeDeclaration[], uses: readonly TypeUse[]): Definition[] {
    for (const { scoped, role } of uses) {
      if (role === 'body') this.#bodies.add(followAll(scoped, this.workspace).type)
      if (role !== 'input' && role !== 'output') continue
      const declaration = this.#declarationOf(scoped)
      if (declaration && !this.#roles.has(declaration)) this.#roles.set(declaration, role)
    }
    for (const use of uses) this.used.set(use, this.#use(use))
    this.#finish()
    for (const root of roots.filter((each) => !this.#definitions.has(each))) {
      const framework = this.frameworks.of(root.file)
      this.readers.add(framework.name)
      this.#define(root, { framework, isRouted: uses.length > 0 })
    }
    return this.#finish()
  }

  /** Fills in the structs that wait, and gives all definitions. */
  #finish(): Definition[] {
    do {
      for (const definition of this.#waiting) this.#fill(definition)
      this.#waiting.length = 0
      for (const held of this.#held) {
        if (held.twin || held.type.is !== 'struct' || !['input', 'output'].includes(held.type.struct.use)) continue
        this.#waiting.push((held.twin = { ...held, notes: [], decisions: [], isTwin: true }))
        this.#readings.set(held.twin, this.#readings.get(held) as Reading)
      }
    } while (this.#waiting.length > 0)
    return [...this.#definitions.values()].flatMap((variants) =>
      [...variants].flatMap(([reader, definition]) => {
        const both = definition.twin ? [definition, definition.twin] : [definition]
        if (variants.size > 1) for (const each of both) each.variant = reader
        return both
      }),
    )
  }

  /** A struct without a name has one too, unless it needs its function's type parameters. */
  #declarationOf(scoped: Scoped): TypeDeclaration | undefined {
    const { type, owner, declared } = follow(scoped, this.workspace)
    const unnamed = owner.parameters.length === 0 ? owner.file.types : []
    return declared?.declaration ?? unnamed.find((each) => each.type === type)
  }

  #use({ scoped, role, handler, place }: TypeUse): Used {
    const followed = follow(scoped, this.workspace)
    const { type, owner } = followed
    const isHumas = role === 'input' || role === 'output'
    const framework = handler ? this.frameworks.ofHandler(handler) : this.frameworks.humaAt(owner.file)
    this.readers.add(framework.name)
    const [notes, remarks]: [string[], Remark[]] = [[], []]
    const site: Site = {
      framework,
      isRouted: true,
      notes,
      remarks,
      decisions: [],
      place,
      subject: owner.within ?? '',
      open: [],
    }
    const declaration = this.#declarationOf(scoped)
    let drafted: DraftType
    if (role && declaration && this.#asStruct(declaration)) {
      const args = (type.is === 'name' ? type.args : []).map(
        (arg) => this.#type({ ...followed, type: arg }, site) ?? ANY,
      )
      drafted = { is: 'reference', to: this.#define(declaration, site), args, isMessage: true }
    } else if (isHumas) drafted = { is: 'struct', struct: this.#struct(followed, site, role) }
    else drafted = this.#type(scoped, site) ?? ANY
    return { type: drafted, notes: [...notes, ...remarks.map(({ why }) => why)], decisions: site.decisions }
  }

  /** A struct's fields wait, as only its kind matters to those that hold it. Any other type is needed at once. */
  #define(declaration: TypeDeclaration, from: Reading): Definition {
    const { isRouted } = from
    const isOwn = !isRouted || isFromLibrary(declaration)
    const framework = isOwn ? this.frameworks.of(declaration.file) : from.framework
    // All frameworks read a `type Status string` alike, and a stand-in too.
    const isPlain = followAll({ type: declaration.type, owner: declaration }, this.workspace).type.is === 'name'
    const reader = isPlain || this.standIns.has(declaration.name) ? '' : framework.name
    const variants = remember(this.#definitions, declaration, () => new Map<string, Definition>())
    const known = variants.get(reader)
    if (known) return known
    const empty: DraftStruct = { maker: 'goStruct', self: {}, fields: [], use: 'json', hasGoRules: false }
    const definition: Definition = {
      declaration,
      name: '',
      type: { is: 'struct', struct: empty },
      notes: [],
      constants: [],
      standIn: this.standIns.has(declaration.name) ? declaration.name : undefined,
    }
    variants.set(reader, definition)
    this.#readings.set(definition, { framework, isRouted })
    if (this.#asStruct(declaration)) this.#waiting.push(definition)
    else this.#fill(definition)
    return definition
  }

  /** Undefined also for a struct that has no tags and writes its own JSON, whose fields say nothing, and for a wrapper. */
  #asStruct(declaration: TypeDeclaration): Scoped | undefined {
    const struct = followAll({ type: declaration.type, owner: declaration }, this.workspace)
    const isOpaque = this.#marshals(declaration).length > 0 && !hasApiTags(struct, this.workspace)
    return struct.type.is === 'struct' && !isOpaque && !this.#wrapped(struct) ? struct : undefined
  }

  #marshals(declaration: TypeDeclaration): string[] {
    return methodsOf(declaration, this.workspace)
      .filter((name) => MARSHALS.test(name))
      .sort()
  }

  /** What a type's methods leave open. Go gives a struct the methods of those that it embeds. */
  #byMethods(declaration: TypeDeclaration, framework: Framework): Decision[] {
    const owners = new Set([declaration])
    for (const owner of owners) {
      for (const inner of this.#embeddedIn({ type: owner.type, owner })) owners.add(inner)
    }
    return [...owners].flatMap((owner) => {
      const methods = methodsOf(owner, this.workspace).filter(
        (name) => ACTING_METHODS.test(name) || (framework.name === 'huma' && HUMA_ACTING_METHODS.includes(name)),
      )
      const why = `its own ${methods.sort().join(' and ')} cannot be carried over`
      const isOwn = owner === declaration
      return methods.length === 0
        ? []
        : {
            place: owner.place,
            why: isOwn ? why : `it embeds ${owner.name}, and ${why}`,
            names: [...namesOf(declaration), ...namesOf(owner)],
          }
    })
  }

  #embeddedIn(given: Scoped): TypeDeclaration[] {
    const struct = followAll(given, this.workspace)
    return (struct.type.is === 'struct' ? struct.type.fields : []).flatMap(
      ({ isEmbedded, type }) =>
        (isEmbedded && follow(withoutPointer({ ...struct, type }), this.workspace).declared?.declaration) || [],
    )
  }

  #calledByHuma(declaration: TypeDeclaration): string[] {
    const methods = methodsOf(declaration, this.workspace)
    const called = [...HUMA_METHODS, ...(methods.includes('Error') ? HUMA_ERROR_METHODS : [])]
    return methods.filter((name) => called.includes(name))
  }

  /** The embedded type that a struct only wraps, as `struct{ time.Time }` does. */
  #wrapped(struct: Scoped): Scoped | undefined {
    const [only, ...others] = struct.type.is === 'struct' ? struct.type.fields : []
    const inner = only?.isEmbedded && others.length === 0 ? { ...struct, type: only.type } : undefined
    return inner && TEXT_TYPES.includes(follow(inner, this.workspace).foreign?.spelled ?? '') ? inner : undefined
  }

  #remark(remarks: readonly Remark[], { place }: FieldDeclaration | TypeDeclaration, subject: string): void {
    if (place.file !== '') for (const remark of remarks) this.notes.push({ ...remark, place, subject })
  }

  #fill(definition: Definition): void {
    const { declaration, notes } = definition
    const { name: subject, place } = declaration
    const { framework, isRouted } = this.#readings.get(definition) as Reading
    const remarks = (framework.name === 'huma' ? this.#calledByHuma(declaration) : []).map((name) => ({
      why: `its own ${name} cannot be carried over`,
    }))
    const decisions = this.#byMethods(declaration, framework)
    // The comment stays once the type is accepted.
    if (!definition.isTwin) notes.push(...decisions.map(({ why }) => why))
    this.#describe(definition, { framework, isRouted, notes, remarks, decisions, place, subject, open: [declaration] })
    addDecisions(definition, decisions)
    this.#remark(remarks, declaration, subject)
  }

  #describe(definition: Definition, site: Site): void {
    const { declaration, isTwin, standIn } = definition
    const struct = this.#asStruct(declaration)
    const marshals = this.#marshals(declaration)
    if (struct) {
      const drafted = this.#struct(
        struct,
        site,
        isTwin ? 'nested' : (site.framework.name === 'huma' && this.#roles.get(declaration)) || 'own',
        declaration.name,
      )
      if (declaration.doc) drafted.self.doc = [declaration.doc]
      definition.type = { is: 'struct', struct: drafted }
      return
    }

    const inside = followAll({ type: declaration.type, owner: declaration }, this.workspace)
    const isText = inside.foreign?.spelled === 'string'
    this.#unfinished.add(definition)
    definition.type =
      marshals.length > 0 && !isText
        ? named(marshals.some((name) => name.endsWith('JSON')) ? 'any' : 'string')
        : (this.#type(this.#wrapped(inside) ?? inside, site) ?? ANY)
    this.#unfinished.delete(definition)
    if (standIn || (marshals.length > 0 && !isText)) return
    const { files, valueOf } = this.workspace.packageOf(declaration.file)
    const own = files
      .flatMap(({ constants }) => constants)
      .filter(({ type, name }) => type === declaration.name && name !== '_')
    definition.constants.push(...new Set(own.flatMap(({ value }) => value(valueOf) ?? [])))
  }

  #struct(struct: Scoped, outer: Site, role: Role, name = ''): DraftStruct {
    const open = [...outer.open, struct.type]
    const hasJsonV2 = this.frameworks.hasJsonV2(struct.owner.file)
    const promoted = promotedFields(struct, this.workspace, hasJsonV2)
    const root = promoted.find(({ goPath }) => goPath.join() === 'XMLName')
    const pending = new Map<GoField, Decision[]>()
    const fields = promoted
      .filter(({ declaration }) => declaration.name !== 'XMLName')
      .map(({ declaration, type, goPath, through, embedders, json, notes, unknown }) => {
        const [{ place }, decisions] = [declaration, [] as Decision[]]
        if (unknown) {
          outer.decisions.push({ place, why: `the fields of the embedded ${unknown} are not known`, names: [] })
        }
        const isSpreadable =
          through &&
          through.parameters.length === 0 &&
          this.#asStruct(through) &&
          hasApiTags({ type: through.type, owner: through }, this.workspace)
        const hint = wordsOf(declaration.tags.get('swaggertype'))
        const field = new GoField({
          ...{ declaration, goPath, json, embedders },
          embedded: isSpreadable ? this.#define(through, outer) : undefined,
          isKept: (tag, value) => this.frameworks.isKept(struct.owner.file, tag, value),
          translateType: ({ notes, remarks }) =>
            type && this.#type(type, { ...outer, notes, remarks, decisions, place, open, hint }),
          innerFields: () => type && innerFields(type, this.workspace),
        })
        field.notes.push(...notes)
        pending.set(field, decisions)
        return field
      })
    // A key goes to the field that travels, and then to the one that Go itself would mean by the name.
    const keys = new Set<string>()
    const rankOf = ({ json, goPath }: GoField): number => goPath.length + (json ? 0 : 1000)
    for (const field of fields.toSorted((a, b) => rankOf(a) - rankOf(b))) {
      field.key = freeName([camelCase(field.name), camelCase(field.goPath.map(capitalised).join(''))], keys)
    }
    const own = struct.type.is === 'struct' ? struct.type.fields : []
    const blank = new TagLedger(own.find((field) => field.name === '_')?.tags ?? new Map())
    const isBody = this.#bodies.has(struct.type)
    const drafted = outer.framework.draft({ name, fields, blank, isBody, isHeld: () => this.#isHeld(name) }, role)
    for (const field of fields) {
      if (hasJsonV2 && field.drafted) addJsonV2(field, field.drafted)
      noteUnread(field, outer.framework)
      if (field.drafted?.type) outer.decisions.push(...(pending.get(field) ?? []))
      this.#remark(field.remarks, field.declaration, `${outer.subject}.${field.name}`)
    }
    outer.remarks.push(...leftIn(blank))
    for (const embedder of new Set(promoted.flatMap(({ embedders }) => embedders))) {
      this.#remark(leftOnEmbedded(embedder), embedder, `${outer.subject}.${embedder.name}`)
    }
    for (const field of own.filter(({ isEmbedded }) => isEmbedded)) {
      this.#remark(this.#embeddedText(struct, field), field, `${outer.subject}.${field.name}`)
    }
    // One with a name has these already.
    for (const inner of name ? [] : this.#embeddedIn(struct)) {
      outer.decisions.push(...this.#byMethods(inner, outer.framework))
    }
    if (root?.json?.isTagged) {
      outer.notes.push(`its XMLName is left out, which Go also writes in JSON as ${root.json.name}`)
    }
    const element = root?.declaration.tags.get('xml')
    if (element && element !== '-' && drafted.use !== 'input') drafted.self.xml = [element]
    return drafted
  }

  #embeddedText(struct: Scoped, { type, tags }: FieldDeclaration): Remark[] {
    const { foreign } = follow(withoutPointer({ ...struct, type }), this.workspace)
    // Without a name in JSON, promotion has noted it.
    if (foreign && /^[^,]/.test(tags.get('json') ?? '') && TEXT_TYPES.includes(foreign.spelled)) {
      return [{ why: `Go may write the whole struct as the embedded ${foreign.spelled}; here it is an object` }]
    }
    return []
  }

  /** A type from outside the module, for which the user has an export. */
  #standIn(spelled: string, name: string, { owner }: Scoped): DraftType {
    const declaration = remember(this.#foreign, spelled, () => ({ ...ownerIn(owner.file), name }))
    const type = Object.hasOwn(SCALARS, spelled) ? named(spelled) : ANY
    const made: Definition = { declaration, name: '', type, notes: [], constants: [], standIn: name }
    const variants = remember(this.#definitions, declaration, () => new Map<string, Definition>())
    return { is: 'reference', to: remember(variants, '', () => made), args: [] }
  }

  /** By name, among the files that were asked for. */
  #isHeld(name: string): boolean {
    const namesIn = (type: TypeExpression): string[] => {
      if (type.is === 'name') return [type.name, ...type.args.flatMap(namesIn)]
      if (type.is === 'struct') return type.fields.flatMap((field) => (field.isEmbedded ? [] : namesIn(field.type)))
      return 'of' in type ? namesIn(type.of) : []
    }
    const { workspace } = this
    this.#fieldTypes ??= new Set(
      workspace.paths.flatMap((path) => workspace.file(path).types.flatMap(({ type }) => namesIn(type))),
    )
    return this.#fieldTypes.has(name)
  }

  #type(given: Scoped, site: Site): DraftType | undefined {
    const followed = follow(given, this.workspace)
    const { type } = followed
    if (type.is === 'name') return this.#named(followed, site)
    if (site.open.includes(type)) return lost(site, 'its type contains itself')
    const [word, ...ofItems] = site.hint ?? []
    const hint = type.is === 'pointer' ? site.hint : word === (type.is === 'map' ? 'object' : 'array') ? ofItems : []
    const inner = (of: TypeExpression): DraftType | undefined =>
      this.#type({ ...followed, type: of }, { ...site, hint, open: [...site.open, type] })
    if (type.is === 'interface') return ANY
    const wrapped = this.#wrapped(followed)
    if (wrapped) return inner(wrapped.type)
    if (type.is === 'struct') return { is: 'struct', struct: this.#struct(followed, site, 'nested') }
    if (!('of' in type)) return void site.notes.push(`a ${type.is} cannot travel, so it is left out`)

    const of = inner(type.of)
    if (!of) return undefined
    if (type.is === 'pointer') return of.is === 'ptr' ? of : { is: 'ptr', of }
    if (type.is === 'map') {
      const key = followAll({ ...followed, type: type.key }, this.workspace).foreign?.spelled ?? ''
      return { is: 'map', of, key: /^(?:u?int\d*|byte|rune)$/.test(key) ? key : 'string' }
    }
    if (type.is === 'array') {
      const length = type.length(this.workspace.packageOf(followed.owner.file).valueOf)
      if (typeof length === 'bigint' && length > 0n && length <= 4096n && of.is === 'name') {
        return { is: 'slice', of, length: Number(length) }
      }
      site.notes.push('the length of its array is not checked')
      return { is: 'slice', of }
    }
    const item = underlying(of)
    const isBytes = of.is !== 'ptr' && item.is === 'name' && ['byte', 'uint8'].includes(item.name)
    // A list of files has no gaps.
    return isBytes ? named('[]byte') : { is: 'slice', of: kindOf(of) === 'file' ? item : of }
  }

  #named(followed: Followed, site: Site): DraftType | undefined {
    const { type, declared, foreign, parameter } = followed
    if (parameter) return { is: 'parameter', name: parameter }
    const args = type.is === 'name' ? type.args.map((arg) => ({ ...followed, type: arg })) : []
    if (foreign?.spelled === 'huma.MultipartFormFiles' && args[0]) {
      return { is: 'struct', struct: this.#struct(followAll(args[0], this.workspace), site, 'form') }
    }
    if (!declared) {
      const { spelled = '', missing } = foreign ?? {}
      const short = spelled.replace(/.*\./, '')
      if (this.standIns.has(short) && /^\p{Lu}/u.test(short)) return this.#standIn(spelled, short, followed)
      const name = Object.hasOwn(SAME_AS, spelled) ? (SAME_AS[spelled] as string) : spelled
      if (name === 'url.URL' && site.framework.name !== 'huma') {
        site.notes.push('a url.URL is text here, and an object in encoding/json')
      }
      if (name === 'decimal.Decimal') {
        site.remarks.push({ why: 'a decimal is a string here; Go also takes a JSON number' })
      }
      if (name === 'io.Reader' || name === 'io.ReadCloser') {
        if (site.framework.name === 'talav') return named('stream')
        site.remarks.push({ why: `an ${name} is any here; for a raw body, write the type stream` })
        return ANY
      }
      if (Object.hasOwn(SCALARS, name) && name !== 'file' && name !== 'stream') return named(name)
      const hinted = swaggerType(site.hint)
      if (hinted) return hinted
      return lost(
        site,
        missing ? `the package ${missing} of ${spelled} is missing` : `the type ${spelled} is not known`,
        [spelled, short],
      )
    }

    const { declaration, inside } = declared
    const bare = followAll(inside, this.workspace).type
    if (bare.is === 'interface' || bare.is === 'function' || bare.is === 'channel') {
      return this.#type({ ...inside, type: bare }, site)
    }
    // huma parses a parameter into the field that `Receiver` gives, which by custom is the first.
    const [received] = site.framework.name === 'huma' && bare.is === 'struct' ? bare.fields : []
    if (received && methodsOf(declaration, this.workspace).includes('Receiver') && !site.open.includes(declaration)) {
      const why = `its type ${declaration.name} is taken for its field ${received.name}; its methods cannot be carried over`
      site.remarks.push({ why })
      site.decisions.push(...this.#byMethods(declaration, site.framework))
      const open = [...site.open, declaration]
      return this.#type({ ...followAll(inside, this.workspace), type: received.type }, { ...site, open })
    }
    const marshals = this.#marshals(declaration)
    if (declaration.parameters.length > 0 && !this.standIns.has(declaration.name)) {
      // It is written in place, so it has no export to carry these.
      if (!this.#asStruct(declaration)) site.decisions.push(...this.#byMethods(declaration, site.framework))
      if (marshals.length > 0 && !this.#asStruct(declaration)) return ANY
      if (site.open.includes(declaration) && bare.is !== 'struct') {
        return lost(site, `the generic type ${declaration.name} is recursive`)
      }
      if (bare.is !== 'struct') return this.#type(inside, { ...site, open: [...site.open, declaration] })
    }
    if (this.#unfinished.size + site.open.length > 2 * MOST_DEPTH) return lost(site, 'its type is nested too deeply')
    const to = this.#define(declaration, site)
    if (this.#unfinished.has(to)) return lost(site, `the type ${declaration.name} contains itself`)
    if (!isFromLibrary(declaration)) this.#held.add(to)
    return { is: 'reference', to, args: args.map((arg) => this.#type(arg, { ...site, hint: [] }) ?? ANY) }
  }
}
