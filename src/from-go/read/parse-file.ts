// A file's declarations, from its syntax tree.
import { SourceError } from '../errors.js'
import { remember } from '../library.js'
import { Comments } from './comments.js'
import { MOST_DEPTH, capitalised, type ConstantDeclaration, type FieldDeclaration, type Found } from './declarations.js'
import type { GoFile, Import, Imported, NameExpression, Package } from './declarations.js'
import type { SourceLine, TypeDeclaration, TypeExpression } from './declarations.js'
import { readTags, unquote } from './go-text.js'
import { childrenOf, functionNamesOf, indexedParts, namesOf, parseGo, partOf } from './syntax.js'
import { declaredNames, importAt, specsOf, typeParametersOf, type Node } from './syntax.js'

const OTHER_TYPES: Record<string, 'function' | 'channel'> = { function_type: 'function', channel_type: 'channel' }

/** Knows the other files. */
interface Resolver {
  packageOf(file: GoFile): Package
  importOf(qualifier: string, file: GoFile): Imported
  find(name: NameExpression, file: GoFile, within: string | undefined): Found
}

/** The first variable or parameter that a struct without a name belongs to. */
function holderOf(struct: Node): string {
  for (let node = struct.parent; node && !/^(?:block|function_declaration)$/.test(node.type); node = node.parent) {
    const [name] = declaredNames(node)
    if (name) return name
  }
  return ''
}

export class ParsedFile implements GoFile {
  packageName = ''
  readonly imports: Import[] = []
  readonly types: TypeDeclaration[] = []
  readonly constants: ConstantDeclaration[] = []
  readonly methods: { receiver: string; name: string }[] = []
  readonly fields: FieldDeclaration[] = []
  readonly code: Node[] = []
  readonly text: string
  readonly root: Node
  readonly comments: Comments
  /** By offset, so that a struct inside a function is the same one whoever asks for it. */
  readonly #structs = new Map<number, TypeExpression>()

  constructor(
    readonly path: string,
    source: string,
    readonly resolver: Resolver,
  ) {
    ;({ root: this.root, text: this.text } = parseGo(path, source))
    this.comments = new Comments(this.root, this.text)
    for (const node of childrenOf(this.root)) {
      if (node.type === 'package_clause') this.packageName = childrenOf(node)[0]?.text ?? ''
      else if (node.type === 'type_declaration') for (const spec of specsOf(node)) this.#typeSpec(spec)
      else if (node.type === 'import_declaration') this.imports.push(...specsOf(node).map(importAt))
      else this.#code(node)
    }
  }

  get home(): Package {
    return this.resolver.packageOf(this)
  }

  importOf = (qualifier: string): Imported => this.resolver.importOf(qualifier, this)
  find = (name: NameExpression, within: string | undefined): Found => this.resolver.find(name, this, within)
  placeOf = (node: Node): SourceLine => ({ file: this.path, line: node.startPosition.row + 1 })

  /** A line without values repeats the type and the values of the one before, with the next `iota`. */
  #constants(specs: readonly Node[]): void {
    let valued: Node | undefined
    for (const [iota, spec] of specs.entries()) {
      if (partOf(spec, 'value')) valued = spec
      for (const [at, name] of namesOf(spec).entries()) {
        const node = childrenOf(partOf(valued, 'value'))[at]
        const type = (partOf(valued, 'type') ?? partOf(node, 'function'))?.text
        this.constants.push({ name, type, node, iota, file: this })
      }
    }
  }

  /** Of functions and variables only the methods' names and the structs inside matter. */
  #code(code: Node): void {
    this.code.push(code)
    if (code.type === 'const_declaration') return this.#constants(specsOf(code))
    const { receiver, name = '', whole: within } = functionNamesOf(code)
    if (receiver) this.methods.push({ receiver, name })
    if (!/\bstruct\s*\{\s*[^\s}]/.test(code.text)) return

    let end = 0
    for (const node of code.descendantsOfType(['type_spec', 'type_alias', 'struct_type'])) {
      if (node.startIndex < end) continue
      end = node.endIndex
      if (node.type !== 'struct_type') this.#typeSpec(node, within)
      else {
        this.types.push({
          ...{ parameters: [], isAlias: false, doc: '', file: this, within, isUnnamed: true },
          name: capitalised(name) + capitalised(holderOf(node).replace(/^_$|[^\p{L}\d_]/gu, '') || 'Struct'),
          type: this.typeAt(node),
          place: this.placeOf(node),
        })
      }
    }
  }

  #typeSpec(spec: Node, within?: string): void {
    const [{ parent }, { comments }] = [spec, this]
    const whole = parent && parent.child(1)?.type !== '(' ? parent : spec
    this.types.push({
      name: namesOf(spec).join(),
      parameters: typeParametersOf(spec),
      isAlias: spec.type === 'type_alias',
      type: this.typeAt(partOf(spec, 'type') as Node),
      doc: comments.docOf(whole),
      swagName: /^@name\s+(\S+)/i.exec(comments.after(whole)?.lines[0]?.text ?? '')?.[1],
      place: this.placeOf(whole),
      file: this,
      within,
    })
  }

  /** Inside an expression, as in `Get[*a.B](x, y)`, a type is parsed as an expression. */
  typeAt(node: Node, depth = 0): TypeExpression {
    if (depth > MOST_DEPTH) throw new SourceError(this.placeOf(node), `a type is over ${MOST_DEPTH} levels deep`)
    const [first, second] = childrenOf(node) as [Node, Node]
    const type = (inner: Node): TypeExpression => this.typeAt(inner, depth + 1)
    switch (node.type) {
      case 'type_identifier':
      case 'identifier':
        return { is: 'name', name: node.text, args: [] }
      case 'qualified_type':
      case 'selector_expression':
        return { is: 'name', qualifier: first.text, name: second.text, args: [] }
      case 'generic_type':
      case 'index_expression':
      case 'type_instantiation_expression':
        return { ...type(first), args: indexedParts(node).slice(1).map(type) } as TypeExpression
      case 'parenthesized_type':
      case 'parenthesized_expression':
        return type(first)
      case 'pointer_type':
      case 'unary_expression':
        return { is: 'pointer', of: type(first) }
      case 'slice_type':
        return { is: 'slice', of: type(first) }
      case 'array_type':
      case 'implicit_length_array_type':
        return { is: 'array', length: partOf(node, 'length'), of: type(second ?? first) }
      case 'map_type':
        return { is: 'map', key: type(first), of: type(second) }
      case 'struct_type':
        return remember(this.#structs, node.startIndex, () => {
          const fields = childrenOf(first).flatMap((field) => this.#fields(field, depth))
          for (const field of fields) this.fields.push(field)
          return { is: 'struct', fields }
        })
      default:
        return { is: OTHER_TYPES[node.type] ?? 'interface' }
    }
  }

  #fields(node: Node, depth: number): FieldDeclaration[] {
    const [names, type] = [namesOf(node), this.typeAt(partOf(node, 'type') as Node, depth + 1)]
    const tags = readTags(unquote(partOf(node, 'tag')?.text ?? '') ?? '')
    const common = { ...tags, doc: this.comments.docOf(node), place: this.placeOf(node) }
    if (names.length > 0 || type.is !== 'name') {
      return names.map((name) => ({ ...common, name, type, isEmbedded: false }))
    }
    const isPointer = node.firstChild?.type === '*'
    return [{ ...common, name: type.name, type: isPointer ? { is: 'pointer', of: type } : type, isEmbedded: true }]
  }
}
