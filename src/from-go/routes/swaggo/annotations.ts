// The `@Name text` lines of comments, and the values that a route's and the whole API's have in common.
import type { CommentBlock } from '../../read/comments.js'
import type { GoFile, SourceLine } from '../../read/declarations.js'
import type { Json, JsonObject } from '../declared.js'

export interface Annotation {
  /** In lower case, without its `@`. */
  readonly name: string
  readonly written: string
  readonly text: string
  readonly place: SourceLine
}

export type Complain = (why: string, place: SourceLine) => void

export const annotationsIn = ({ lines }: CommentBlock, { path: file }: GoFile): Annotation[] =>
  lines.flatMap(({ text, line }) => {
    const [head = '', written] = /^[\s/*]*@(\S+)\s*/.exec(text) ?? []
    return written ? { name: written.toLowerCase(), written, text: text.slice(head.length), place: { file, line } } : []
  })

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
  const why = name.endsWith('.markdown') ? 'needs a folder that swag is given' : 'means nothing to swag here'
  complain(`@${written} ${why}, and is left out`, place)
}
