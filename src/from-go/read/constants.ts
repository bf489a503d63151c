import type { Constant, ConstantDeclaration, ConstantExpression } from './declarations.js'
import { unquote } from './go-text.js'
import { childrenOf, namesOf, partOf, type Node } from './syntax.js'

/** A value that takes more is not known. That keeps the call stack short. */
const MOST_STEPS = 40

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
  return typeof a === 'string' && typeof b === 'string' ? a + b : undefined
}

export function literalOf(text: string): Constant | undefined {
  if (/^["`]/.test(text)) return unquote(text)
  if (text.startsWith("'")) return BigInt(unquote(text)?.codePointAt(0) ?? 0)
  const digits = text.replaceAll('_', '').replace(/^0(?=[0-7]+$)/, '0o')
  return /^(?:\d+|0[xX][\da-fA-F]+|0[oO][0-7]+|0[bB][01]+)$/.test(digits) ? BigInt(digits) : undefined
}

export function constantExpression(node: Node | undefined, iota = 0, depth = 0): ConstantExpression {
  if (!node || depth > MOST_STEPS) return () => undefined
  const [first, second] = childrenOf(node)
  const inner = (part: Node | undefined): ConstantExpression => constantExpression(part, iota, depth + 1)
  switch (node.type) {
    case 'iota':
      return () => BigInt(iota)
    case 'identifier':
      return (valueOf) => valueOf(node.text)
    case 'parenthesized_expression':
      return inner(first)
    case 'call_expression':
      return inner(first?.text === 'len' ? undefined : childrenOf(second)[0])
    case 'unary_expression':
    case 'binary_expression': {
      const [left, right] = second ? [inner(first), inner(second)] : [() => 0n, inner(first)]
      return (valueOf) => operate(left(valueOf), partOf(node, 'operator')?.text ?? '', right(valueOf))
    }
    default:
      return () => (/(?:string|int|rune)_literal$/.test(node.type) ? literalOf(node.text) : undefined)
  }
}

/** A line without values repeats the type and the values of the one before, with the next `iota`. */
export function constantsIn(specs: readonly Node[]): ConstantDeclaration[] {
  let [type, values]: [string | undefined, Node[]] = [undefined, []]
  return specs.flatMap((spec, iota) => {
    if (partOf(spec, 'value')) [type, values] = [partOf(spec, 'type')?.text, childrenOf(partOf(spec, 'value'))]
    return namesOf(spec).map((name, at) => ({
      name,
      type: type ?? partOf(values[at], 'function')?.text,
      value: constantExpression(values[at], iota),
    }))
  })
}

/** Gives the value of each of a package's constants by its name. */
export function constantValues(constants: readonly ConstantDeclaration[]): (name: string) => Constant | undefined {
  const expressions = new Map(constants.map(({ name, value }) => [name, value]))
  const values = new Map<string, Constant | undefined>()
  let depth = 0
  return function valueOf(name) {
    if (!values.has(name) && depth < MOST_STEPS) {
      depth++
      // It is unknown while it is worked out, which ends a circle.
      values.set(name, undefined).set(name, expressions.get(name)?.(valueOf))
      depth--
    }
    return values.get(name)
  }
}
