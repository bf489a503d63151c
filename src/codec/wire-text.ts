// Values that travel inside a JSON string. Each reader gives undefined for text that is not one.
import { isWideInt, safeRange, type GoType } from '../descriptor/go-type.js'
import { quotedPattern } from '../tags/json-tag.js'

const RFC_3339 =
  /^(\d{4})-(\d\d)-(\d\d)T(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z|[+-](?:[01]\d|2[0-3]):[0-5]\d)$/i

/** RFC 3339 has four digits for the year. */
export function isWritableTime(time: Date): boolean {
  const year = time.getUTCFullYear()
  return year >= 0 && year <= 9999
}

export function readTime(text: string): Date | undefined {
  const match = RFC_3339.exec(text)
  if (!match) return undefined
  // Date would roll 30 February over into March. The calendar repeats every 400 years.
  const day = Number(match[3])
  if (day > 28 && new Date(Date.UTC(2000 + (Number(match[1]) % 400), Number(match[2]) - 1, day)).getUTCDate() !== day) {
    return undefined
  }
  const time = new Date(text.length > 35 ? text.replace(/(\.\d{3})\d+/, '$1') : text)
  return isWritableTime(time) ? time : undefined
}

export function readBase64(text: string): Buffer | undefined {
  return text.length % 4 === 0 && /^[A-Za-z\d+/]*={0,2}$/.test(text) ? Buffer.from(text, 'base64') : undefined
}

/** The reader for a field with `json: ',string'`. */
export function quotedReader(type: GoType): (text: string) => unknown {
  // JSON.parse judges the inside of a string, without the stack that the whole pattern needs on a long one.
  const pattern = type.kind === 'string' ? /^".*"$/s : new RegExp(quotedPattern(type))
  const read = unquoter(type)
  return (text) => (pattern.test(text) ? read(text) : undefined)
}

function unquoter(type: GoType): (text: string) => unknown {
  switch (type.kind) {
    case 'int': {
      const [{ min, max }, convert] = isWideInt(type) ? [type, BigInt] : [safeRange(type), Number]
      return (text) => {
        const value = convert(text)
        return value >= min && value <= max ? value : undefined
      }
    }
    case 'float':
      return (text) => (Number.isFinite(Number(text)) ? Number(text) : undefined)
    case 'bool':
      return (text) => text === 'true'
    default:
      return (text) => {
        try {
          return JSON.parse(text) as string
        } catch {
          return undefined
        }
      }
  }
}

/** What a value of this type is, for the message about one that is not. */
export function describeType(type: GoType, quoted = false): string {
  if (quoted && type.kind === 'string') return 'a string that holds a quoted JSON string'
  if (quoted) {
    return `a string that holds ${type.kind === 'int' && isWideInt(type) ? `an integer from ${type.min} to ${type.max}` : describeType(type)}`
  }
  switch (type.kind) {
    case 'int': {
      const { min, max } = safeRange(type)
      return `an integer from ${min} to ${max}`
    }
    case 'string':
      return 'a string'
    case 'float':
      return 'a finite number'
    case 'bool':
      return 'true or false'
    case 'time':
      return 'an RFC 3339 date and time, such as 2006-01-02T15:04:05Z'
    case 'bytes':
      return 'a base64 string'
    case 'file':
      return 'a file'
    case 'slice':
      return 'an array'
    case 'map':
    case 'struct':
      return 'an object'
    case 'any':
      return 'a JSON value'
  }
}

/** Code that tells whether `value` has a type that is the same on the wire and in the handler. */
export function primitiveTest(type: GoType, value: string): string {
  switch (type.kind) {
    case 'int': {
      const { min, max } = safeRange(type)
      return `(Number.isInteger(${value}) && ${value} >= ${min} && ${value} <= ${max})`
    }
    case 'float':
      return `Number.isFinite(${value})`
    default:
      return `(typeof ${value} === "${type.kind === 'bool' ? 'boolean' : 'string'}")`
  }
}
