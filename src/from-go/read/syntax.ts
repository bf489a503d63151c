// Go's syntax tree, by tree-sitter.
import { Language, Parser, type Node } from 'web-tree-sitter'
import { SourceError } from '../errors.js'

export type { Node }

let parser: Parser
let loading: Promise<void> | undefined

async function load(): Promise<void> {
  await Parser.init()
  parser = new Parser().setLanguage(await Language.load(require.resolve('tree-sitter-go/tree-sitter-go.wasm')))
}

/** To be awaited before any Go is read. */
export const loadParser = (): Promise<void> => (loading ??= load())

const parse = (text: string): Node => parser.parse(text)?.rootNode as Node

/** Go 1.26's `new(1)`, which the grammar lacks. `new([]int)` and its kin parse as they are. */
const NEW_VALUE =
  /\bnew(?=\((?!\s*(?:\[|<-|(?:map|chan|func|struct|interface)\b)(?:[^(){]|(?<=struct ?|interface ?)\{)*[()]))/g

/** The grammar also misses a semicolon in `const (A = 1)`, and reads the rest rightly. */
function slipIn(node: Node): Node | undefined {
  const suspects = [node]
  for (const suspect of suspects) {
    if (suspect.isError || (suspect.isMissing && suspect.parent?.type !== 'const_declaration')) return suspect
    const inner = suspect.children.filter(({ hasError }) => hasError)
    if (inner.length === 0 && !suspect.isMissing && suspect.type !== 'const_declaration') return suspect
    suspects.push(...inner)
  }
  return undefined
}

/** `text` is what the tree's offsets count in. */
export function parseGo(file: string, source: string): { root: Node; text: string } {
  let text = `${source.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n')}\n`
  let root = parse(text)
  if (root.hasError) {
    const isText = (at: number): boolean => /comment|string/.test(root.descendantForIndex(at, at + 1)?.type ?? '')
    text = text.replace(NEW_VALUE, (word, at: number) => (isText(at) ? word : 'new_'))
    root = parse(text)
  }
  const slip = root.hasError ? slipIn(root) : undefined
  if (slip) throw new SourceError({ file, line: slip.startPosition.row + 1 }, 'this does not parse as Go')
  return { root, text }
}

/** The paths that a file imports. Only its head is parsed, so this is quick enough for a whole module. */
export function importsIn(source: string): string[] {
  const start = Math.max(0, source.search(/^import\b/m))
  const root = parse(`${source.slice(0, start)}${source.slice(start).split(/^(?:func|type|var|const)\b/m, 1)[0]}\n`)
  const paths = root.descendantsOfType('import_spec').map((spec) => importAt(spec).path)
  root.tree.delete()
  return paths
}

/** Without comments, punctuation and keywords. */
export const childrenOf = (node: Node | undefined): Node[] =>
  node?.namedChildren.filter(({ type }) => type !== 'comment') ?? []

export const partOf = (node: Node | undefined, field: string): Node | undefined =>
  node?.childForFieldName(field) ?? undefined

/** The names that a field, a parameter, a variable or a constant declares. */
export const namesOf = (node: Node): string[] =>
  node.childrenForFieldName('name').flatMap(({ isNamed, text }) => (isNamed ? text : []))

/** The variables, constants or parameters that a node declares, if any. */
export function declaredNames(node: Node): string[] {
  if (/^(?:var|const)_spec$|parameter_declaration$/.test(node.type)) return namesOf(node)
  const isShort = /^(?:short_var_declaration|range_clause)$/.test(node.type)
  return isShort ? childrenOf(partOf(node, 'left')).map(({ text }) => text) : []
}

export function importAt(spec: Node): { path: string; alias: string | undefined } {
  return { path: partOf(spec, 'path')?.text.slice(1, -1) ?? '', alias: partOf(spec, 'name')?.text }
}

/** The lines of a declaration, alone or in a group. */
export const specsOf = (node: Node): Node[] =>
  childrenOf(node).flatMap((each) => (each.type.endsWith('_list') ? childrenOf(each) : each))

export const typeParametersOf = (node: Node): string[] => childrenOf(partOf(node, 'type_parameters')).flatMap(namesOf)

/** `F[A, B]` as F, A and B. Syntax alone cannot tell a type's arguments from an index, so it comes in three forms. */
export const indexedParts = (node: Node): Node[] =>
  childrenOf(node).flatMap((each) => (each.type === 'type_arguments' ? childrenOf(each).flatMap(childrenOf) : each))

/** A variable or a constant has neither a receiver nor a name. */
export function functionNamesOf(node: Node): { receiver?: string; name?: string; whole: string } {
  const receiver = partOf(node, 'receiver')?.descendantsOfType('type_identifier')[0]?.text
  const name = partOf(node, 'name')?.text
  return { receiver, name, whole: [receiver, name].filter(Boolean).join('.') }
}

export interface Parameter {
  readonly name: string
  readonly type: Node
  readonly isVariadic: boolean
}

export const parametersIn = (list: Node | undefined): Parameter[] =>
  childrenOf(list).flatMap((parameter) => {
    const [names, type] = [namesOf(parameter), partOf(parameter, 'type') as Node]
    const isVariadic = parameter.type === 'variadic_parameter_declaration'
    return (names.length > 0 ? names : ['_']).map((name) => ({ name, type, isVariadic }))
  })

export interface Signature {
  readonly receiver?: Parameter
  readonly typeParameters: readonly string[]
  readonly parameters: readonly Parameter[]
  readonly results: readonly Node[]
}

/** Of a function, a method, a function literal or a function type. */
export function signatureOf(node: Node): Signature {
  const result = partOf(node, 'result')
  return {
    receiver: parametersIn(partOf(node, 'receiver'))[0],
    typeParameters: typeParametersOf(node),
    parameters: parametersIn(partOf(node, 'parameters')),
    results: result?.type === 'parameter_list' ? parametersIn(result).map(({ type }) => type) : result ? [result] : [],
  }
}
