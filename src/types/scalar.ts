import * as Type from '@sinclair/typebox'
import type { TSchema } from '@sinclair/typebox'

/** What a scalar is in JSON. */
export type Wire = string | number | boolean

/** One entry of the type catalogue. `Value` is what rules and the handler see. */
export interface Scalar<Value = unknown> {
  readonly kind: 'string' | 'int' | 'float' | 'bool' | 'time' | 'bytes' | 'file' | 'any'
  readonly schema: TSchema
  /** Follows "must be" in a 400. */
  readonly expected: string
  /** A shorter wording for some of the values that are refused. */
  expectedOf?(sent: unknown): string | undefined
  /** The same for a 500, where the handler's value differs from the wire's. */
  readonly held?: string
  /** For the document, where a made-up value would be refused. */
  readonly example?: Wire
  /** What Go holds for an absent field. Null stands for nil. */
  readonly zero: Value | null
  /** What a `goStruct` sends for that zero, where `write` refuses it. */
  readonly zeroOnWire?: Wire

  /** For a value that is the same on the wire and in the handler: code that tests for one, to be inlined. */
  inline?(value: string): string
  /** Set when `write` may change a value that passes `inline`. */
  readonly rewrites?: boolean
  /** Undefined for JSON that is no such value. */
  read(json: unknown): Value | undefined
  /** Takes whatever converts without loss, as a database may give it. Undefined for the rest. */
  write(value: unknown): Wire | undefined
  /** Turns the text of a parameter or form into JSON for `read`. Without it, the text is that JSON. */
  fromText?(text: string): unknown
  /** Set when that text may hold a comma, which then cannot part the items of an array. */
  readonly holdsCommas?: boolean
  /** Set when text has a spelling of its own, which defaults use too. */
  readonly spelling?: { readonly schema: TSchema; readonly expected: string; write(json: Wire): string }
  /** The type under `json: ',string'`, where that means something. */
  inString?(): Scalar
  /** The type that this one holds inside a JSON string. */
  readonly unquoted?: Scalar

  /** Equal values have the same key. Without it, a value is its own key. */
  key?(value: Value): unknown
  /** Set when keys also sort. Types compare with each other when they name the same order. */
  readonly order?: 'decimal' | `time${string}` | `civil.${'Date' | 'Time' | 'DateTime'}`
  /** In place of `key`, for a type that has an order only beside others of that order. */
  orderKey?(value: Value): unknown
  /** For a time with no time of day: the start of the day, month or year that a moment lies in. */
  readonly startOf?: (moment: Date) => Date
  /** Set for a civil type: what a calendar or clock in UTC shows at a moment. */
  readonly shownAt?: (moment: Date) => Value | undefined
  /** Reads a rule's parameter that is no plain number. Throws on a bad one. */
  param?(text: string): Value
  /** Words such a parameter for a message. */
  show?(value: Value): string
}

/**
 * Stands in for text that could not be read, so that the decoder reports it in its place.
 * It is a symbol because no type accepts one.
 */
export function unreadable(message: string): symbol {
  return Symbol(message)
}

/** A type inside a JSON string, as under `json: ',string'`. `unquote` gets only text that fits the pattern. */
export function quoted<Value>(
  inner: Scalar<Value>,
  options: Type.StringOptions & { pattern: string },
  unquote: (text: string) => unknown,
): Scalar<Value> {
  const pattern = new RegExp(options.pattern)
  const { kind, zero, key, order, param, show, fromText, spelling } = inner
  return {
    ...{ kind, zero, key, order, param, show },
    schema: Type.String(options),
    expected: `a string that holds ${inner.expected}`,
    held: inner.held ?? inner.expected,
    unquoted: inner,
    zeroOnWire: inner.zeroOnWire === undefined ? undefined : JSON.stringify(inner.zeroOnWire),
    read: (json) => (typeof json === 'string' && pattern.test(json) ? inner.read(unquote(json)) : undefined),
    write(value) {
      const wire = inner.write(value)
      return wire === undefined ? undefined : JSON.stringify(wire)
    },
    fromText(text) {
      const json = kind === 'bool' || spelling ? fromText?.(text) : text
      return typeof json === 'symbol' ? json : String(json)
    },
    spelling,
  }
}

export function quotedInteger<Value>(inner: Scalar<Value>): Scalar<Value> {
  return quoted(inner, { pattern: '^-?[0-9]{1,19}$' }, Number)
}
