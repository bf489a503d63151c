// The `@Name text` lines of comments, and the values that a route's and the whole API's have in common.
import type { GoFile, SourceLine } from '../../read/declarations.js'
import { spansIn } from '../../read/scan.js'
import type { Json, JsonObject } from '../declared.js'

export interface Annotation {
  /** In lower case, without its `@`. */
  readonly name: string
  readonly written: string
  readonly text: string
  readonly place: SourceLine
}

/** Comments with no empty line between them. */
export interface CommentBlock {
  readonly lines: string[]
  readonly annotations: Annotation[]
  end: number
}

export type Complain = (why: string, place: SourceLine) => void

export function blocksIn(file: GoFile): CommentBlock[] {
  const blocks: CommentBlock[] = []
  for (const { from: start, to: end, isComment } of spansIn(file.text)) {
    if (!isComment) continue
    const last = blocks.at(-1)
    const goesOn = last && /^[ \t]*\n?[ \t]*$/.test(file.text.slice(last.end, start))
    if (!goesOn) blocks.push({ lines: [], annotations: [], end })
    const block = blocks.at(-1) as CommentBlock
    const { line: first } = file.placeAt(start)
    const comment = file.text.slice(start, end)
    for (const [at, raw] of (comment[1] === '*' ? comment.slice(2, -2) : comment).split('\n').entries()) {
      const line = raw.replace(/^[\s/*]+/, '').trimEnd()
      const [head, written] = /^@(\S+)\s*/.exec(line) ?? []
      block.lines.push(line)
      if (!head || !written) continue
      const place = { file: file.path, line: first + at }
      block.annotations.push({ name: written.toLowerCase(), written, text: line.slice(head.length), place })
    }
    block.end = end
  }
  return blocks.filter(({ annotations }) => annotations.length > 0)
}

export const listIn = (text: string): string[] => text.split(',').flatMap((item) => item.trim() || [])

/** A line that ends in a backslash goes on in the next. */
export function withLine(before: Json | undefined, line: string): string {
  if (typeof before !== 'string' || before === '') return line
  return before.endsWith('\\') ? before.slice(0, -1) + line : `${before}\n${line}`
}

/** One way to be let in. swag asks for all the schemes of a line, whether `&&` or `||` parts them. */
export function requirementIn(text: string): JsonObject {
  return Object.fromEntries(
    text.split(/&&|\|\|/).map((scheme) => {
      const [name = '', scopes = ''] = scheme.split(/[[\]]/)
      return [name.trim(), listIn(scopes)]
    }),
  )
}

const MEDIA_TYPES = new Map([
  ...['json', 'x-www-form-urlencoded', 'octet-stream'].map((name) => [name, `application/${name}`] as const),
  ...['xml', 'plain', 'html', 'event-stream'].map((name) => [name, `text/${name}`] as const),
  ...['png', 'jpeg', 'gif'].map((name) => [name, `image/${name}`] as const),
  ['mpfd', 'multipart/form-data'],
  ['json-api', 'application/vnd.api+json'],
  ['json-stream', 'application/x-json-stream'],
])

export function mediaTypesIn({ written, text, place }: Annotation, complain: Complain): string[] {
  return listIn(text).flatMap((name) => {
    const type = /^[^/\s]+\/[^/]+$/.test(name) ? name : MEDIA_TYPES.get(name)
    if (!type) complain(`@${written} ${name} is no media type, and is left out`, place)
    return type ?? []
  })
}

export function extensionIn({ written, text, place }: Annotation, complain: Complain): JsonObject {
  try {
    return { [`x${written.slice(1)}`]: JSON.parse(text) as Json }
  } catch {
    complain(`@${written} holds no JSON, and is left out`, place)
    return {}
  }
}

export function leaveOut({ name, written, place }: Annotation, complain: Complain): void {
  const why = name.endsWith('.markdown')
    ? "reads a folder that only swag's command names"
    : 'means nothing to swag here'
  complain(`@${written} ${why}, and is left out`, place)
}
