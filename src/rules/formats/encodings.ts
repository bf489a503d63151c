import { hasSoundEscapes } from '../../types/go/url.js'
import { family, type Rule } from '../rule.js'
import { patternRule, textRule } from '../text-rule.js'
import { isJson } from './json-syntax.js'

/** Text in blocks of `size` characters. The last block has one of the lengths in `tails`, and then `padding`. */
interface BlockEncoding {
  readonly alphabet: string
  readonly size: number
  readonly tails: readonly number[]
  readonly padding: '=' | ''
}

const BASE32: BlockEncoding = { alphabet: '[A-Z2-7]', size: 8, tails: [8, 7, 5, 4, 2], padding: '=' }
const BASE64: BlockEncoding = { alphabet: '[A-Za-z0-9+/]', size: 4, tails: [4, 3, 2], padding: '=' }
const BASE64_URL: BlockEncoding = { ...BASE64, alphabet: '[A-Za-z0-9_-]' }

function lastBlockPattern({ alphabet, size, tails, padding }: BlockEncoding): string {
  return `(${tails.map((length) => `${alphabet}{${length}}${padding.repeat(size - length)}`).join('|')})`
}

/** Finds the last block by its place, because a repeated group takes stack for each block it passes. */
function blockTest(encoding: BlockEncoding): (value: string) => boolean {
  const fullBlocks = new RegExp(`^${encoding.alphabet}*$`)
  const lastBlock = new RegExp(`^${lastBlockPattern(encoding)}$`)
  return (value) => {
    const start = value.length - (value.length % encoding.size || encoding.size)
    return lastBlock.test(value.slice(start)) && fullBlocks.test(value.slice(0, start))
  }
}

function blockRule<Name extends string>(
  name: Name,
  message: string,
  good: string,
  encoding: BlockEncoding,
): Rule<Name> {
  const pattern = `^(${encoding.alphabet}{${encoding.size}})*${lastBlockPattern(encoding)}$`
  return textRule(name, message, good, blockTest(encoding), { pattern })
}

const isBase64 = blockTest(BASE64)

/** Go ignores the media type, and wants base64 whether or not the URI says so. */
function isDataUri(value: string): boolean {
  const comma = value.indexOf(',')
  return value.startsWith('data:') && comma >= 0 && isBase64(value.slice(comma + 1))
}

/** A tag must close on the line where it opens. */
function hasHtmlTag(value: string): boolean {
  return value.split('\n').some((line) => {
    const start = line.search(/<\/?[A-Za-z]/)
    return start >= 0 && line.includes('>', start)
  })
}

export const encodingRules = family([
  blockRule('base32', 'must be base32 text', 'ORSXQ5A=', BASE32),
  blockRule('base64', 'must be base64 text', 'dGV4dA==', BASE64),
  blockRule('base64url', 'must be base64url text with padding', 'dGV4dA==', BASE64_URL),
  blockRule('base64rawurl', 'must be base64url text without padding', 'dGV4dA', { ...BASE64_URL, padding: '' }),
  textRule('datauri', 'must be a data URI with base64 content', 'data:text/plain;base64,dGV4dA==', isDataUri),
  textRule('url_encoded', 'must be valid percent-encoded text', 'two%20words', hasSoundEscapes, {
    pattern: '^(%[\\dA-Fa-f]{2}|[^%])*$',
  }),
  textRule('html', 'must contain an HTML tag', '<b>text</b>', hasHtmlTag),
  patternRule(
    'html_encoded',
    'must contain an HTML character reference',
    'A &amp; B',
    /&(amp|lt|gt|quot|#x?[\dA-Fa-f]{2})/,
  ),
  {
    name: 'json',
    kinds: ['string', 'bytes'],
    bind: () => ({
      test: (value: string | Uint8Array) =>
        isJson(typeof value === 'string' ? value : new TextDecoder('utf-8', { ignoreBOM: true }).decode(value)),
      message: 'must be valid JSON',
      good: ['{}', 'e30='],
    }),
  },
  patternRule('jwt', 'must be a JSON Web Token', 'eyJhbGciOiJub25lIn0.e30.', /^[\w-]+\.[\w-]+\.[\w-]*$/),
])
