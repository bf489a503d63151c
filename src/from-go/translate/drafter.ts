// Turns a Go type into a draft. A named type that it reaches becomes a reference.
import { SCALARS } from '../library.js'
import type { Frameworks } from '../frameworks/detect.js'
import { ANY, kindOf, named, underlying } from '../frameworks/draft.js'
import type { Decision, Definition, DraftStruct, DraftType } from '../frameworks/draft.js'
import { addJsonV2, unreadIn, unreadOnEmbedded } from '../frameworks/framework.js'
import type { Framework, GoField, GoStruct, Role } from '../frameworks/framework.js'
import { swaggerType } from '../frameworks/swaggo.js'
import { TagLedger } from '../frameworks/tag-ledger.js'
import { constantAt } from '../read/constants.js'
import { capitalised, type SourceLine, type TypeDeclaration, type TypeExpression } from '../read/declarations.js'
import { TEXT_TYPES, asStruct, decisionsByMethods, embeddedIn, marshalsOf, methodsOf, wrappedBy } from './methods.js'
import { camelCase, freeName } from './names.js'
import { innerFields, promotedFields, type Promoted } from './promotion.js'
import { follow, followAll, withoutPointer, type Followed, type Scoped } from './scope.js'

const SAME_AS = new Map(Object.entries({ uintptr: 'uint64', error: 'any' }))

export interface Reading {
  readonly framework: Framework
  /** A route has led here, and its framework reads all that it reaches. Otherwise each package's does. */
  readonly isRouted: boolean
}

/** Where a type is being drafted. */
export interface Site extends Reading {
  /** What the field's `swaggertype` says of this part of its type. */
  readonly hint?: readonly string[]
  readonly notes: string[]
  readonly decisions: Decision[]
  readonly place: SourceLine
  /** The types that are being written in place around it. */
  readonly open: readonly (TypeExpression | TypeDeclaration)[]
}

/** Keeps the named types. */
export interface Definitions {
  readonly standIns: ReadonlySet<string>
  /** For a type that another holds. Undefined if it cannot be finished before its holder is. */
  hold(declaration: TypeDeclaration, site: Site): Definition | undefined
  /** For a type from outside the module, for which the user has an export. */
  standIn(spelled: string, name: string, use: Scoped): Definition
  /** What the rest of the source says of a struct. */
  usageOf(struct: TypeExpression, name: string): Pick<GoStruct, 'isBody' | 'isResponse' | 'isHeld'>
}

/** `any` checks nothing, and lets out whatever a handler gives. `names` are those of the type at fault. */
function lost(site: Site, why: string, names: string[] = []): DraftType {
  site.decisions.push({ place: site.place, why: `${why}, so it is any`, names })
  site.notes.push(`${why}, so it is any`)
  return ANY
}

export class Drafter {
  constructor(
    readonly frameworks: Frameworks,
    readonly definitions: Definitions,
  ) {}

  /** Undefined for what cannot travel. */
  type(given: Scoped, site: Site): DraftType | undefined {
    const followed = follow(given)
    const { type } = followed
    if (type.is === 'name') return followed.declared ? this.#declared(followed, site) : this.#foreign(followed, site)
    if (site.open.includes(type)) return lost(site, 'its type contains itself')
    const [word, ...ofItems] = site.hint ?? []
    const hint = type.is === 'pointer' ? site.hint : word === (type.is === 'map' ? 'object' : 'array') ? ofItems : []
    const inner = (of: TypeExpression): DraftType | undefined =>
      this.type({ ...followed, type: of }, { ...site, hint, open: [...site.open, type] })
    if (type.is === 'interface') return ANY
    const wrapped = wrappedBy(followed)
    if (wrapped) return inner(wrapped.type)
    if (type.is === 'struct') return { is: 'struct', struct: this.struct(followed, site, 'nested') }
    if (!('of' in type)) return void site.notes.push(`a ${type.is} cannot travel, so it is left out`)

    const of = inner(type.of)
    if (!of) return undefined
    if (type.is === 'pointer') return of.is === 'ptr' ? of : { is: 'ptr', of }
    if (type.is === 'map') {
      const key = followAll({ ...followed, type: type.key }).foreign?.spelled ?? ''
      return { is: 'map', of, key: /^(?:u?int\d*|byte|rune)$/.test(key) ? key : 'string' }
    }
    if (type.is === 'array') {
      const length = Number(constantAt(type.length, followed.owner.file))
      if (length > 0 && length <= 4096 && of.is === 'name') return { is: 'slice', of, length }
      site.notes.push('the length of its array is not checked')
      return { is: 'slice', of }
    }
    const item = underlying(of)
    const isBytes = of.is !== 'ptr' && item.is === 'name' && ['byte', 'uint8'].includes(item.name)
    // A list of files has no gaps.
    return isBytes ? named('[]byte') : { is: 'slice', of: kindOf(of) === 'file' ? item : of }
  }

  argumentsOf(followed: Followed, site: Site): DraftType[] {
    const args = followed.type.is === 'name' ? followed.type.args : []
    return args.map((type) => this.type({ ...followed, type }, { ...site, hint: [] }) ?? ANY)
  }

  /** A name that the module does not declare. */
  #foreign(followed: Followed, site: Site): DraftType {
    const { type, parameter, foreign: { spelled = '', missing } = {} } = followed
    if (parameter) return { is: 'parameter', name: parameter }
    if (spelled === 'huma.MultipartFormFiles' && type.is === 'name' && type.args[0]) {
      const form = followAll({ ...followed, type: type.args[0] })
      return { is: 'struct', struct: this.struct(form, site, 'form') }
    }
    const [short, name] = [spelled.replace(/.*\./, ''), SAME_AS.get(spelled) ?? spelled]
    if (this.definitions.standIns.has(short) && /^\p{Lu}/u.test(short)) {
      return { is: 'reference', to: this.definitions.standIn(spelled, short, followed), args: [] }
    }
    if (name === 'url.URL' && site.framework.name !== 'huma') {
      site.notes.push('a url.URL is text here, and an object in Go')
    }
    if (name === 'decimal.Decimal') site.notes.push('a decimal is a string here; Go also takes a JSON number')
    if (/^io\.Read(?:Clos)?er$/.test(name)) {
      return site.framework.name === 'talav' ? named('stream') : lost(site, `an ${name} has no JSON`, [spelled, short])
    }
    if (Object.hasOwn(SCALARS, name) && name !== 'file' && name !== 'stream') return named(name)
    const why = missing ? `the package ${missing} of ${spelled} is missing` : `the type ${spelled} is not known`
    return swaggerType(site.hint) ?? lost(site, why, [spelled, short])
  }

  #declared(followed: Followed, site: Site): DraftType | undefined {
    const { declaration, inside } = followed.declared as NonNullable<Followed['declared']>
    const [bare, within] = [followAll(inside), { ...site, open: [...site.open, declaration] }]
    if (['interface', 'function', 'channel'].includes(bare.type.is)) return this.type(bare, site)
    const isOpen = site.open.includes(declaration)
    // huma parses a parameter into the field that `Receiver` gives, which by custom is the first.
    const [received] = site.framework.name === 'huma' && bare.type.is === 'struct' ? bare.type.fields : []
    if (received && methodsOf(declaration).includes('Receiver') && !isOpen) {
      site.notes.push(`its type ${declaration.name} is taken for its field ${received.name}, without its methods`)
      site.decisions.push(...decisionsByMethods(declaration, site.framework))
      return this.type({ ...bare, type: received.type }, within)
    }
    const isGeneric = declaration.parameters.length > 0 && !this.definitions.standIns.has(declaration.name)
    if (isGeneric && !asStruct(declaration)) {
      // It is written in place, so it has no export to carry these.
      site.decisions.push(...decisionsByMethods(declaration, site.framework))
      if (marshalsOf(declaration).length > 0) return ANY
      return isOpen ? lost(site, `the generic type ${declaration.name} is recursive`) : this.type(inside, within)
    }
    const to = this.definitions.hold(declaration, site)
    if (!to) return lost(site, `the type ${declaration.name} contains itself, or lies too deep`)
    return { is: 'reference', to, args: this.argumentsOf(followed, site) }
  }

  /** `name` is empty for a struct that is written in place. */
  struct(struct: Scoped, site: Site, role: Role, name = ''): DraftStruct {
    const hasJsonV2 = this.frameworks.hasJsonV2(struct.owner.file)
    const promoted = promotedFields(struct, hasJsonV2)
    // A key goes to the field that travels, and then to the one that Go itself would mean by the name.
    const rankOf = ({ json, goPath }: Promoted): number => goPath.length + (json ? 0 : 1000)
    const [keys, taken] = [new Map<Promoted, string>(), new Set<string>()]
    for (const each of promoted.toSorted((a, b) => rankOf(a) - rankOf(b))) {
      keys.set(each, freeName([each.declaration.name, each.goPath.map(capitalised).join('')].map(camelCase), taken))
    }
    const fields = promoted
      .filter(({ declaration }) => declaration.name !== 'XMLName')
      .map((each) => this.#field(each, keys.get(each) as string, struct, site))
    const own = struct.type.is === 'struct' ? struct.type.fields : []
    const blank = new TagLedger(own.find((field) => field.name === '_')?.tags ?? new Map())
    const drafted = site.framework.draft({ name, fields, blank, ...this.definitions.usageOf(struct.type, name) }, role)
    for (const field of fields) {
      if (hasJsonV2) addJsonV2(field)
      field.draft.notes.push(...unreadIn(field, site.framework))
      if (field.draft.type) site.decisions.push(...field.decisions)
    }

    site.notes.push(...blank.notes())
    for (const embedder of new Set(promoted.flatMap(({ embedders }) => embedders))) {
      site.notes.push(...unreadOnEmbedded(embedder).map((why) => `on the embedded ${embedder.name}, ${why}`))
    }
    // One with a name has these already.
    for (const inner of name ? [] : embeddedIn(struct)) {
      site.decisions.push(...decisionsByMethods(inner, site.framework))
    }
    const root = promoted.find(({ goPath }) => goPath.join() === 'XMLName')
    if (root?.json?.isTagged) {
      site.notes.push(`its XMLName is left out, which Go also writes in JSON as ${root.json.name}`)
    }
    const element = root?.declaration.tags.get('xml')
    if (element && element !== '-' && drafted.use !== 'input') drafted.self.xml = [element]
    return drafted
  }

  /** Its `decisions` count only if it travels. */
  #field(promoted: Promoted, key: string, struct: Scoped, outer: Site): GoField & Pick<Site, 'decisions'> {
    const { declaration, type, goPath, embedders, json, notes, unknown } = promoted
    const [{ name, place, tags, isEmbedded }, decisions] = [declaration, [] as Decision[]]
    if (unknown) outer.decisions.push({ place, why: `the fields of the embedded ${unknown} are not known`, names: [] })
    const spelled = isEmbedded && type && follow(withoutPointer(type)).foreign?.spelled
    if (TEXT_TYPES.includes(spelled || '')) {
      notes.push(`Go may write the whole struct as this ${spelled}; here it is an object`)
    }

    const kept = Object.fromEntries([...tags].filter((tag) => this.frameworks.isKept(struct.owner.file, ...tag)))
    const hint = tags.get('swaggertype')?.split(/\s*,\s*/)
    const site = { ...outer, notes, decisions, place, hint, open: [...outer.open, struct.type] }
    let drafted: [DraftType | undefined] | undefined
    const draftType = (): DraftType | undefined => (drafted ??= [type && this.type(type, site)])[0]
    return {
      ...{ name, declaration, json, embedders, decisions },
      tags: new TagLedger(new Map([...tags].filter(([tag]) => !Object.hasOwn(kept, tag)))),
      draft: { key, goPath, notes, kept, place, type: undefined, tags: {} },
      get type() {
        return draftType()
      },
      get inner() {
        return type && innerFields(type)
      },
    }
  }
}
