import { scan } from 'secure-json-parse'
import { mostObjects } from '../codec/allowance.js'
import type { Limits } from '../codec/decoding.js'
import { wireName } from '../tags/wire-name.js'
import { unreadable } from '../types/scalar.js'
import { isRecord, setOwn, startsWithDigit } from '../util/records.js'
import { remember } from '../util/remember.js'
import { SENT_TWICE } from './nested-names.js'
import { inside, type ObjectShape, type Shape } from './text-shape.js'
import { BodyError, NOT_JSON, isPart, startsLikeJson, type SentFile } from './texts.js'

type Action = 'error' | 'remove' | 'ignore'

/** Fastify's settings of these names. */
export interface Poisoning {
  readonly onProtoPoisoning?: Action
  readonly onConstructorPoisoning?: Action
}

/** Throws a BodyError. */
export type ParseJson = (text: string) => unknown

const CODE = 'FST_ERR_CTP_INVALID_JSON_BODY'

const POISONED = 'must not have a key named __proto__, or constructor.prototype'
export const tooManyObjects = (size: number): string =>
  `must not hold more than ${mostObjects(size)} arrays and objects`

/** Whether a text was refused for being no JSON, and not for what it holds. */
export const isBadSyntax = ({ code, message }: BodyError): boolean => code === CODE && message !== POISONED

/** Whether a text may hold `__proto__` or `constructor.prototype`. Two quick searches beat one for both words and escapes. */
const isSuspect = (text: string): boolean =>
  /__proto__|prototype/.test(text) || (text.includes('\\') && /\\u00[5-7]/.test(text))

/** By its name, as under jest an error may be of another realm's class. */
const isSyntaxError = (error: unknown): error is Error => (error as Error | undefined)?.name === 'SyntaxError'

/** Shorter texts have too few objects to gain, and writing a longer one would be a pause of its own. */
const isWorthShowing = ({ length }: string): boolean => length > 1024 && length < 256 * 1024
const SHOWN_ONE_IN = 256

/**
 * On Node 26, JSON.stringify marks each shape of object whose keys need no escapes, and JSON.parse then
 * reads that shape about 7 % faster. The mark is collected with the shape, so it has to be renewed.
 */
function showShapes(value: unknown): void {
  try {
    JSON.stringify(value)
  } catch {
    // Too deep for the stack. The decoder has its own limit, and its own message.
  }
}

export function jsonParser({ onProtoPoisoning = 'error', onConstructorPoisoning = 'error' }: Poisoning): ParseJson {
  const actions = { protoAction: onProtoPoisoning, constructorAction: onConstructorPoisoning }
  const guards = onProtoPoisoning !== 'ignore' || onConstructorPoisoning !== 'ignore'
  let parsed = 0

  return (text) => {
    const most = mostObjects(text.length)
    if (text.length > 2 * most && countObjects(text) > most) throw new BodyError(413, tooManyObjects(text.length))
    const value = parse(text)
    if (isWorthShowing(text) && ++parsed % SHOWN_ONE_IN === 0) showShapes(value)
    if (!guards || typeof value !== 'object' || value === null || !isSuspect(text)) return value
    try {
      return scan(value, actions)
    } catch (error) {
      throw isSyntaxError(error) ? new BodyError(400, POISONED, CODE) : error
    }
  }
}

/** How many arrays and objects a text opens. A key that may be a number counts as two, as V8 makes an array for it. */
export function countObjects(text: string): number {
  let count = 0
  let [stringStart, isInString] = [0, false]
  for (let at = 0; at < text.length; at++) {
    const char = text[at]
    if (char === '"') {
      isInString = !isInString
      if (isInString) stringStart = at + 1
    } else if (isInString) {
      if (char === '\\') at++
    } else if (char === '[' || char === '{') count++
    else if (char === ':' && (startsWithDigit(text, stringStart) || text.startsWith('\\u003', stringStart))) count += 2
  }
  return count
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch (error) {
    if (!isSyntaxError(error)) throw error
    // Where, and never what: the parser's own message quotes the text.
    const position = /JSON at position (\d+)/.exec(error.message)?.[1]
    throw new BodyError(
      400,
      `must be valid JSON${position === undefined ? '' : `, and stops being so at position ${position}`}`,
      CODE,
    )
  }
}

// JSON text has a DTO's JSON names, and the decoder of a query knows the DTO by its `schema` names.

const renamers = new WeakMap<ObjectShape, (key: string) => string>()

/** A JSON name comes first. Any other key stays, so a field's `schema` name finds it too. */
function renamerOf(shape: ObjectShape): (key: string) => string {
  return remember(renamers, shape, () => {
    const members = (shape.object?.members ?? []).map(
      ({ field, key }) => [wireName(field, 'json'), key, field] as const,
    )
    const exact = new Map(members.map(([name, key]) => [name, key]))
    // Go matches a JSON name in any case, and of two fields fills the first.
    const byGo = members.filter(([, , field]) => field.reading.byGo).reverse()
    const inAnyCase = new Map(byGo.map(([name, key]) => [name.toLowerCase(), key]))
    return (key) => exact.get(key) ?? (shape.properties.has(key) ? key : (inAnyCase.get(key.toLowerCase()) ?? key))
  })
}

/** What lies more than `levels` deep stays as it is, for the decoder to refuse. */
export function withParameterNames(json: unknown, shape: Shape | undefined, levels: number): unknown {
  if (typeof json !== 'object' || json === null || !shape || levels < 0) return json
  // A text that is read as one item may turn out to hold the whole array.
  if (!isRecord(json)) {
    const item = shape.form === 'list' ? shape.item : shape
    return (json as unknown[]).map((each) => withParameterNames(each, item, levels - 1))
  }
  if (shape.form !== 'object') return json
  const renamed: Record<string, unknown> = {}
  for (const [sent, value] of Object.entries(json)) {
    const key = renamerOf(shape)(sent)
    const isTwice = Object.hasOwn(renamed, key)
    setOwn(renamed, key, isTwice ? SENT_TWICE : withParameterNames(value, inside(shape, key), levels - 1))
  }
  return renamed
}

// JSON text in the place of an array or object, in a form or a query.

/** Reads the JSON texts of one field. */
export interface JsonTexts {
  /** Whether what was sent for a shape is to be tried as JSON. */
  takes(sent: unknown, shape: Shape): sent is string | SentFile
  /** Gives the value, or the symbol that stands in for it. */
  parse(sent: string | SentFile, shape: Shape): unknown
  /** Whether `ids` and `ids[]` may make one array. In a query, a client could so add to what a hook has set. */
  readonly mixesItems: boolean
}

const NOT_TRIED = unreadable('must be valid JSON in UTF-8')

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
