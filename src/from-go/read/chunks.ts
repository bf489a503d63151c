// Each top-level declaration is parsed by itself. A slip then spoils only its own, and most functions need no parsing.
import type { SyntaxNode } from '@lezer/common'
import { parser } from '@lezer/go'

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
    return parser.parse(`${this.text}\n`).topNode
  }

  textOf(node: SyntaxNode | null | undefined): string {
    return node ? this.text.slice(node.from, node.to) : ''
  }
}

const TOKEN =
  /\/\/.*|\/\*[^]*?\*\/|`[^`]*`|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)+'|[{}()]|^([ \t]*)(?:import|type|const|var|func)\b/gm

export function chunksOf(text: string, from = 0): Chunk[] {
  const chunks: Chunk[] = []
  let [start, depth] = [from, 0]
  TOKEN.lastIndex = from
  for (const { 0: token, 1: indent, index } of text.matchAll(TOKEN)) {
    if (token === '{' || token === '(') depth++
    else if (token === '}' || token === ')') depth--
    else if (indent === '' || (indent !== undefined && depth === 0)) {
      chunks.push(new Chunk(text, start, index, depth === 0))
      ;[start, depth] = [index + indent.length, 0]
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
