import { isRequestUri, isUrl, parseAbsoluteUrl, parseCidr, parseIp } from '../../types/go/net.js'
import { family, patternRule, textRule } from '../rule.js'

const LABEL = /^[A-Za-z\d][A-Za-z\d-]{0,62}$/

/** RFC 1123. Go sets no limit on the whole name, only on each label. */
export function isHostname(name: string): boolean {
  return name.split('.').every((label) => LABEL.test(label) && !label.endsWith('-'))
}

/** Here Go lets a label end in a hyphen. */
export function isFullyQualified(name: string): boolean {
  const labels = (name.endsWith('.') ? name.slice(0, -1) : name).split('.')
  return labels.length > 1 && labels.every((label) => LABEL.test(label)) && /^\D/.test(labels.at(-1) ?? '')
}

export const PORTS = { minimum: 1, maximum: 65535 }

export function isPort(port: number | bigint): boolean {
  return port >= PORTS.minimum && port <= PORTS.maximum
}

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
  textRule('ip', 'must be a valid IP address', (value) => parseIp(value) !== undefined),
  textRule('ipv4', 'must be a valid IPv4 address', (value) => parseIp(value)?.version === 4, {
    format: 'ipv4',
  }),
  textRule('ipv6', 'must be a valid IPv6 address', (value) => parseIp(value)?.version === 6, {
    format: 'ipv6',
  }),
  textRule('cidr', 'must be an IP address in CIDR notation', (value) => parseCidr(value) !== undefined),
  textRule('cidrv4', 'must be an IPv4 network in CIDR notation, with no host bits set', isIpv4Network),
  textRule('cidrv6', 'must be an IPv6 address in CIDR notation', (value) => parseCidr(value)?.version === 6),
  textRule('mac', 'must be a valid MAC address', isMac),
  textRule(
    'hostname',
    'must be a valid host name that starts with a letter',
    (value) => /^\D/.test(value) && isHostname(value),
  ),
  textRule('hostname_rfc1123', 'must be a valid host name', isHostname, { format: 'hostname' }),
  textRule('fqdn', 'must be a fully qualified domain name', isFullyQualified),
  textRule('hostname_port', 'must be a host and port, such as example.com:443', isHostAndPort),
  patternRule('dns_rfc1035_label', 'must be a DNS label in lower case', /^[a-z]([a-z\d-]{0,61}[a-z\d])?$/),
  {
    name: 'port',
    kinds: ['int'],
    bind: () => ({ test: isPort, message: 'must be a port from 1 to 65535', keywords: PORTS, good: [443] }),
  },
])

const ORIGIN = /^https?:\/\/(?:\[([^\]]+)\]|([^:]+))(?::(\d*))?$/i
const URN = /^urn:(?!urn:)[a-z\d][a-z\d-]{0,31}:[\w()+,.:=@;$!*'%-]+$/i
/** Go takes any two letters or digits after a percent sign, not only hexadecimal ones. */
const BROKEN_URN_ESCAPE = /%(?![a-z\d]{2})/i

function hasHostUnder(...schemes: string[]): (value: string) => boolean {
  return (value) => {
    const url = parseAbsoluteUrl(value)
    return url !== undefined && url.host !== '' && schemes.includes(url.scheme)
  }
}

function isOrigin(value: string): boolean {
  const [, address, name = '', port] = ORIGIN.exec(value) ?? []
  if (port && !isPort(Number(port))) return false
  return address === undefined ? isHostname(name) : parseIp(address)?.width === 128
}

export const urlRules = family([
  textRule('url', 'must be a valid URL', isUrl, { format: 'uri' }),
  textRule('http_url', 'must be a valid http or https URL', hasHostUnder('http', 'https')),
  textRule('https_url', 'must be a valid https URL', hasHostUnder('https')),
  textRule('uri', 'must be a valid URI or an absolute path', isRequestUri),
  textRule('origin', 'must be an http or https origin, with nothing after the host and port', isOrigin),
  textRule('urn_rfc2141', 'must be a valid URN', (value) => URN.test(value) && !BROKEN_URN_ESCAPE.test(value)),
])

// Go wants an address that both net/mail and the validator's own grammar accept. This is their overlap.

/** What counts as a letter beyond ASCII: the Basic Multilingual Plane, less its control, private and special ranges. */
const WIDE = '\\u00A0-\\uD7FF\\uF900-\\uFDCF\\uFDF0-\\uFFEF'
const LETTER = `A-Za-z${WIDE}`

const BARE_NAME = new RegExp(`^[${LETTER}\\d.!#$%&'*+/=?^_\`{|}~-]+$`)
const QUOTED_NAME = new RegExp(`^"[\\t -~${WIDE}]+"$`)
const DOMAIN = new RegExp(`^[${LETTER}\\d][${LETTER}\\d.~-]*[${LETTER}]$`)
/** One sound dot is enough: Go takes `a.b.-c`, reading `b.-c` as the top-level name. */
const DOT_BEFORE_TOP_LEVEL = new RegExp(`[${LETTER}\\d]\\.[${LETTER}]`)

function isBareName(name: string): boolean {
  return BARE_NAME.test(name) && !name.startsWith('.') && !name.endsWith('.') && !name.includes('..')
}

function isQuotedName(name: string): boolean {
  return QUOTED_NAME.test(name) && !/["\\]/.test(name.slice(1, -1).replace(/\\./gs, ''))
}

function isMailDomain(domain: string): boolean {
  return DOMAIN.test(domain) && DOT_BEFORE_TOP_LEVEL.test(domain) && !domain.includes('..')
}

function isEmail(value: string): boolean {
  const at = value.lastIndexOf('@')
  if (at < 1) return false
  const name = value.slice(0, at)
  return (isBareName(name) || isQuotedName(name)) && isMailDomain(value.slice(at + 1))
}

export const emailRules = family([textRule('email', 'must be a valid email address', isEmail, { format: 'email' })])
