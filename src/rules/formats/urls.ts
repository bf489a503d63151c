import { parseIp } from '../../types/go/ip.js'
import { isRequestUri, isUrl, parseAbsoluteUrl } from '../../types/go/url.js'
import type { Rule } from '../rule.js'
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

export const urlRules: readonly Rule[] = [
  textRule('url', 'must be a valid URL', isUrl, { format: 'uri' }),
  textRule('http_url', 'must be a valid http or https URL', hasHostUnder('http', 'https')),
  textRule('https_url', 'must be a valid https URL', hasHostUnder('https')),
  textRule('uri', 'must be a valid URI or an absolute path', isRequestUri),
  textRule('origin', 'must be an http or https origin, with nothing after the host and port', isOrigin),
  textRule('urn_rfc2141', 'must be a valid URN', (value) => URN.test(value) && !BROKEN_URN_ESCAPE.test(value)),
]
