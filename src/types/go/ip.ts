/** An address as Go's net package sees it. */
export interface Ip {
  /** An IPv4 address that is written as IPv6 (`::ffff:192.0.2.1`) is version 4. */
  readonly version: 4 | 6
  /** The width of the notation, in bits. */
  readonly width: 32 | 128
  readonly bits: bigint
}

export interface Cidr extends Ip {
  readonly prefixLength: number
}

const LONGEST_ADDRESS = 'ffff:ffff:ffff:ffff:ffff:ffff:255.255.255.255'.length

/** A leading zero is refused, as some programs would read it as octal. */
function isIPv4(text: string): boolean {
  const octets = text.split('.')
  return octets.length === 4 && octets.every((octet) => /^(?:0|[1-9]\d*)$/.test(octet) && Number(octet) < 256)
}

/** Eight groups, of which `::` stands for one or more, and a dotted address for the last two. */
function isIPv6(text: string): boolean {
  const last = text.lastIndexOf(':') + 1
  const halves = (isIPv4(text.slice(last)) ? `${text.slice(0, last)}0:0` : text).split('::')
  const groups = halves.flatMap((half) => (half === '' ? [] : half.split(':')))
  const isWhole = halves.length === 1 ? groups.length === 8 : halves.length === 2 && groups.length < 8
  return isWhole && groups.every((group) => /^[\dA-Fa-f]{1,4}$/.test(group))
}

function dottedToHex(text: string): string {
  return text
    .split('.')
    .reduce((sum, octet) => sum * 256 + Number(octet), 0)
    .toString(16)
    .padStart(8, '0')
}

function groupsToHex(text: string): string {
  if (text === '') return ''
  return text
    .split(':')
    .map((group) => (group.includes('.') ? dottedToHex(group) : group.padStart(4, '0')))
    .join('')
}

/** Go's net.ParseIP, which takes no zone (`%eth0`). */
export function parseIp(text: string): Ip | undefined {
  if (text.length > LONGEST_ADDRESS) return undefined
  if (isIPv4(text)) return { version: 4, width: 32, bits: BigInt(`0x${dottedToHex(text)}`) }
  if (!isIPv6(text)) return undefined
  const [head = '', tail = ''] = text.split('::').map(groupsToHex)
  const bits = BigInt(`0x${head.padEnd(32 - tail.length, '0')}${tail}`)
  return { version: bits >> 32n === 0xffffn ? 4 : 6, width: 128, bits }
}

/** Go's net.ParseCIDR. */
export function parseCidr(text: string): Cidr | undefined {
  const [, address = '', length] = /^([^/]+)\/(\d+)$/.exec(text) ?? []
  const ip = parseIp(address)
  const prefixLength = Number(length)
  return ip && prefixLength <= ip.width ? { ...ip, prefixLength } : undefined
}
