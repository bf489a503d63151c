// JSON text in the place of an array or object, in a form or a query.
import { mostObjects } from '../codec/capacity.js'
import type { Limits } from '../codec/decoding.js'
import { unreadable } from '../types/scalar.js'
import { BodyError } from './body-error.js'
import { withParameterNames } from './json-names.js'
import { countObjects, isBadSyntax, tooManyObjects, type ParseJson } from './json.js'
import { SentFile, isJsonType } from './sent-file.js'
import type { Shape } from './text-shape.js'

/** Reads the JSON texts of one field. */
export interface JsonTexts {
  /** Whether what was sent for a shape is to be tried as JSON. */
  takes(sent: unknown, shape: Shape): sent is string | SentFile
  /** Gives the value, or the symbol that stands in for it. */
  parse(sent: string | SentFile, shape: Shape): unknown
  /** Whether `ids` and `ids[]` may make one array. In a query, a client could so add to what a hook has set. */
  readonly mixesItems: boolean
}

export const NOT_JSON = unreadable('must be valid JSON in UTF-8')
const NOT_TRIED = unreadable('must be valid JSON in UTF-8')

export const isPart = (sent: unknown): sent is string | SentFile => typeof sent === 'string' || sent instanceof SentFile

/** Whether a part for a list of this item was declared as JSON. For a list of files, it is one of them. */
export const isJsonPart = (sent: unknown, item: Shape): boolean =>
  sent instanceof SentFile &&
  isJsonType(sent.type) &&
  !(item.form === 'scalar' && ['file', 'bytes'].includes(item.kind))

export const startsLikeJson = (sent: unknown): sent is string => typeof sent === 'string' && /^\s*[[{]/.test(sent)

/** For one request, whose fields share its bound on objects. Each call of the result serves one field. */
export function jsonInForm(parseJson: ParseJson, { maxErrors }: Limits): () => JsonTexts {
  let [objects, size] = [0, 0]
  // Made once, since every text past the bound gets it.
  let tooMany: symbol | undefined
  return () => {
    let failures = 0
    function parse(part: string | SentFile): unknown {
      // Each failure costs a thrown error, and the decoder stops before it comes to any more of a field's.
      if (failures >= maxErrors) return NOT_TRIED
      try {
        const text = typeof part === 'string' ? part : part.text()
        if ((objects += countObjects(text)) <= mostObjects((size += text.length))) return parseJson(text)
        return (tooMany ??= unreadable(tooManyObjects(size)))
      } catch (error) {
        if (!(error instanceof BodyError)) throw error
        failures++
        return isBadSyntax(error) ? NOT_JSON : unreadable(error.message)
      }
    }
    return { takes: isPart, parse, mixesItems: true }
  }
}

/** The same for a query. There a text is JSON only in the place of objects, as elsewhere it may be a string. */
export function jsonInQuery(parseJson: ParseJson, limits: Limits): () => JsonTexts {
  const forField = jsonInForm(parseJson, limits)
  return () => {
    const { parse } = forField()
    return {
      takes: (sent, shape): sent is string => startsLikeJson(sent) && needsKeys(shape),
      parse: (sent, shape) => withParameterNames(parse(sent, shape), shape, limits.maxDepth),
      mixesItems: false,
    }
  }
}

function needsKeys(shape: Shape): boolean {
  return shape.form === 'list' ? needsKeys(shape.item) : shape.form === 'object'
}
