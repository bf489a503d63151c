import type { SyntaxNode } from '@lezer/common'
import type { Constant, ConstantDeclaration, ConstantExpression } from './declarations.js'
import { unquote } from './go-text.js'
import { childrenOf, type Chunk } from './chunks.js'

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

export function constantExpression(
  node: SyntaxNode | undefined,
  chunk: Chunk,
  iota = 0,
  depth = 0,
): ConstantExpression {
  if (!node || node.type.isError || depth > MOST_STEPS) return () => undefined
  const [first, second, third] = childrenOf(node)
  const inner = (part: SyntaxNode | undefined): ConstantExpression => constantExpression(part, chunk, iota, depth + 1)
  const text = chunk.textOf(node)
  switch (node.name) {
    case 'VariableName':
      return (valueOf) => (text === 'iota' ? BigInt(iota) : valueOf(text))
    case 'ParenthesizedExpr':
      return inner(first)
    case 'CallExpr':
      return inner(second && chunk.textOf(first) !== 'len' ? childrenOf(second)[0] : undefined)
    case 'UnaryExp':
    case 'BinaryExp': {
      const [left, right] = third ? [inner(first), inner(third)] : [() => 0n, inner(second)]
      const operator = chunk.textOf(third ? second : first)
      return (valueOf) => operate(left(valueOf), operator, right(valueOf))
    }
    default:
      return () => (['String', 'Number'].includes(node.name) ? literalOf(text) : undefined)
  }
}

/** A line without values repeats the type and the values of the one before, with the next `iota`. */
export function constantsIn(specs: readonly SyntaxNode[], chunk: Chunk): ConstantDeclaration[] {
  let [type, values]: [string | undefined, SyntaxNode[]] = [undefined, []]
  return specs.flatMap((spec, iota) => {
    const equals = spec.getChild('=')
    if (equals) {
      const rest = childrenOf(spec).filter(({ name }) => name !== 'DefName')
      type = rest[0] && rest[0].from < equals.from ? chunk.textOf(rest[0]) : undefined
      values = rest.filter(({ from }) => from > equals.from)
    }
    return spec.getChildren('DefName').map((name, at) => ({
      name: chunk.textOf(name),
      type: type ?? (values[at]?.name === 'CallExpr' ? chunk.textOf(values[at].firstChild) : undefined),
      value: constantExpression(values[at], chunk, iota),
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
