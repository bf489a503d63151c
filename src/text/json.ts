import { scan } from 'secure-json-parse'
import { mostObjects } from '../codec/capacity.js'
import { startsWithDigit } from '../util/records.js'
import { BodyError } from './body-error.js'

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

/** Matches each text that may hold `__proto__` or `constructor.prototype`, also with a letter escaped. */
const SUSPECT = /__proto__|prototype|\\u00[5-7]/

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
    if (!guards || typeof value !== 'object' || value === null || !SUSPECT.test(text)) return value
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
