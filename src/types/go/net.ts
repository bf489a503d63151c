/** An address as Go's net package sees it. */
export interface Ip {
  /** An IPv4 address that is written as IPv6 (`::ffff:192.0.2.1`) is version 4. */
  readonly version: 4 | 6
  /** The width of the notation, in bits. */
  readonly width: 32 | 128
  /** The 32 bits of a version 4 address. */
  readonly bits?: number
}

export interface Cidr extends Ip {
  readonly prefixLength: number
}

const LONGEST_ADDRESS = 'ffff:ffff:ffff:ffff:ffff:ffff:255.255.255.255'.length

/** Keeps out the rest of a URL, as in `::1]/[`, and a leading zero, which some programs would read as octal. */
const NOTATION = /^(?:[\da-f:]*:)?(?:[\da-f]*|(?:(?:0|[1-9]\d*)\.){3}(?:0|[1-9]\d*))$/i
const MAPPED_IPV4 = /^\[::ffff:(\w+):(\w+)\]$/

/** Go's net.ParseIP, which takes no zone (`%eth0`). A URL's host would take `1.2` for IPv4, so that goes in as IPv6 too. */
export function parseIp(text: string): Ip | undefined {
  if (text.length > LONGEST_ADDRESS || !NOTATION.test(text)) return undefined
  const width = text.includes(':') ? 128 : 32
  const url = `http://[${width === 32 ? '0:0:0:0:0:ffff:' : ''}${text}]`
  if (!URL.canParse(url)) return undefined
  const [, high, low = ''] = MAPPED_IPV4.exec(new URL(url).hostname) ?? []
  return high ? { version: 4, width, bits: parseInt(high + low.padStart(4, '0'), 16) } : { version: 6, width }
}

/** Go's net.ParseCIDR. */
export function parseCidr(text: string): Cidr | undefined {
  const [, address = '', length] = /^([^/]+)\/(\d+)$/.exec(text) ?? []
  const ip = parseIp(address)
  const prefixLength = Number(length)
  return ip && prefixLength <= ip.width ? { ...ip, prefixLength } : undefined
}

// Go's net/url. Node's URL is no stand-in: it trims blanks, mends slashes and judges hosts by the scheme.

/** The parts as written, not decoded. A part that is missing is empty. */
export interface Url {
  /** In lower case. */
  readonly scheme: string
  /** With its port. */
  readonly host: string
  readonly path: string
  /** What follows the scheme when no slash does, as in `mailto:ana@example.com`. */
  readonly opaque: string
  readonly fragment: string
}

const SCHEME = /^[A-Za-z][A-Za-z\d+.-]*:/
const CONTROL_CHARACTER = /[^ -~\x80-\uFFFF]/
const BROKEN_ESCAPE = /%(?![\dA-Fa-f]{2})/
const USER_INFO = /^[\w.~!$&'()*+,;=:@%-]*$/
/** A host may escape only the bytes outside ASCII, and the percent sign. */
const BAD_IN_HOST = /[^\w.~!$&'()*+,;=:\]<>"%\x80-\uFFFF-]|%(?!25|[89A-Fa-f][\dA-Fa-f])/
const BRACKETED_HOST = /^\[([^%\]]+)(?:%25([^[\]]+))?\](?::\d*)?$/

export function hasSoundEscapes(text: string): boolean {
  return !BROKEN_ESCAPE.test(text)
}

function before(text: string, mark: string): string {
  const end = text.indexOf(mark)
  return end < 0 ? text : text.slice(0, end)
}

function isHost(host: string): boolean {
  if (host.startsWith('[')) {
    const [, address = '', zone = ''] = BRACKETED_HOST.exec(host) ?? []
    return parseIp(address)?.width === 128 && !BAD_IN_HOST.test(zone.replaceAll('%20', ''))
  }
  const colon = host.lastIndexOf(':')
  return !BAD_IN_HOST.test(host) && (colon < 0 || !/\D/.test(host.slice(colon + 1)))
}

function isUserInfo(text: string): boolean {
  return USER_INFO.test(text) && hasSoundEscapes(text)
}

/** Go's url.Parse, for a URL that has a scheme. Go does not check a query or an opaque part. */
export function parseAbsoluteUrl(text: string): Url | undefined {
  const target = before(text, '#')
  const fragment = text.slice(target.length + 1)
  if (!SCHEME.test(target) || CONTROL_CHARACTER.test(target) || !hasSoundEscapes(fragment)) return undefined

  const scheme = before(target, ':').toLowerCase()
  const rest = before(target, '?').slice(scheme.length + 1)
  if (!rest.startsWith('/')) return { scheme, host: '', path: '', opaque: rest, fragment }

  const hasAuthority = rest.startsWith('//')
  const authority = hasAuthority ? before(rest.slice(2), '/') : ''
  const path = hasAuthority ? rest.slice(2 + authority.length) : rest
  const at = authority.lastIndexOf('@')
  const host = authority.slice(at + 1)
  const sound = isHost(host) && hasSoundEscapes(path) && (at < 0 || isUserInfo(authority.slice(0, at)))
  return sound ? { scheme, host, path, opaque: '', fragment } : undefined
}

/** Go's url.ParseRequestURI, on what a browser would send: all but the fragment. */
export function isRequestUri(text: string): boolean {
  const target = before(text, '#')
  if (target.startsWith('/')) return !CONTROL_CHARACTER.test(target) && hasSoundEscapes(before(target, '?'))
  return target === '*' || parseAbsoluteUrl(target) !== undefined
}

export function isUrl(value: string): boolean {
  const url = parseAbsoluteUrl(value)
  if (!url) return false
  if (url.scheme === 'file') return !/^(\/|%2f)?$/i.test(url.path)
  return url.host !== '' || url.opaque !== '' || url.fragment !== ''
}
