// Calls, settings and variables in Go's code.
import type { GoFile, SourceLine } from './declarations.js'
import { childrenOf, declaredNames, partOf, specsOf, type Node } from './syntax.js'
import type { Workspace } from './workspace.js'

/** A name that is called, as in `c.Bind(x)`, or set, as in `c.Strict = true` and `Config{Strict: true}`. */
export interface Mention {
  readonly file: GoFile
  readonly place: SourceLine
  readonly name: string
  readonly receiver: Node | undefined
  /** The call, the assignment or the element of the literal. */
  readonly node: Node
  /** Empty for a name that is set. */
  readonly args: readonly Node[]
  /** Undefined for a name that is called. */
  readonly value: Node | undefined
}

/** `c` in `c.Bind(x)`. */
export const receiverOf = (call: Node): Node | undefined => partOf(partOf(call, 'function'), 'operand')

export function calleeOf(call: Node): string {
  const callee = partOf(call, 'function')
  return (partOf(callee, 'field') ?? callee)?.text ?? ''
}

function mentionAt(word: Node, file: GoFile): Mention[] {
  const whole = word.type === 'field_identifier' ? (word.parent as Node) : word
  const parent = whole.parent as Node
  const node = parent.type === 'call_expression' ? parent : parent.parent
  const [first, second] = childrenOf(node ?? undefined)
  const isSet = /^(?:assignment_statement|keyed_element)$/.test(node?.type ?? '') && first?.id === parent.id
  if (!node || !(isSet || node === parent)) return []
  const [args, value] = isSet ? [[], childrenOf(second).at(-1)] : [childrenOf(partOf(node, 'arguments'))]
  return [{ file, place: file.placeOf(word), name: word.text, receiver: partOf(whole, 'operand'), node, args, value }]
}

/** `names` is a pattern for a whole name. The text shows where to look, so that most files need not be parsed. */
export function mentionsOf(names: string, paths: readonly string[], workspace: Workspace): Mention[] {
  const pattern = new RegExp(`\\b(?:${names})(?=\\(| *[:=])`, 'g')
  const files = paths.filter((path) => workspace.textOf(path).search(pattern) >= 0).map((path) => workspace.file(path))
  return files.flatMap((file) =>
    [...file.text.matchAll(pattern)].flatMap(({ 0: name, index }) => {
      const word = file.root.descendantForIndex(index, index + name.length)
      return word?.type.endsWith('identifier') && word.text === name ? mentionAt(word, file) : []
    }),
  )
}

/** A variable, a constant or a parameter. */
export interface Declared {
  readonly node: Node
  readonly value: Node | undefined
}

function declaredBy(node: Node, name: string): Declared[] {
  if (/^(?:(?:var|const)_declaration|(?:parameter|statement)_list|for_clause)$/.test(node.type)) {
    const parts = node.type.endsWith('declaration') ? specsOf(node) : childrenOf(node)
    return parts.flatMap((each) => declaredBy(each, name))
  }
  const [at, values] = [declaredNames(node).indexOf(name), partOf(node, 'right') ?? partOf(node, 'value')]
  return at < 0 ? [] : [{ node, value: values?.type === 'expression_list' ? childrenOf(values)[at] : values }]
}

/** Undefined for a name that no function around it declares. */
export function localOf(use: Node): Declared | undefined {
  for (let around = use.parent; around && around.type !== 'source_file'; around = around.parent) {
    const before = childrenOf(around).filter(({ endIndex }) => endIndex <= use.startIndex)
    // A second `:=` in one block only assigns.
    const [found] = before.flatMap((each) => declaredBy(each, use.text))
    if (found) return found
  }
  return undefined
}

export function globalOf(name: string, file: GoFile): Declared | undefined {
  return file.code.flatMap((code) => (code.type === 'var_declaration' ? declaredBy(code, name) : []))[0]
}
