import { parseIp } from '../../types/go/ip.js'
import { isRequestUri, isUrl, parseAbsoluteUrl } from '../../types/go/url.js'
import { family } from '../rule.js'
import { textRule } from '../text-rule.js'
import { isHostname, isPort } from './hosts.js'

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
  textRule('url', 'must be a valid URL', 'https://example.com/', isUrl, { format: 'uri' }),
  textRule('http_url', 'must be a valid http or https URL', 'https://example.com/', hasHostUnder('http', 'https')),
  textRule('https_url', 'must be a valid https URL', 'https://example.com/', hasHostUnder('https')),
  textRule('uri', 'must be a valid URI or an absolute path', 'https://example.com/', isRequestUri),
  textRule(
    'origin',
    'must be an http or https origin, with nothing after the host and port',
    'https://example.com',
    isOrigin,
  ),
  textRule(
    'urn_rfc2141',
    'must be a valid URN',
    'urn:example:1',
    (value) => URN.test(value) && !BROKEN_URN_ESCAPE.test(value),
  ),
])
