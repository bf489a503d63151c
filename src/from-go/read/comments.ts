// A file's comments, and the prose that they give a declaration.
import type { Node } from './syntax.js'

/** Comments with no empty line between them. One that follows code on its line stands alone. */
export interface CommentBlock {
  readonly lines: { readonly text: string; readonly line: number }[]
  readonly followsCode: boolean
  last: Node
}

/** A tool's directive, a ruled line, or a field that is commented out. */
const NO_PROSE = /^(?:[a-z]+:\S|nolint|[@+]\w|[-=*/#]{3,}$|.*?`\w+:".*`)/

function proseOf(block: CommentBlock | undefined): string {
  const lines = (block?.lines ?? []).map(({ text }) => text).filter((text) => !NO_PROSE.test(text))
  const paragraphs = lines
    .join('\n')
    .trim()
    .split(/\n{2,}/)
  return paragraphs.map((paragraph) => paragraph.replace(/\n(?![-*] |\d+\. )/g, ' ')).join('\n\n')
}

export class Comments {
  readonly blocks: CommentBlock[] = []
  readonly #byLastRow = new Map<number, CommentBlock>()

  constructor(
    root: Node,
    readonly text: string,
  ) {
    for (const comment of root.descendantsOfType('comment')) {
      const [{ row }, followsCode] = [comment.startPosition, this.#followsCode(comment)]
      const above = followsCode ? undefined : this.#byLastRow.get(row - 1)
      const block = above?.followsCode === false ? above : { lines: [], followsCode, last: comment }
      if (block !== above) this.blocks.push(block)
      const inside = comment.text[1] === '*' ? comment.text.slice(2, -2).replace(/^[ \t]*\*(?= |$)/gm, '') : undefined
      for (const [at, text] of (inside ?? comment.text.slice(2)).split('\n').entries()) {
        block.lines.push({ text: text.trim(), line: row + at + 1 })
      }
      block.last = comment
      this.#byLastRow.set(comment.endPosition.row, block)
    }
  }

  #followsCode({ startIndex, startPosition }: Node): boolean {
    return this.text.slice(startIndex - startPosition.column, startIndex).trim() !== ''
  }

  /** The comment that follows a declaration on its last line. */
  after({ endIndex, endPosition }: Node): CommentBlock | undefined {
    const block = this.#byLastRow.get(endPosition.row)
    return block && /^[ \t;]*$/.test(this.text.slice(endIndex, block.last.startIndex)) ? block : undefined
  }

  docOf(node: Node): string {
    const above = this.#byLastRow.get(node.startPosition.row - 1)
    return proseOf(above?.followsCode || this.#followsCode(node) ? undefined : above) || proseOf(this.after(node))
  }
}
