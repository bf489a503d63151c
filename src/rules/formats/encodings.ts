// Rules for text in some encoding, such as JSON, base64 or a hash's digits.
import { hasSoundEscapes } from '../../types/go/net.js'
import { family, patternRule, textRule, type Rule } from '../rule.js'

const PLAIN_TEXT = /[ !#-[\]-\uffff]*/y
const ESCAPE = /\\(?:u[\da-fA-F]{4}|[bfnrt"/\\])/y
const WORD_OR_NUMBER = /null|true|false|-?(?:[1-9]\d*|0)(?:\.\d+)?(?:[Ee][-+]?\d+)?/y

/** This and the functions below give the place after what they read, or -1. */
function after(pattern: RegExp, text: string, at: number): number {
  pattern.lastIndex = at
  return pattern.test(text) ? pattern.lastIndex : -1
}

function afterBlanks(text: string, at: number): number {
  while (text[at] === ' ' || text[at] === '\n' || text[at] === '\r' || text[at] === '\t') at++
  return at
}

/** One escape at a time, because a repeated group takes stack for each. */
function afterString(text: string, start: number): number {
  for (let at = start + 1; at >= 0; at = after(ESCAPE, text, at)) {
    at = after(PLAIN_TEXT, text, at)
    if (text[at] === '"') return at + 1
  }
  return -1
}

function afterKey(text: string, at: number): number {
  const end = text[at] === '"' ? afterString(text, at) : -1
  const colon = end < 0 ? -1 : afterBlanks(text, end)
  return text[colon] === ':' ? afterBlanks(text, colon + 1) : -1
}

/** JSON.parse would build the value, and an error for each bad text, at many times the cost. */
function isJson(text: string): boolean {
  const closers: string[] = []
  let at = afterBlanks(text, 0)
  while (at >= 0) {
    const first = text[at]
    if (first === '[' || first === '{') {
      const closer = first === '[' ? ']' : '}'
      closers.push(closer)
      at = afterBlanks(text, at + 1)
      if (text[at] !== closer) {
        if (closer === '}') at = afterKey(text, at)
        continue
      }
    } else {
      at = first === '"' ? afterString(text, at) : after(WORD_OR_NUMBER, text, at)
      if (at < 0) return false
      at = afterBlanks(text, at)
    }
    while (closers.length > 0 && text[at] === closers.at(-1)) {
      closers.pop()
      at = afterBlanks(text, at + 1)
    }
    if (closers.length === 0) return at === text.length
    if (text[at] !== ',') return false
    at = afterBlanks(text, at + 1)
    if (closers.at(-1) === '}') at = afterKey(text, at)
  }
  return false
}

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

function blockRule<Name extends string>(name: Name, message: string, encoding: BlockEncoding): Rule<Name> {
  const pattern = `^(${encoding.alphabet}{${encoding.size}})*${lastBlockPattern(encoding)}$`
  return textRule(name, message, blockTest(encoding), { pattern })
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
  blockRule('base32', 'must be base32 text', BASE32),
  blockRule('base64', 'must be base64 text', BASE64),
  blockRule('base64url', 'must be base64url text with padding', BASE64_URL),
  blockRule('base64rawurl', 'must be base64url text without padding', { ...BASE64_URL, padding: '' }),
  textRule('datauri', 'must be a data URI with base64 content', isDataUri),
  textRule('url_encoded', 'must be valid percent-encoded text', hasSoundEscapes, {
    pattern: '^(%[\\dA-Fa-f]{2}|[^%])*$',
  }),
  textRule('html', 'must contain an HTML tag', hasHtmlTag),
  patternRule('html_encoded', 'must contain an HTML character reference', /&(amp|lt|gt|quot|#x?[\dA-Fa-f]{2})/),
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
  patternRule('jwt', 'must be a JSON Web Token', /^[\w-]+\.[\w-]+\.[\w-]*$/),
])

function hashRule<Name extends string>(name: Name, bits: number): Rule<Name> {
  const digits = bits / 4
  const message = `must be ${digits} hexadecimal digits in lower case (${name})`
  return patternRule(name, message, new RegExp(`^[\\da-f]{${digits}}$`))
}

export const hashRules = family([
  hashRule('md4', 128),
  hashRule('md5', 128),
  hashRule('sha256', 256),
  hashRule('sha384', 384),
  hashRule('sha512', 512),
  hashRule('ripemd128', 128),
  hashRule('ripemd160', 160),
  hashRule('tiger128', 128),
  hashRule('tiger160', 160),
  hashRule('tiger192', 192),
])
