// The options of a registry's `decode` and `encode`.
import type { Direction } from '../schema/one-sided.js'
import { unknownName } from '../util/suggest.js'

export interface EncodeOptions<Side extends Direction = Direction> {
  /** Whose fields travel: those of a request (`input`), those of a response (`output`), or `both`. */
  readonly side?: Side
}

export interface DecodeOptions<Side extends Direction = Direction> extends EncodeOptions<Side> {
  /** With `text`, the data is `process.env`, a URLSearchParams or a FormData, and is read as a form is. */
  readonly from?: 'json' | 'text'
}

const SIDES = ['input', 'output', 'both']
const CHOICES: Record<string, Record<string, readonly string[]>> = {
  encode: { side: SIDES },
  decode: { side: SIDES, from: ['json', 'text'] },
}

/** Throws on an option or a value that is unknown. */
export function checkedOptions(method: 'decode' | 'encode', given: unknown): DecodeOptions {
  // Called by an array's own `map`, the method gets an index here.
  if (given === undefined || typeof given === 'number') return {}
  const refuse = (why: string): never => {
    throw new TypeError(`fastify-struct-tags: ${method}: ${why}`)
  }
  if (typeof given !== 'object' || given === null) return refuse("options are an object, such as { side: 'both' }")
  const known = new Map(Object.entries(CHOICES[method] ?? {}))
  for (const [name, value] of Object.entries(given)) {
    const choices = known.get(name) ?? refuse(unknownName('option', name, known.keys()))
    if (value !== undefined && !choices.includes(value)) {
      refuse(`${name} must be one of ${choices.join(', ')}, not "${String(value)}"`)
    }
  }
  return given
}
