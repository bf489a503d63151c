import { isIPv4, isIPv6 } from 'node:net'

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

/** Go's net.ParseIP, which unlike Node takes no zone (`%eth0`). */
export function parseIp(text: string): Ip | undefined {
  if (text.length > LONGEST_ADDRESS) return undefined
  if (isIPv4(text)) return { version: 4, width: 32, bits: BigInt(`0x${dottedToHex(text)}`) }
  if (!isIPv6(text) || text.includes('%')) return undefined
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
