// Gathers a definition for each named type that the routes and the roots reach.
import { basename } from 'node:path'
import { SCALARS, remember } from '../library.js'
import type { Frameworks } from '../frameworks/detect.js'
import { ANY, definitionOf, named, structOf } from '../frameworks/draft.js'
import type { Decision, Definition, DraftType } from '../frameworks/draft.js'
import type { Role } from '../frameworks/framework.js'
import { constantAt } from '../read/constants.js'
import { MOST_DEPTH, type TypeDeclaration, type TypeExpression } from '../read/declarations.js'
import { isFromLibrary } from '../read/library-types.js'
import { openDecision } from './decisions.js'
import { Drafter, type Definitions, type Reading, type Site } from './drafter.js'
import { asStruct, calledByHuma, decisionsByMethods, marshalsOf, wrappedBy } from './methods.js'
import { declarationOf, follow, followAll, insideOf, ownerIn, type Scoped, type TypeUse } from './scope.js'

/** What a type that a route names has become. */
export interface Used {
  readonly type: DraftType
  readonly notes: string[]
  readonly decisions: readonly Decision[]
}

const namesIn = (type: TypeExpression): string[] =>
  type.is === 'name' ? [type.name, ...type.args.flatMap(namesIn)] : 'of' in type ? namesIn(type.of) : []

export class Translator implements Definitions {
  readonly used = new Map<TypeUse, Used>()
  /** The names of the frameworks of the roots and routes. */
  readonly readers = new Set<string>()
  readonly #drafter: Drafter
  /** A type has one for each framework that reads it. One from outside the module goes by its spelling. */
  readonly #definitions = new Map<TypeDeclaration | string, Map<string, Definition>>()
  readonly #readings = new Map<Definition, Reading>()
  readonly #bodies = new Set<TypeExpression>()
  readonly #waiting: Definition[] = []
  readonly #held = new Set<Definition>()
  readonly #unfinished = new Set<Definition>()
  readonly #roles = new Map<TypeDeclaration, Role>()
  readonly #fieldTypes: ReadonlySet<string>
  readonly #bound: ReadonlySet<TypeExpression>

  constructor(
    readonly frameworks: Frameworks,
    readonly standIns: ReadonlySet<string>,
    bound: Iterable<TypeDeclaration>,
  ) {
    const { workspace } = frameworks
    const fields = workspace.paths.flatMap((path) => workspace.file(path).fields)
    this.#fieldTypes = new Set(fields.flatMap(({ isEmbedded, type }) => (isEmbedded ? [] : namesIn(type))))
    this.#bound = new Set([...bound].map(({ type }) => type))
    this.#drafter = new Drafter(frameworks, this)
  }

  /** What the routes reach, and then what only the roots do. */
  translate(roots: readonly TypeDeclaration[], uses: readonly TypeUse[]): Definition[] {
    for (const { scoped, role } of uses) {
      if (role === 'body') this.#bodies.add(followAll(scoped).type)
      if (role !== 'input' && role !== 'output') continue
      const declaration = declarationOf(scoped)
      if (declaration && !this.#roles.has(declaration)) this.#roles.set(declaration, role)
    }
    for (const use of uses) this.used.set(use, this.#use(use))
    this.#finish()
    for (const root of roots.filter((each) => !this.#definitions.has(each))) {
      const framework = this.frameworks.of(root.file)
      this.readers.add(framework.name)
      this.#define(root, { framework, isRouted: uses.length > 0 })
    }
    this.#finish()
    return [...this.#definitions.values()].flatMap((variants) =>
      [...variants].flatMap(([reader, definition]) => {
        const both = definition.twin ? [definition, definition.twin] : [definition]
        if (variants.size > 1) for (const each of both) each.variant = reader
        return both
      }),
    )
  }

  /** Fills in the structs that wait. */
  #finish(): void {
    do {
      for (const definition of this.#waiting) this.#fill(definition)
      this.#waiting.length = 0
      for (const held of this.#held) {
        if (held.twin || held.type.is !== 'struct' || !['input', 'output'].includes(held.type.struct.use)) continue
        this.#waiting.push((held.twin = { ...held, notes: [], decisions: [], isTwin: true }))
        this.#readings.set(held.twin, this.#readings.get(held) as Reading)
      }
    } while (this.#waiting.length > 0)
  }

  #use({ scoped, role, handler, place }: TypeUse): Used {
    const [followed, declaration] = [follow(scoped), declarationOf(scoped)]
    const framework = handler ? this.frameworks.ofHandler(handler) : this.frameworks.humaAt(followed.owner.file)
    this.readers.add(framework.name)
    const site: Site = { framework, isRouted: true, notes: [], decisions: [], place, open: [] }
    const used = (type: DraftType = ANY): Used => ({ type, notes: site.notes, decisions: site.decisions })
    if (role && role !== 'item' && declaration && asStruct(declaration)) {
      const args = this.#drafter.argumentsOf(followed, site)
      return used({ is: 'reference', to: this.#define(declaration, site), args, isMessage: true })
    }
    if (role !== 'input' && role !== 'output') return used(this.#drafter.type(scoped, site))
    return used({ is: 'struct', struct: this.#drafter.struct(followed, site, role) })
  }

  /** A struct's fields wait, as only its kind matters to those that hold it. Any other type is needed at once. */
  #define(declaration: TypeDeclaration, { framework: given, isRouted }: Reading): Definition {
    const framework = isRouted && !isFromLibrary(declaration) ? given : this.frameworks.of(declaration.file)
    const standIn = this.standIns.has(declaration.name) ? declaration.name : undefined
    // All frameworks read a `type Status string` alike, and a stand-in too.
    const reader = standIn || followAll(insideOf(declaration)).type.is === 'name' ? '' : framework.name
    const variants = remember(this.#definitions, declaration, () => new Map<string, Definition>())
    const known = variants.get(reader)
    if (known) return known
    const made = definitionOf(declaration, structOf([]), { standIn })
    variants.set(reader, made)
    this.#readings.set(made, { framework, isRouted })
    if (asStruct(declaration)) this.#waiting.push(made)
    else this.#fill(made)
    return made
  }

  hold(declaration: TypeDeclaration, site: Site): Definition | undefined {
    const held = this.#unfinished.size + site.open.length > 2 * MOST_DEPTH ? undefined : this.#define(declaration, site)
    if (!held || this.#unfinished.has(held)) return undefined
    if (!isFromLibrary(declaration)) this.#held.add(held)
    return held
  }

  standIn(spelled: string, name: string, { owner }: Scoped): Definition {
    const type = Object.hasOwn(SCALARS, spelled) ? named(spelled) : ANY
    const made = definitionOf({ ...ownerIn(owner.file), name }, type, { standIn: name })
    return remember(this.#definitions, spelled, () => new Map([['', made]])).get('') as Definition
  }

  usageOf(struct: TypeExpression, name: string): ReturnType<Definitions['usageOf']> {
    const isResponse = /(?:Output|Response|Resp)$/.test(name) && !this.#bound.has(struct)
    return { isBody: this.#bodies.has(struct), isResponse, isHeld: this.#fieldTypes.has(name) }
  }

  #fill(definition: Definition): void {
    const { declaration, notes, isTwin } = definition
    const { name, place, doc, file, within } = declaration
    const { framework, isRouted } = this.#readings.get(definition) as Reading
    const decisions = decisionsByMethods(declaration, framework)
    const methods = framework.name === 'huma' ? calledByHuma(declaration) : []
    // The note stays once the type is accepted.
    if (!isTwin) {
      notes.push(...decisions.map(({ why }) => why), ...methods.map((each) => `its own ${each} cannot be carried over`))
    }
    const others = within === undefined ? file.home.types.get(name) : undefined
    const other = others?.find((each) => each.within === undefined && each.file !== file)?.file.path
    if (other) {
      notes.push(`it is also declared in ${basename(other)}, for other build tags; see that the right one is used`)
    }

    const site: Site = { framework, isRouted, notes, decisions, place, open: [declaration] }
    const struct = asStruct(declaration)
    if (struct) {
      const role = isTwin ? 'nested' : (framework.name === 'huma' && this.#roles.get(declaration)) || 'own'
      definition.type = { is: 'struct', struct: this.#drafter.struct(struct, site, role, name) }
      if (doc) definition.type.struct.self.doc = [doc]
    } else this.#fillOther(definition, site)
    for (const each of decisions) openDecision(definition, each.place, each.why, each.names)
  }

  #fillOther(definition: Definition, site: Site): void {
    const { declaration } = definition
    const inside = followAll(insideOf(declaration))
    const marshals = inside.foreign?.spelled === 'string' ? '' : marshalsOf(declaration).join()
    if (marshals) return void (definition.type = named(marshals.includes('JSON') ? 'any' : 'string'))
    this.#unfinished.add(definition)
    definition.type = this.#drafter.type(wrappedBy(inside) ?? inside, site) ?? ANY
    this.#unfinished.delete(definition)
    const all = definition.standIn ? [] : [...declaration.file.home.constants.values()]
    const own = all.filter(({ type, name }) => type === declaration.name && name !== '_')
    for (const value of new Set(own.map(({ node, file, iota }) => constantAt(node, file, iota)))) {
      if (typeof value === 'string' || typeof value === 'bigint') definition.constants.push(value)
    }
  }
}
