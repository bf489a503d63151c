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
