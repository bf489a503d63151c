// Strings, booleans, bytes, and the types that are checked text.
import * as Type from '@sinclair/typebox'
import { host } from '../util/host.js'
import { isBytes, isDate } from '../util/records.js'
import { isUrl, parseIp } from './go/net.js'
import type { Bytes } from './host-types.js'
import { quoted, type Scalar } from './scalar.js'
import { time } from './time.js'

const asString = (json: unknown): string | undefined => (typeof json === 'string' ? json : undefined)

/** Undefined for text that is no JSON. */
export function asJson(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    return undefined
  }
}

export const string: Scalar<string> = {
  kind: 'string',
  schema: Type.String(),
  expected: 'a string',
  zero: '',
  holdsCommas: true,
  inline: (value) => `(typeof ${value} === "string")`,
  read: asString,
  write: (value) => (isDate(value) ? (time.write(value) as string | undefined) : asString(value)),
  inString: () => ({
    // JSON.parse judges the inside, without the stack that the whole pattern needs on a long string.
    ...quoted(string, { pattern: '^"[^]*"$' }, asJson),
    schema: Type.String({ pattern: String.raw`^"([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*"$` }),
    expected: 'a string that holds a quoted JSON string',
  }),
}

const BOOLEANS = new Map([
  ...['true', 't', '1', 'on'].map((word) => [word, true] as const),
  ...['false', 'f', '0', 'off'].map((word) => [word, false] as const),
])

export const readBoolean = (text: string): unknown => BOOLEANS.get(text.toLowerCase()) ?? text

export const bool: Scalar<boolean> = {
  kind: 'bool',
  schema: Type.Boolean(),
  expected: 'true or false',
  zero: false,
  inline: (value) => `(typeof ${value} === "boolean")`,
  read: (json) => (typeof json === 'boolean' ? json : undefined),
  write: (value) => ([true, false, 0, 1, 0n, 1n].includes(value as 0) ? Boolean(value) : undefined),
  fromText: readBoolean,
  inString: () => quoted(bool, { pattern: '^(true|false)$' }, (text) => text === 'true'),
}

export const bytes: Scalar<Bytes> = {
  kind: 'bytes',
  schema: Type.String({ format: 'byte', contentEncoding: 'base64' }),
  expected: 'a base64 string',
  get held() {
    return host.bytesName
  },
  zero: new Uint8Array() as Bytes,
  read(json) {
    // A raw body or an uploaded file is bytes already.
    if (typeof json !== 'string') return host.isOwnBytes(json) ? (json as Bytes) : undefined
    return json.length % 4 === 0 && /^[A-Za-z\d+/]*={0,2}$/.test(json) ? (host.fromBase64(json) as Bytes) : undefined
  },
  write: (value) => (isBytes(value) ? host.toBase64(value) : undefined),
}

function checkedText(
  expected: string,
  example: string,
  options: Type.StringOptions,
  test: (text: string) => boolean,
): Scalar<string> {
  const read = (json: unknown): string | undefined => (typeof json === 'string' && test(json) ? json : undefined)
  return {
    kind: 'string',
    schema: Type.String(options),
    expected,
    example,
    zero: '',
    zeroOnWire: '',
    read,
    write: read,
  }
}

export const UUID = /^[\dA-Fa-f]{8}-[\dA-Fa-f]{4}-[\dA-Fa-f]{4}-[\dA-Fa-f]{4}-[\dA-Fa-f]{12}$/

export const uuid: Scalar<string> = {
  ...checkedText('a UUID', '3fa85f64-5717-4562-b3fc-2c963f66afa6', { format: 'uuid' }, (text) => UUID.test(text)),
  zero: '00000000-0000-0000-0000-000000000000',
  key: (value) => String(value).toLowerCase(),
}

function ipAddress(test: (text: string) => boolean): Scalar<string> {
  return checkedText('an IP address', '192.0.2.1', { 'x-validate': ['ip'] }, test)
}

export const ip = ipAddress((text) => parseIp(text) !== undefined)
/** Unlike net.IP, netip.Addr may name a zone, as in `fe80::1%eth0`. */
export const zonedIp = ipAddress(
  (text) => parseIp(text.includes(':') ? text.replace(/%[^%]+$/, '') : text) !== undefined,
)

export const url: Scalar<string> = {
  ...checkedText('an absolute URL', 'https://example.com/', { format: 'uri', 'x-validate': ['url'] }, isUrl),
  holdsCommas: true,
}
