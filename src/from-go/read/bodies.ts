// Calls, variables and constants inside functions.
import { literalOf, operate } from './constants.js'
import type { Constant, GoFile } from './declarations.js'
import { childrenOf, namesOf, partOf, specsOf, type Node } from './syntax.js'
import type { Workspace } from './workspace.js'

export interface Call {
  readonly file: GoFile
  readonly node: Node
  readonly name: string
  readonly args: readonly Node[]
}

/** `c` in `c.Bind(x)`. */
export const receiverOf = (call: Node): Node | undefined => partOf(partOf(call, 'function'), 'operand')

export function calleeOf(call: Node): string {
  const callee = partOf(call, 'function')
  return (partOf(callee, 'field') ?? callee)?.text ?? ''
}

/** `names` is a pattern for a whole name. Code that lacks it is not looked into. */
export function callsTo(names: string, paths: readonly string[], workspace: Workspace): Call[] {
  const [mention, whole] = [new RegExp(`\\b(?:${names})\\(`), new RegExp(`^(?:${names})$`)]
  const files = paths.filter((path) => mention.test(workspace.textOf(path))).map((path) => workspace.file(path))
  return files.flatMap((file) =>
    file.code
      .flatMap((code) => (mention.test(code.text) ? code.descendantsOfType('call_expression') : []))
      .filter((node) => whole.test(calleeOf(node)))
      .map((node) => ({ file, node, name: calleeOf(node), args: childrenOf(partOf(node, 'arguments')) })),
  )
}

/** A variable, a constant or a parameter. */
export interface Declared {
  readonly node: Node
  /** Its position among the names there. */
  readonly at: number
  readonly value: Node | undefined
}

function declaredBy(node: Node, name: string): Declared[] {
  if (/^(?:(?:var|const)_declaration|(?:parameter|statement)_list|for_clause)$/.test(node.type)) {
    return (node.type.endsWith('declaration') ? specsOf(node) : childrenOf(node)).flatMap((each) =>
      declaredBy(each, name),
    )
  }
  const isShort = /^(?:short_var_declaration|range_clause)$/.test(node.type)
  if (!isShort && !/^(?:var|const)_spec$|parameter_declaration$/.test(node.type)) return []
  const at = (isShort ? childrenOf(partOf(node, 'left')).map(({ text }) => text) : namesOf(node)).indexOf(name)
  const values = partOf(node, isShort ? 'right' : 'value')
  return at < 0 ? [] : [{ node, at, value: values?.type === 'expression_list' ? childrenOf(values)[at] : values }]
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

/** Undefined for what only a running program knows. */
export function constantAt(
  node: Node | undefined,
  file: GoFile,
  workspace: Workspace,
): Constant | number | boolean | undefined {
  const [first, second] = childrenOf(node)
  const inner = (part: Node | undefined): ReturnType<typeof constantAt> => constantAt(part, file, workspace)
  if (!node) return undefined
  switch (node.type) {
    case 'true':
    case 'false':
      return node.type === 'true'
    case 'float_literal':
      return /^0x/i.test(node.text) ? undefined : Number(node.text.replaceAll('_', ''))
    case 'identifier': {
      const local = localOf(node)
      if (!local) return workspace.packageOf(file).valueOf(node.text)
      return local.node.type === 'const_spec' ? inner(local.value) : undefined
    }
    case 'selector_expression':
      return first && !localOf(first)
        ? workspace.importOf(first.text, file).own?.valueOf(second?.text ?? '')
        : undefined
    case 'parenthesized_expression':
      return inner(first)
    case 'unary_expression':
    case 'binary_expression': {
      const [a, b] = second ? [inner(first), inner(second)] : [0n, inner(first)]
      const operator = partOf(node, 'operator')?.text ?? ''
      if (typeof b === 'number' && !second && operator === '-') return -b
      const isJoined = typeof a === 'string' && typeof b === 'string' && operator === '+'
      return isJoined || (typeof a === 'bigint' && typeof b === 'bigint') ? operate(a, operator, b) : undefined
    }
    default:
      return /(?:string|int|rune)_literal$/.test(node.type) ? literalOf(node.text) : undefined
  }
}
