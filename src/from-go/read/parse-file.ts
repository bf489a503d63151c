import type { SyntaxNode } from '@lezer/common'
import { remember } from '../../util/remember.js'
import { childrenOf, chunksOf, findAll, type Chunk } from './chunks.js'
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
import { onlyCode } from './scan.js'

const FUNCTION = /^func\s*(?:\(\s*(?:[\p{L}\d_]+(?:\s+|(?=\*)))?\*?\s*([\p{L}\d_]+)[^)]*\)\s*)?([\p{L}\d_]+)/u

/** Of the function that the text starts with. */
export function functionNamesIn(text: string): { receiver?: string; name?: string } {
  const [, receiver, name] = FUNCTION.exec(text) ?? []
  return { receiver, name }
}

const errorsIn = (node: SyntaxNode): SyntaxNode[] => findAll(node, ({ isError }) => isError)

/** The parser gives up on some thousand levels, whatever they hold. */
function isTooDeep({ text, isBalanced }: Chunk): boolean {
  let depth = 0
  for (const [token] of onlyCode(text).matchAll(/[{}()]|(?:\[\w{0,20}\]|\*|map|chan ){100}/g)) {
    depth += '{('.includes(token) ? 1 : '})'.includes(token) ? -1 : Infinity
    if (depth > MOST_DEPTH) return isBalanced
  }
  return false
}

export function parseFile(path: string, source: string): GoFile {
  const text = source.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n')
  const reader = new FileReader(path, text)
  for (let chunks = chunksOf(text).reverse(), chunk = chunks.pop(); chunk; chunk = chunks.pop()) {
    // A backtick that is never closed hides the declarations after it.
    const hidden = reader.read(chunk) ? -1 : chunk.text.search(/(?<=\n)type /)
    if (hidden >= 0) chunks = chunksOf(text, chunk.start + hidden).reverse()
  }
  return reader.file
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
      typeAt: (node, chunk) => (errorsIn(node).length > 0 ? { is: 'interface' } : this.#type(node, chunk)),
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

  /** False when it does not parse. */
  read(chunk: Chunk): boolean {
    if (/^(?:func|var|const)\b/.test(chunk.text)) this.file.code.push(chunk)
    if (/^(?:func|var)\b/.test(chunk.text)) return this.#code(chunk)
    const top = chunk.parse()
    const all = (kind: string): SyntaxNode[] => findAll(top, ({ name }) => name === kind)
    this.file.packageName ||= chunk.textOf(top.getChild('PackageClause')?.getChild('DefName'))
    for (const spec of all('ImportSpec')) {
      const path = chunk.textOf(spec.getChild('String'))
      const alias = chunk.textOf(spec).replace(path, '').trim() || undefined
      this.file.imports.push({ path: unquote(path) ?? '', alias, place: this.#placeAt(chunk.start + spec.from) })
    }
    for (const constant of constantsIn(all('ConstSpec'), chunk)) this.file.constants.push(constant)
    // A template, such as swag's whole document, can join more pieces than the parser takes.
    if (chunk.text.startsWith('const') && chunk.isBalanced) return true
    const broken = all('TypeSpec').filter((spec) => !this.#typeSpec(spec, chunk))
    const [error] = errorsIn(top)
    if (error && broken.length === 0) this.#cannotParse(error.from, chunk)
    return !error
  }

  #cannotParse(at: number, chunk: Chunk, subject?: string): void {
    const place = this.#placeAt(chunk.start + Math.min(at, chunk.text.trimEnd().length))
    const why = isTooDeep(chunk) ? 'this is nested too deeply to be followed' : 'this does not parse as Go'
    this.file.notes.push({ place, subject, why: `${why}, and is left out` })
  }

  /** Of functions and variables only the methods' names and the structs inside matter. */
  #code(chunk: Chunk): boolean {
    const { receiver, name = '' } = functionNamesIn(chunk.text)
    if (receiver) this.file.methods.push({ receiver, name })
    if (!chunk.isBalanced) this.#cannotParse(0, chunk)
    if (!chunk.text.includes('struct') || !/\bstruct\s*\{\s*[^\s}]/.test(onlyCode(chunk.text))) return chunk.isBalanced

    const within = (receiver ? `${receiver}.` : '') + name
    for (const node of findAll(chunk.parse(), ({ name }) => name === 'TypeSpec' || name === 'StructType')) {
      if (node.name === 'TypeSpec') this.#typeSpec(node, chunk, within)
      else if (errorsIn(node).length > 0) this.#cannotParse(node.from, chunk)
      else {
        let holder = node.parent
        while (holder && !holder.getChild('DefName') && holder.name !== 'Block') holder = holder.parent
        const variable = holder?.name === 'FunctionDecl' ? '' : chunk.textOf(holder?.getChild('DefName'))
        this.file.types.push({
          ...{ parameters: [], isAlias: false, doc: '', file: this.file, within, isUnnamed: true },
          name: capitalised(name) + capitalised(variable.replace(/^_$|[^\p{L}\d_]/gu, '') || 'Struct'),
          type: this.#type(node, chunk),
          place: this.#placeAt(chunk.start + node.from),
        })
      }
    }
    return chunk.isBalanced
  }

  #typeSpec(spec: SyntaxNode, chunk: Chunk, within?: string): boolean {
    const name = chunk.textOf(spec.getChild('DefName'))
    const [error] = errorsIn(spec)
    if (error) this.#cannotParse(error.from, chunk, name || undefined)
    if (error) return false
    const parameters = spec.getChild('TypeParams')?.getChildren('TypeParam') ?? []
    const [before, written] = childrenOf(spec).slice(-2) as [SyntaxNode, SyntaxNode]
    const start = chunk.start + (spec.parent?.name === 'TypeDecl' ? spec.parent : spec).from
    this.file.types.push({
      name,
      parameters: parameters.flatMap((each) =>
        childrenOf(each)
          .slice(0, -1)
          .map((node) => chunk.textOf(node)),
      ),
      isAlias: onlyCode(chunk.text.slice(before.to, written.from)).includes('='),
      type: this.#type(written, chunk),
      doc: commentAbove(chunk.whole, start) || commentAfter(chunk.whole, chunk.start + spec.to),
      place: this.#placeAt(start),
      file: this.file,
      within,
    })
    return true
  }

  #type(node: SyntaxNode, chunk: Chunk, depth = 0): TypeExpression {
    if (depth > MOST_DEPTH) {
      const why = `a type is followed ${MOST_DEPTH} levels deep, and is any from there`
      this.file.notes.push({ place: this.#placeAt(chunk.start + node.from), why })
      return { is: 'interface' }
    }
    const [first, second] = childrenOf(node) as [SyntaxNode, SyntaxNode]
    const type = (inner: SyntaxNode): TypeExpression => this.#type(inner, chunk, depth + 1)
    switch (node.name) {
      case 'TypeName':
        return { is: 'name', name: chunk.textOf(node), args: [] }
      case 'QualifiedType':
        return { is: 'name', qualifier: chunk.textOf(first), name: chunk.textOf(second), args: [] }
      case 'ParameterizedType':
        return { ...type(first), args: childrenOf(second).map(type) } as TypeExpression
      case 'ParenthesizedType':
        return type(first)
      case 'PointerType':
        return { is: 'pointer', of: type(first) }
      case 'SliceType':
        return { is: 'slice', of: type(first) }
      case 'ArrayType':
        return { is: 'array', length: constantExpression(first, chunk), of: type(second ?? first) }
      case 'MapType':
        return { is: 'map', key: type(first), of: type(second) }
      case 'StructType':
        return remember(this.#structs, chunk.start + node.from, () => ({
          is: 'struct',
          fields: first.getChildren('FieldDecl').flatMap((field) => this.#fields(field, chunk, depth)),
        }))
      default:
        return { is: node.name === 'FunctionType' ? 'function' : node.name === 'ChannelType' ? 'channel' : 'interface' }
    }
  }

  #fields(node: SyntaxNode, chunk: Chunk, depth: number): FieldDeclaration[] {
    const names = node.getChildren('FieldName').map((name) => chunk.textOf(name))
    const type = this.#type(childrenOf(node)[names.length] as SyntaxNode, chunk, depth + 1)
    const common = {
      ...readTags(unquote(chunk.textOf(node.getChild('String'))) ?? ''),
      doc: commentAbove(chunk.whole, chunk.start + node.from) || commentAfter(chunk.whole, chunk.start + node.to),
      place: this.#placeAt(chunk.start + node.from),
    }
    if (names.length > 0 || type.is !== 'name') {
      return names.map((name) => ({ ...common, name, type, isEmbedded: false }))
    }
    return [
      { ...common, name: type.name, type: node.getChild('*') ? { is: 'pointer', of: type } : type, isEmbedded: true },
    ]
  }
}
