import * as Type from '@sinclair/typebox'
import type { Scalar } from './scalar.js'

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
