// A type as swag's comments spell it: Go's own, with `Envelope{data=Order}` and the names of JSON Schema.
import { SCALARS, remember } from '../../library.js'
import type { GoFile, NameExpression, SourceLine, TypeDeclaration } from '../../read/declarations.js'
import { sharedFolders } from '../../read/files.js'
import type { Workspace } from '../../read/workspace.js'
import type { Scoped, TypeUse } from '../../translate/scope.js'
import type { DeclaredRoute, Shape } from '../declared.js'

type Written =
  | { readonly is: 'name'; readonly name: string; readonly args: readonly Written[] }
  | { readonly is: 'slice' | 'map'; readonly of: Written }
  | { readonly is: 'composed'; readonly base: Written; readonly fields: readonly (readonly [string, Written])[] }

const SAME_AS = new Map(
  Object.entries({ integer: 'int', number: 'float64', boolean: 'bool', interface: 'any', error: 'any', nil: 'any' }),
)

/** More than any comment has, and less than the call stack takes. */
const MOST_TOKENS = 1000

function parseType(text: string): Written | undefined {
  const tokens = (text.match(/[\p{L}\d_./-]+|[^\s*]/gu) ?? []).reverse()
  const take = (token: string): boolean => tokens.at(-1) === token && Boolean(tokens.pop())
  let isBroken = false
  function word(): string {
    const token = tokens.pop() ?? ''
    isBroken ||= !/^[\p{L}\d_]/u.test(token)
    return token
  }
  function listTo<T>(closing: string, item: () => T): T[] {
    const items: T[] = []
    while (!isBroken && !take(closing)) {
      items.push(item())
      isBroken ||= !take(',') && tokens.at(-1) !== closing
    }
    return items
  }
  function field(): [string, Written] {
    const name = word()
    isBroken ||= !take('=')
    return [name, type()]
  }
  function type(): Written {
    const name = tokens.at(-1) === '[' ? '' : word()
    if (name === '' || name === 'map') {
      if (take('[')) listTo(']', word)
      else isBroken = true
      return { is: name ? 'map' : 'slice', of: isBroken ? { is: 'name', name, args: [] } : type() }
    }
    const base: Written = { is: 'name', name, args: take('[') ? listTo(']', type) : [] }
    const fields = take('{') ? listTo('}', field) : []
    return fields.length > 0 ? { is: 'composed', base, fields } : base
  }
  const whole = tokens.length < MOST_TOKENS ? type() : undefined
  return isBroken || tokens.length > 0 ? undefined : whole
}

/** swag knows a type by its package's name even where the file does not import that package. */
export class KnownTypes {
  readonly #byName = new Map<readonly string[], Map<string, TypeDeclaration[]>>()

  constructor(readonly workspace: Workspace) {}

  #all(file: GoFile): Map<string, TypeDeclaration[]> {
    const paths = this.workspace.pathsAround(file.path)
    return remember(this.#byName, paths, () => {
      const all = new Map<string, TypeDeclaration[]>()
      const types = paths.flatMap((path) => this.workspace.file(path).types)
      for (const type of types.filter(({ isUnnamed }) => !isUnnamed)) {
        const own = [type.file.packageName, type.within?.replace(/.*\./, ''), type.name].filter(Boolean).join('.')
        for (const name of new Set([own, type.swagName ?? own])) remember(all, name, () => []).push(type)
      }
      return all
    })
  }

  /** `rivals` counts the types that the name could mean. */
  find(written: string, owner: TypeDeclaration): { type: NameExpression; owner: TypeDeclaration; rivals?: number } {
    const [name = '', qualifier] = written.split('.').reverse()
    const type: NameExpression = { is: 'name', name, qualifier, args: [] }
    const isOwn = qualifier === owner.file.packageName
    const spellings = isOwn ? [type, { ...type, qualifier: undefined }] : [type]
    const near = spellings.find((each) => !('spelled' in owner.file.find(each, owner.within)))
    if (near || Object.hasOwn(SCALARS, written)) return { type: near ?? type, owner }

    const all = this.#all(owner.file)
    // Of two packages with one name, swag spells each by its whole path, with underscores.
    const folders = qualifier?.split('_') ?? []
    const isAt = ({ file }: TypeDeclaration): boolean =>
      folders.length > 1 && file.path.replace(/\W/g, '_').includes(folders.slice(-2).join('_'))
    const far =
      all.get(written) ??
      all.get(`${owner.file.packageName}.${written}`) ??
      all.get(`${folders.at(-1)}.${name}`)?.filter(isAt) ??
      []
    // An import may be there for swag alone, under the name `_`.
    const imported = owner.file.imports.map((each) => this.workspace.importedBy(each, owner.file))
    const rankOf = ({ file }: TypeDeclaration): number =>
      imported.includes(file.home) ? 1000 : sharedFolders(file.path, owner.file.path)
    const [first] = far.toSorted((a, b) => rankOf(b) - rankOf(a))
    if (!first) return { type, owner }
    const rivals = far.filter((each) => rankOf(each) === rankOf(first)).length
    return { type: { is: 'name', name: first.name, args: [] }, owner: first, rivals }
  }
}

/** Reads the types in the comments of one function. */
export class TypeReader {
  constructor(
    readonly known: KnownTypes,
    readonly owner: TypeDeclaration,
    readonly route: DeclaredRoute,
  ) {}

  shapeOf(text: string, place: SourceLine, role?: TypeUse['role']): Shape {
    const written = parseType(text)
    if (!written) this.route.note(`the type ${text} does not parse, so it is any`, place)
    return written ? this.#shape(written, place, role) : { is: 'name', name: 'any' }
  }

  #shape(written: Written, place: SourceLine, role: TypeUse['role']): Shape {
    const inner = (of: Written): Shape => this.#shape(of, place, role && 'item')
    if (written.is === 'composed') {
      return { ...written, base: inner(written.base), fields: written.fields.map(([name, of]) => [name, inner(of)]) }
    }
    if (written.is !== 'name') return { ...written, of: inner(written.of) }
    if (written.name === 'object' || written.name === 'array') {
      return { is: written.name === 'object' ? 'map' : 'slice', of: { is: 'name', name: 'any' } }
    }
    const name = SAME_AS.get(written.name) ?? written.name
    const isPlain = Object.hasOwn(SCALARS, name) && !name.includes('.') && name !== 'stream'
    return isPlain ? { is: 'name', name } : this.route.use(this.#scoped(written, place), place, role)
  }

  /** The parts of a type may be at home in different files, so each is passed as a type argument. */
  #scoped(written: Written, place: SourceLine): Scoped {
    if (written.is === 'composed') {
      this.route.note('the fields in braces inside a type argument are left as their struct has them', place)
      return this.#scoped(written.base, place)
    }
    const parts = written.is === 'name' ? written.args : [written.of]
    const args = new Map(parts.map((part, at) => [`#${at}`, this.#scoped(part, place)]))
    const parameters = [...args.keys()]
    const names = parameters.map((name): NameExpression => ({ is: 'name', name, args: [] }))
    if (written.is !== 'name') {
      const key: NameExpression = { is: 'name', name: 'string', args: [] }
      const type = { is: written.is, key, of: names[0] as NameExpression }
      return { type, owner: { ...this.owner, parameters }, args }
    }
    const name = written.name === 'object' ? 'any' : (SAME_AS.get(written.name) ?? written.name)
    const { type, owner, rivals = 1 } = this.known.find(name, this.owner)
    if (rivals > 1) this.route.note(`${rivals} types are named ${name}, and the first is taken`, place)
    return { type: { ...type, args: names }, owner: { ...owner, parameters }, args }
  }
}
