import { remember } from '../library.js'
import { constantExpression, constantsIn } from './constants.js'
import {
  MOST_DEPTH,
  capitalised,
  type FieldDeclaration,
  type GoFile,
  type SourceLine,
  type TypeExpression,
} from './declarations.js'
import { commentAbove, commentAfter, readTags, unquote } from './go-text.js'
import { childrenOf, functionNamesOf, indexedParts, namesOf, parseGo, partOf } from './syntax.js'
import { specsOf, typeParametersOf, type Node } from './syntax.js'

const FUNCTION = /^func\s*(?:\(\s*(?:[\p{L}\d_]+(?:\s+|(?=\*)))?\*?\s*([\p{L}\d_]+)[^)]*\)\s*)?([\p{L}\d_]+)/u

/** Of the function that the text starts with. */
export function functionNamesIn(text: string): { receiver?: string; name?: string } {
  const [, receiver, name] = FUNCTION.exec(text) ?? []
  return { receiver, name }
}

export function parseFile(path: string, source: string): GoFile {
  const { root, text } = parseGo(path, source)
  const reader = new FileReader(path, text)
  for (const node of childrenOf(root)) reader.read(node)
  return reader.file
}

/** The first variable or parameter that a struct without a name belongs to. */
function holderOf(struct: Node): string {
  for (let node = struct.parent; node && !/^(?:block|function_declaration)$/.test(node.type); node = node.parent) {
    if (/^(?:short_var_declaration|range_clause)$/.test(node.type)) {
      return childrenOf(partOf(node, 'left'))[0]?.text ?? ''
    }
    const [name] = /^var_spec$|parameter_declaration$/.test(node.type) ? namesOf(node) : []
    if (name) return name
  }
  return ''
}

class FileReader {
  readonly file: GoFile
  readonly #lineEnds: number[]
  /** By offset, so that a struct inside a function is the same one whoever asks for it. */
  readonly #structs = new Map<number, TypeExpression>()

  constructor(path: string, text: string) {
    this.file = {
      ...{ path, text, packageName: '', imports: [], types: [], constants: [], methods: [], notes: [], code: [] },
      placeAt: (offset) => this.#placeAt(offset),
      typeAt: (node) => this.#type(node),
    }
    this.#lineEnds = [...text.matchAll(/\n/g)].map(({ index }) => index)
  }

  #placeAt(offset: number): SourceLine {
    let [low, high] = [0, this.#lineEnds.length]
    while (low < high) {
      const middle = (low + high) >> 1
      if ((this.#lineEnds[middle] as number) < offset) low = middle + 1
      else high = middle
    }
    return { file: this.file.path, line: low + 1 }
  }

  read(node: Node): void {
    const { file } = this
    if (node.type === 'package_clause') file.packageName = childrenOf(node)[0]?.text ?? ''
    else if (node.type === 'type_declaration') for (const spec of specsOf(node)) this.#typeSpec(spec)
    else if (node.type === 'import_declaration') {
      for (const spec of specsOf(node)) {
        const path = unquote(partOf(spec, 'path')?.text ?? '') ?? ''
        file.imports.push({ path, alias: partOf(spec, 'name')?.text, place: this.#placeAt(spec.startIndex) })
      }
    } else {
      file.code.push(node)
      if (node.type !== 'const_declaration') this.#code(node)
      else for (const constant of constantsIn(specsOf(node))) file.constants.push(constant)
    }
  }

  /** Of functions and variables only the methods' names and the structs inside matter. */
  #code(code: Node): void {
    const { receiver, name = '' } = functionNamesOf(code)
    if (receiver) this.file.methods.push({ receiver, name })
    if (!/\bstruct\s*\{\s*[^\s}]/.test(code.text)) return

    const within = (receiver ? `${receiver}.` : '') + name
    let end = 0
    for (const node of code.descendantsOfType(['type_spec', 'type_alias', 'struct_type'])) {
      if (node.startIndex < end) continue
      end = node.endIndex
      if (node.type !== 'struct_type') this.#typeSpec(node, within)
      else {
        this.file.types.push({
          ...{ parameters: [], isAlias: false, doc: '', file: this.file, within, isUnnamed: true },
          name: capitalised(name) + capitalised(holderOf(node).replace(/^_$|[^\p{L}\d_]/gu, '') || 'Struct'),
          type: this.#type(node),
          place: this.#placeAt(node.startIndex),
        })
      }
    }
  }

  #typeSpec(spec: Node, within?: string): void {
    const { parent } = spec
    const start = (parent && parent.child(1)?.type !== '(' ? parent : spec).startIndex
    this.file.types.push({
      name: namesOf(spec).join(),
      parameters: typeParametersOf(spec),
      isAlias: spec.type === 'type_alias',
      type: this.#type(partOf(spec, 'type') as Node),
      doc: commentAbove(this.file.text, start) || commentAfter(this.file.text, spec.endIndex),
      place: this.#placeAt(start),
      file: this.file,
      within,
    })
  }

  /** Inside an expression, as in `Get[*a.B](x, y)`, a type is parsed as an expression. */
  #type(node: Node, depth = 0): TypeExpression {
    if (depth > MOST_DEPTH) {
      const why = `a type is followed ${MOST_DEPTH} levels deep, and is any from there`
      this.file.notes.push({ place: this.#placeAt(node.startIndex), why })
      return { is: 'interface' }
    }
    const [first, second] = childrenOf(node) as [Node, Node]
    const type = (inner: Node): TypeExpression => this.#type(inner, depth + 1)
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
        return { is: 'array', length: constantExpression(partOf(node, 'length')), of: type(second ?? first) }
      case 'map_type':
        return { is: 'map', key: type(first), of: type(second) }
      case 'struct_type':
        return remember(this.#structs, node.startIndex, () => ({
          is: 'struct',
          fields: childrenOf(first).flatMap((field) => this.#fields(field, depth)),
        }))
      default:
        return {
          is: node.type === 'function_type' ? 'function' : node.type === 'channel_type' ? 'channel' : 'interface',
        }
    }
  }

  #fields(node: Node, depth: number): FieldDeclaration[] {
    const [names, type] = [namesOf(node), this.#type(partOf(node, 'type') as Node, depth + 1)]
    const end = childrenOf(node).at(-1)?.endIndex ?? node.endIndex
    const common = {
      ...readTags(unquote(partOf(node, 'tag')?.text ?? '') ?? ''),
      doc: commentAbove(this.file.text, node.startIndex) || commentAfter(this.file.text, end),
      place: this.#placeAt(node.startIndex),
    }
    if (names.length > 0 || type.is !== 'name') {
      return names.map((name) => ({ ...common, name, type, isEmbedded: false }))
    }
    const isPointer = node.firstChild?.type === '*'
    return [{ ...common, name: type.name, type: isPointer ? { is: 'pointer', of: type } : type, isEmbedded: true }]
  }
}
