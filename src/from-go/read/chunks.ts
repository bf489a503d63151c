// Each top-level declaration is parsed by itself. A slip then spoils only its own, and most functions need no parsing.
import type { SyntaxNode } from '@lezer/common'
import { parser } from '@lezer/go'
import { onlyCode } from './scan.js'
import { simplified } from './simplify.js'

export class Chunk {
  readonly text: string

  constructor(
    readonly whole: string,
    readonly start: number,
    readonly end: number,
    /** Each bracket that it opens is closed. */
    readonly isBalanced: boolean,
  ) {
    this.text = whole.slice(start, end)
  }

  parse(): SyntaxNode {
    return parser.parse(`${simplified(this.text)}\n`).topNode
  }

  textOf(node: SyntaxNode | null | undefined): string {
    return node ? this.text.slice(node.from, node.to) : ''
  }
}

const TOKEN = /[{}()]|(?:^([ \t]*)|(;[ \t]*))(?:import|type|const|var|func)\b/gm

/**
 * A keyword at the very start of a line begins a declaration. Inside brackets it does so only where they are never
 * closed, as code that gofmt has not seen may have one there.
 */
export function chunksOf(text: string, from = 0): Chunk[] {
  const tokens = [...onlyCode(text.slice(from)).matchAll(TOKEN)]
  const stepOf = (token: string): number => ('{('.includes(token) ? 1 : '})'.includes(token) ? -1 : 0)
  const isSound = tokens.reduce((depth, [token]) => (depth < 0 ? depth : depth + stepOf(token)), 0) === 0
  const chunks: Chunk[] = []
  let [start, depth] = [from, 0]
  for (const { 0: token, 1: indent, 2: semicolon, index } of tokens) {
    const before = indent ?? semicolon
    if (before === undefined) depth += stepOf(token)
    else if (depth === 0 || (indent === '' && !isSound)) {
      chunks.push(new Chunk(text, start, from + index, depth === 0))
      ;[start, depth] = [from + index + before.length, 0]
    }
  }
  return [...chunks, new Chunk(text, start, text.length, depth === 0)]
}

/** Without comments, punctuation and keywords. */
export function childrenOf(node: SyntaxNode): SyntaxNode[] {
  const children: SyntaxNode[] = []
  for (let child = node.firstChild; child; child = child.nextSibling) {
    if (/^[A-Z]/.test(child.name) && !child.type.isSkipped) children.push(child)
  }
  return children
}

/** Every node inside that passes the test, but none inside those. */
export function findAll(root: SyntaxNode, test: (type: SyntaxNode['type']) => boolean): SyntaxNode[] {
  const found: SyntaxNode[] = []
  root.cursor().iterate((each) => !(test(each.type) && found.push(each.node)))
  return found
}
