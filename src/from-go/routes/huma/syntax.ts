// Go's expressions with their operators in order. @lezer/go reads `a + b.c` as `(a + b).c`, so its tree is laid flat and built anew.
import type { SyntaxNode } from '@lezer/common'
import { childrenOf, type Chunk } from '../../read/chunks.js'

export type Expression =
  /** A selector, call or index has what stands before it in `of`. */
  | { readonly node: SyntaxNode; readonly of?: Expression }
  | { readonly operator: string; readonly left?: Expression; readonly right: Expression }

const AFTER_OPERAND = ['SelectorExpr', 'CallExpr', 'IndexExpr', 'SliceExpr', 'ParameterizedExpr', 'TypeAssertion']

const rankOf = (operator: string): number =>
  [/^\|\|$/, /^&&$/, /^(?:[=!]=|[<>]=?)$/, /^[-+|^]$/, /./].findIndex((pattern) => pattern.test(operator))

function flatten(node: SyntaxNode, chunk: Chunk, items: (Expression | string)[]): void {
  const [first] = childrenOf(node)
  if (node.name === 'BinaryExp' || node.name === 'UnaryExp') {
    for (let child = node.firstChild; child; child = child.nextSibling) {
      if (child.name.endsWith('Op') || child.name === '<-') items.push(chunk.textOf(child))
      else if (!child.type.isSkipped) flatten(child, chunk, items)
    }
  } else if (AFTER_OPERAND.includes(node.name) && first && first.name !== 'Arguments') {
    flatten(first, chunk, items)
    const of = items.pop()
    items.push({ node, of: typeof of === 'string' ? undefined : of })
  } else items.push({ node })
}

export function expressionOf(node: SyntaxNode, chunk: Chunk): Expression {
  const items: (Expression | string)[] = []
  flatten(node, chunk, items)
  items.reverse()
  function operand(): Expression {
    const item = items.pop() ?? { node }
    return typeof item === 'string' ? { operator: item, right: operand() } : item
  }
  function from(rank: number): Expression {
    let left = operand()
    for (
      let operator = items.at(-1);
      typeof operator === 'string' && rankOf(operator) >= rank;
      operator = items.at(-1)
    ) {
      items.pop()
      left = { operator, left, right: from(rankOf(operator) + 1) }
    }
    return left
  }
  return from(0)
}

export interface Parameter {
  readonly name: string
  readonly type: SyntaxNode
  readonly isVariadic: boolean
}

function parametersIn(list: SyntaxNode | undefined, chunk: Chunk): Parameter[] {
  return (list?.getChildren('Parameter') ?? []).flatMap((parameter) => {
    const names = parameter.getChildren('DefName').map((name) => chunk.textOf(name))
    const [type, isVariadic] = [childrenOf(parameter).at(-1), parameter.getChild('...') !== null]
    return type ? (names.length > 0 ? names : ['_']).map((name) => ({ name, type, isVariadic })) : []
  })
}

export interface Signature {
  readonly receiver?: Parameter
  readonly typeParameters: readonly string[]
  readonly parameters: readonly Parameter[]
  readonly results: readonly SyntaxNode[]
}

/** Of a function, a method, a function literal or a function type. */
export function signatureOf(node: SyntaxNode, chunk: Chunk): Signature {
  const parts = childrenOf(node).filter(({ name }) => !['DefName', 'FieldName', 'TypeParams', 'Block'].includes(name))
  const [receiver] = node.name === 'MethodDecl' ? parametersIn(parts.shift(), chunk) : []
  const [list, result] = parts
  return {
    receiver,
    typeParameters: (node.getChild('TypeParams')?.getChildren('TypeParam') ?? []).flatMap((each) =>
      childrenOf(each)
        .slice(0, -1)
        .map((name) => chunk.textOf(name)),
    ),
    parameters: parametersIn(list, chunk),
    results: result?.name === 'Parameters' ? parametersIn(result, chunk).map(({ type }) => type) : parts.slice(1),
  }
}
