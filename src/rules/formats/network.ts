import { parseCidr, parseIp } from '../../types/go/ip.js'
import { family } from '../rule.js'
import { patternRule, textRule } from '../text-rule.js'
import { PORTS, isFullyQualified, isHostname, isPort } from './hosts.js'

const HOST_AND_PORT = /^(?:\[([^\]]*)\]|([^:]*)):(\+?\d+)$/
const MAC_NOTATIONS = [/^\w\w(:\w\w){5,19}$/, /^\w\w(-\w\w){5,19}$/, /^\w{4}(\.\w{4}){2,9}$/]
/** EUI-48, EUI-64 and InfiniBand. */
const MAC_DIGITS = /^([\da-f]{12}|[\da-f]{16}|[\da-f]{40})$/i

/** Unlike `cidr` and `cidrv6`, `cidrv4` wants the network's own address. */
function isIpv4Network(value: string): boolean {
  const cidr = parseCidr(value)
  if (cidr?.bits === undefined) return false
  const hostBits = cidr.width - cidr.prefixLength
  return hostBits <= 32 && cidr.bits % 2 ** hostBits === 0
}

function isMac(value: string): boolean {
  return MAC_NOTATIONS.some((notation) => notation.test(value)) && MAC_DIGITS.test(value.replace(/[:.-]/g, ''))
}

/** The host may be left out, as in `:8080`. It is never an IPv6 address, though Go drops brackets around it. */
function isHostAndPort(value: string): boolean {
  const [, bracketed, bare, port] = HOST_AND_PORT.exec(value) ?? []
  const host = bracketed ?? bare
  return isPort(Number(port)) && (!host || isHostname(host))
}

export const networkRules = family([
  textRule('ip', 'must be a valid IP address', '192.0.2.1', (value) => parseIp(value) !== undefined),
  textRule('ipv4', 'must be a valid IPv4 address', '192.0.2.1', (value) => parseIp(value)?.version === 4, {
    format: 'ipv4',
  }),
  textRule('ipv6', 'must be a valid IPv6 address', '2001:db8::1', (value) => parseIp(value)?.version === 6, {
    format: 'ipv6',
  }),
  textRule('cidr', 'must be an IP address in CIDR notation', '192.0.2.0/24', (value) => parseCidr(value) !== undefined),
  textRule('cidrv4', 'must be an IPv4 network in CIDR notation, with no host bits set', '192.0.2.0/24', isIpv4Network),
  textRule(
    'cidrv6',
    'must be an IPv6 address in CIDR notation',
    '2001:db8::/32',
    (value) => parseCidr(value)?.version === 6,
  ),
  textRule('mac', 'must be a valid MAC address', '00:00:5e:00:53:01', isMac),
  textRule(
    'hostname',
    'must be a valid host name that starts with a letter',
    'example.com',
    (value) => /^\D/.test(value) && isHostname(value),
  ),
  textRule('hostname_rfc1123', 'must be a valid host name', 'example.com', isHostname, { format: 'hostname' }),
  textRule('fqdn', 'must be a fully qualified domain name', 'www.example.com', isFullyQualified),
  textRule('hostname_port', 'must be a host and port, such as example.com:443', 'example.com:443', isHostAndPort),
  patternRule('dns_rfc1035_label', 'must be a DNS label in lower case', 'example', /^[a-z]([a-z\d-]{0,61}[a-z\d])?$/),
  {
    name: 'port',
    kinds: ['int'],
    bind: () => ({ test: isPort, message: 'must be a port from 1 to 65535', keywords: PORTS, good: [443] }),
  },
])
