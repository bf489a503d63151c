// A module's functions and variables by their names.
import { basename, dirname } from 'node:path'
import { remember } from '../../library.js'
import type { GoFile, Package } from '../../read/declarations.js'
import { functionNamesOf, namesOf, specsOf, type Node } from '../../read/syntax.js'
import { followAll, follow, ownerIn, withoutPointer, type Scoped } from '../../translate/scope.js'
import { Func, Scope, type Value } from './values.js'

export interface Code {
  readonly file: GoFile
  readonly chunk: Node
  readonly receiver?: string
  /** Undefined for variables and constants. */
  readonly name?: string
}

const wordsIn = (text: string): Set<string> => new Set(text.match(/[\p{L}_][\p{L}\d_]*/gu))

export class Program {
  /** The code that matters to the routes by itself. */
  readonly central = new Set<Node>()
  /** That, and the code that names such code. */
  readonly relevant = new Map<Node, Code>()
  /** Of those, what no other names. */
  readonly roots: Code[]
  readonly #byName = new Map<string, Code[]>()
  readonly #naming = new Map<string, Code[]>()
  readonly #mentions = new Map<Node, RegExp[]>()

  constructor(
    files: readonly GoFile[],
    readonly matters: (text: string, file: GoFile) => boolean,
  ) {
    for (const file of files) {
      for (const chunk of file.code) {
        const code: Code = { file, chunk, ...functionNamesOf(chunk) }
        if (code.name) remember(this.#byName, code.name, () => []).push(code)
        for (const word of wordsIn(chunk.text)) remember(this.#naming, word, () => []).push(code)
        if (matters(chunk.text, file)) this.relevant.set(chunk, code)
      }
    }
    for (const chunk of this.relevant.keys()) this.central.add(chunk)
    const named = new Set<Code>()
    for (const code of this.relevant.values()) {
      for (const other of this.#naming.get(code.name ?? '') ?? []) {
        const mention = other !== code && this.#mentionOf(code, other.file)
        if (!mention || !mention.test(other.chunk.text)) continue
        remember(this.#mentions, other.chunk, () => []).push(mention)
        this.relevant.set(other.chunk, other)
        named.add(code)
      }
    }
    // A method may be called where its name does not stand, as by AutoRegister.
    const rankOf = ({ name, receiver }: Code): number => (receiver ? 2 : name === 'main' ? 0 : 1)
    const roots = [...this.relevant.values()].filter((code) => !named.has(code) || rankOf(code) === 0)
    this.roots = roots.sort((a, b) => rankOf(a) - rankOf(b))
  }

  /** How a file would name a function. Undefined where it cannot see it. */
  #mentionOf({ file: home, receiver, name }: Code, file: GoFile): RegExp | undefined {
    const isAtHome = dirname(file.path) === dirname(home.path)
    const names = [basename(dirname(home.path)), home.packageName]
    const source = file.imports.find(({ path }) => names.includes(basename(path)))
    if (!isAtHome && !source) return undefined
    const before = isAtHome ? '(?<![.\\w]|^func (?:\\([^()]*\\) )?)' : `\\b${source?.alias ?? home.packageName}\\.`
    return new RegExp(`${receiver ? '\\.\\s*' : before}${name}\\b`)
  }

  /** Whether a function literal's text matters, or names a function that does. */
  isRelevant({ node, scope: { chunk, file } }: Func): boolean {
    if (node.type !== 'func_literal') return this.relevant.has(chunk)
    const text = node.text
    return this.matters(text, file) || (this.#mentions.get(chunk) ?? []).some((mention) => mention.test(text))
  }

  named(name: string): readonly Code[] {
    return this.#byName.get(name) ?? []
  }

  funcOf({ file, chunk, name }: Code, self?: Value): Func {
    return new Func(chunk, new Scope(file, chunk, undefined, ownerIn(file, chunk)), name, self)
  }

  functionIn({ files }: Package, name: string): Func | undefined {
    const code = this.named(name).find(({ receiver, file }) => !receiver && files.includes(file))
    return code && this.funcOf(code)
  }

  /** The line of a package's `var` or `const` that declares the name. */
  specIn({ files }: Package, name: string): { spec: Node; scope: Scope } | undefined {
    for (const { file, chunk } of (this.#naming.get(name) ?? []).filter((code) => !code.name)) {
      if (!files.includes(file)) continue
      const spec = specsOf(chunk).find((each) => namesOf(each).includes(name))
      if (spec) return { spec, scope: new Scope(file, chunk) }
    }
    return undefined
  }

  /** A type's methods, or a field's type: its own first, and then those of what it embeds. */
  memberOf(given: Scoped, name: string, seen = new Set<unknown>()): Code | Scoped | undefined {
    const type = withoutPointer(follow(given))
    const method = this.methodsOf(type).find((code) => code.name === name)
    const struct = followAll(type)
    if (method || struct.type.is !== 'struct' || seen.has(struct.type)) return method
    seen.add(struct.type)
    const field = struct.type.fields.find((each) => each.name === name)
    if (field) return { ...struct, type: field.type }
    const embedded = struct.type.fields.filter(({ isEmbedded }) => isEmbedded)
    return embedded.flatMap((each) => this.memberOf({ ...struct, type: each.type }, name, seen) ?? [])[0]
  }

  methodsOf(type: Scoped): Code[] {
    const { declaration } = follow(withoutPointer(follow(type))).declared ?? {}
    if (!declaration) return []
    const { files } = declaration.file.home
    const naming = this.#naming.get(declaration.name) ?? []
    return naming.filter(({ receiver, file }) => receiver === declaration.name && files.includes(file))
  }
}
