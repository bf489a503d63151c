// The little of Go's own library from which paths, names and statuses are made.
import { STATUS_CODES } from 'node:http'
import { posix } from 'node:path'
import { Struct, type Value } from './values.js'

const letters = (text: string): string => text.toLowerCase().replace(/[^a-z]/g, '')

/** Where Go's name is not Node's text, in one version or another. */
const GO_NAMES = {
  203: 'NonAuthoritativeInfo',
  407: 'ProxyAuthRequired',
  413: 'RequestEntityTooLarge',
  414: 'RequestURITooLong',
  416: 'RequestedRangeNotSatisfiable',
  418: 'Teapot',
  422: 'UnprocessableEntity',
}

const STATUSES = Object.entries({ ...STATUS_CODES, ...GO_NAMES })

export function standardConstant(spelled: string): Value | undefined {
  const [, kind, name = ''] = /^(?:http|fiber)\.(Method|Status)(\w+)$/.exec(spelled) ?? []
  const [status] = (kind === 'Status' && STATUSES.find(([, text]) => letters(text) === letters(name))) || []
  return kind === 'Method' ? name.toUpperCase() : status && BigInt(status)
}

const ON_TEXTS = new Map<string, (...texts: string[]) => Value>(
  Object.entries({
    'fmt.Sprintf': (format, ...rest) =>
      format.replace(/%[svd%]/g, (verb) => (verb === '%%' ? '%' : (rest.shift() ?? ''))),
    'path.Join': (...parts) => posix.join(...parts).replace(/(?<=.)\/$/, ''),
    'strconv.Itoa': (text) => text,
    'strings.ToLower': (text) => text.toLowerCase(),
    'strings.ToUpper': (text) => text.toUpperCase(),
    'strings.TrimSpace': (text) => text.trim(),
    'strings.ReplaceAll': (text, old = '', by = '') => text.split(old).join(by),
    'strings.HasPrefix': (text, start = '') => text.startsWith(start),
    'strings.TrimPrefix': (text, start = '') => (text.startsWith(start) ? text.slice(start.length) : text),
    'strings.TrimSuffix': (text, end = '') => (end && text.endsWith(end) ? text.slice(0, -end.length) : text),
  } satisfies Record<string, (...texts: string[]) => Value>),
)

/** Undefined for any other call, and where an argument is not known. */
export function standardCall(name: string, args: readonly Value[]): Value | undefined {
  const [first, ...rest] = args
  if (/^(?:string|u?int\d*)$/.test(name)) return first
  if (name === 'append') return first === null ? rest : Array.isArray(first) ? [...first, ...rest] : undefined
  const isTexts = Array.isArray(first) && [...first, ...rest].every((each) => typeof each === 'string')
  if (name === 'strings.Join' && isTexts) return first.join(rest[0] as string)
  if (name === 'len') {
    const items = first instanceof Struct ? [...first.fields] : (first ?? [])
    return typeof items === 'string' || Array.isArray(items) ? BigInt(items.length) : undefined
  }
  const isKnown = args.length > 0 && args.every((arg) => typeof arg === 'string' || typeof arg === 'bigint')
  return isKnown ? ON_TEXTS.get(name)?.(...args.map(String)) : undefined
}
