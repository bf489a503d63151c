// The values of Go's constant expressions.
import { localOf } from './code.js'
import type { Constant, GoFile, Package } from './declarations.js'
import { literalOf } from './go-text.js'
import { childrenOf, partOf, type Node } from './syntax.js'

/** A value that takes more is not known. That keeps the call stack short, and ends a circle. */
const MOST_STEPS = 100

const OPERATIONS: Readonly<Record<string, (a: bigint, b: bigint) => bigint | undefined>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => (b === 0n ? undefined : a / b),
  '|': (a, b) => a | b,
  '&': (a, b) => a & b,
  '<<': (a, b) => (b > 64n ? undefined : a << b),
  '>>': (a, b) => (b < 0n ? undefined : a >> b),
}

export function operate(a: Constant | undefined, operator: string, b: Constant | undefined): Constant | undefined {
  if (typeof a === 'bigint' && typeof b === 'bigint') return OPERATIONS[operator]?.(a, b)
  if (a === 0n && operator === '-' && typeof b === 'number') return -b
  return typeof a === 'string' && typeof b === 'string' && operator === '+' ? a + b : undefined
}

export function constantIn(home: Package | undefined, name: string, steps = 0): Constant | undefined {
  const constant = home?.constants.get(name)
  if (!constant) return undefined
  constant.value ??= [constantAt(constant.node, constant.file, constant.iota, steps)]
  return constant.value[0]
}

/** Undefined for what only a running program knows. `iota` is set inside the declaration of a constant. */
export function constantAt(node: Node | undefined, file: GoFile, iota?: number, steps = 0): Constant | undefined {
  if (!node || steps > MOST_STEPS) return undefined
  const [first, second] = childrenOf(node) as [Node, Node | undefined]
  const inner = (part: Node | undefined): Constant | undefined => constantAt(part, file, iota, steps + 1)
  switch (node.type) {
    case 'iota':
      return BigInt(iota ?? 0)
    case 'identifier': {
      const local = iota === undefined ? localOf(node) : undefined
      if (!local) return constantIn(file.home, node.text, steps + 1)
      return local.node.type === 'const_spec' ? inner(local.value) : undefined
    }
    case 'selector_expression': {
      const home = localOf(first) ? undefined : file.importOf(first.text).own
      return constantIn(home, second?.text ?? '', steps + 1)
    }
    case 'parenthesized_expression':
      return inner(first)
    // In a constant, any call but `len` is a conversion.
    case 'call_expression':
      return iota === undefined || first.text === 'len' ? undefined : inner(childrenOf(second)[0])
    case 'unary_expression':
    case 'binary_expression':
      return operate(second ? inner(first) : 0n, partOf(node, 'operator')?.text ?? '', inner(second ?? first))
    default:
      return literalOf(node)
  }
}
