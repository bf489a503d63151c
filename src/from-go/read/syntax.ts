// Go's syntax tree, by tree-sitter.
import { Language, Parser, type Node } from 'web-tree-sitter'
import { closingBracket, onlyCode } from './scan.js'

export type { Node }

export class NotGo extends Error {}

let parser: Parser
let loading: Promise<void> | undefined

async function load(): Promise<void> {
  await Parser.init()
  parser = new Parser().setLanguage(await Language.load(require.resolve('tree-sitter-go/tree-sitter-go.wasm')))
}

/** To be awaited before any Go is read. */
export const loadParser = (): Promise<void> => (loading ??= load())

const TYPE_LITERAL = /^\s*(?:\[|<-|(?:map|chan|func|struct|interface)\b)/
const VALUE_BRACE = /(?<!(?:interface|struct)\s?)\{/

/** The grammar lacks `const (A = 1)` on one line, and Go 1.26's `new(1)`, which becomes `new_(1)`. Lines stay. */
function inGrammar(text: string): string {
  const code = onlyCode(text)
  const edits = [...code.matchAll(/\bnew\(|\bconst\s*\(/g)].flatMap(({ 0: head, index }): [number, string][] => {
    const close = closingBracket(code, index + head.length - 1)
    const inside = code.slice(index + head.length, close)
    if (head !== 'new(') return /[^\s;][ \t]*$/.test(inside) ? [[close, ';']] : []
    return TYPE_LITERAL.test(inside) && !VALUE_BRACE.test(inside) ? [] : [[index + 3, '_']]
  })
  edits.sort(([a], [b]) => a - b).push([text.length, ''])
  return edits.map(([at, added], index) => text.slice(edits[index - 1]?.[0] ?? 0, at) + added).join('')
}

/** `text` is what the tree's offsets count in. */
export function parseGo(path: string, source: string): { root: Node; text: string } {
  const parse = (text: string): Node => parser.parse(text)?.rootNode as Node
  let text = `${source.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n')}\n`
  let root = parse(text)
  if (root.hasError) root = parse((text = inGrammar(text)))
  if (!root.hasError) return { root, text }
  let slip = root
  for (let inner: Node | undefined = root; inner; inner = inner.children.find(({ hasError }) => hasError)) slip = inner
  throw new NotGo(`${path}:${slip.startPosition.row + 1}: this does not parse as Go. Nothing was written.`)
}

/** Without comments, punctuation and keywords. */
export const childrenOf = (node: Node | undefined): Node[] =>
  node?.namedChildren.filter(({ type }) => type !== 'comment') ?? []

export const partOf = (node: Node | undefined, field: string): Node | undefined =>
  node?.childForFieldName(field) ?? undefined

/** The names that a field, a parameter, a variable or a constant declares. */
export const namesOf = (node: Node): string[] =>
  node.childrenForFieldName('name').flatMap(({ isNamed, text }) => (isNamed ? text : []))

/** The lines of a declaration, alone or in a group. */
export const specsOf = (node: Node): Node[] =>
  childrenOf(node).flatMap((each) => (each.type.endsWith('_list') ? childrenOf(each) : each))

export const typeParametersOf = (node: Node): string[] => childrenOf(partOf(node, 'type_parameters')).flatMap(namesOf)

/** `F[A, B]` as F, A and B. Syntax alone cannot tell a type's arguments from an index, so it comes in three forms. */
export const indexedParts = (node: Node): Node[] =>
  childrenOf(node).flatMap((each) => (each.type === 'type_arguments' ? childrenOf(each).flatMap(childrenOf) : each))

/** Both are empty for a variable or a constant. */
export function functionNamesOf(node: Node): { receiver?: string; name?: string } {
  const receiver = partOf(node, 'receiver')?.descendantsOfType('type_identifier')[0]?.text
  return { receiver, name: partOf(node, 'name')?.text }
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
