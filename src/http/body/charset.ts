// Bytes to text: percent escapes, charsets, and the URL-encoded form, which has both.
// A bad piece of a form gives a symbol and never throws: an error for each of a million names would take seconds.
import { isUtf8 } from 'node:buffer'
import { MIMEType, TextDecoder } from 'node:util'
import { mostNames } from '../../codec/allowance.js'
import { BodyError, addText, emptyTexts, type Texts } from '../../text/texts.js'
import { unreadable } from '../../types/scalar.js'

export const BAD_ESCAPE = unreadable('must be percent-encoded UTF-8, with %25 for a percent sign')

/** Gives the text of the first `length` bytes, or the symbol that stands in for it. */
export type ReadBytes = (bytes: Buffer, length: number) => string | symbol

const [PERCENT, PLUS, SPACE] = [0x25, 0x2b, 0x20]
/** Each digit's value plus one, and 0 for any other byte. */
const HEX_DIGITS = Int8Array.from({ length: 256 }, (_, byte) => parseInt(String.fromCharCode(byte), 16) + 1)

/** Undoes the escapes of `source` from `start` to `end`, into `target`. Gives the length, or -1 for a bad escape. */
function unescapeInto(target: Buffer, source: Buffer, start: number, end: number, plus: number): number {
  let length = 0
  for (let at = start; at < end; at++) {
    let byte = source[at] as number
    if (byte === PLUS) byte = plus
    else if (byte === PERCENT) {
      if (at + 2 >= end) return -1
      const high = (HEX_DIGITS[source[++at] as number] as number) - 1
      const low = (HEX_DIGITS[source[++at] as number] as number) - 1
      if (high < 0 || low < 0) return -1
      byte = high * 16 + low
    }
    target[length++] = byte
  }
  return length
}

function utf8Reader(otherwise: symbol): ReadBytes {
  return (bytes, length) => (isUtf8(bytes.subarray(0, length)) ? bytes.toString('utf8', 0, length) : otherwise)
}

export const readUtf8 = utf8Reader(BAD_ESCAPE)

/** As decodeURIComponent: a plus sign stays. */
export function percentDecode(text: string): string | symbol {
  if (!text.includes('%')) return text
  const bytes = Buffer.from(text)
  const length = unescapeInto(bytes, bytes, 0, bytes.length, PLUS)
  return length < 0 ? BAD_ESCAPE : readUtf8(bytes, length)
}

/** Visits each pair of `a=1&b=2`. One whose name cannot be read is no field's, unless only a key in brackets is at fault. */
export function eachPair(bytes: Buffer, read: ReadBytes, visit: (name: string, value: string | symbol) => void): void {
  const text = bytes.toString('latin1')
  const scratch = Buffer.allocUnsafe(bytes.length)

  function token(start: number, end: number): string | symbol {
    for (let at = start; at < end; at++) {
      const byte = bytes[at] as number
      if (byte !== PERCENT && byte !== PLUS && byte < 0x80) continue
      const length = unescapeInto(scratch, bytes, start, end, SPACE)
      return length < 0 ? BAD_ESCAPE : read(scratch, length)
    }
    return text.slice(start, end)
  }

  for (let start = 0, end = 0; start < text.length; start = ++end) {
    let equals = -1
    for (; end < text.length && text[end] !== '&'; end++) if (equals < 0 && text[end] === '=') equals = end
    if (end === start) continue
    const name = token(start, equals < 0 ? end : equals)
    if (typeof name === 'string') visit(name, equals < 0 ? '' : token(equals + 1, end))
    else {
      const [root] = /^[\w.-]+(?=\[|%5[Bb])/.exec(text.slice(start, Math.min(end, start + 200))) ?? []
      if (root) visit(root, name)
    }
  }
}

/** Undefined for a header that is no media type. */
export function parseMediaType(header: string): MIMEType | undefined {
  try {
    return new MIMEType(header)
  } catch {
    return undefined
  }
}

export const charsetOf = (contentType: string): string | undefined =>
  parseMediaType(contentType)?.params.get('charset') ?? undefined

const codeOf = (error: unknown): unknown => (error as NodeJS.ErrnoException | undefined)?.code

/** The encoding with this label, when that is not UTF-8. An unknown label is refused with `status`. */
export function encodingNamed(label: string | undefined, status: 400 | 415 = 415): string | undefined {
  // TextDecoder takes ASCII for windows-1252, and would garble UTF-8 that a client has labelled so.
  if (!label || /^(?:utf-8|us-ascii)$/i.test(label)) return undefined
  try {
    const { encoding } = new TextDecoder(label)
    return encoding === 'utf-8' ? undefined : encoding
  } catch (error) {
    if (codeOf(error) !== 'ERR_ENCODING_NOT_SUPPORTED') throw error
    throw new BodyError(status, 'is in a charset that is not supported; send UTF-8')
  }
}

const NOT_UTF8 = 'is not valid UTF-8; send UTF-8, or name the encoding in the charset of Content-Type'
const notValid = (encoding: string): string =>
  `is not valid ${encoding}; send UTF-8, or correct the charset of Content-Type`

/** Without `stream`, Node 20 reads windows-1252 as Latin-1 and loses the euro sign. Single bytes leave nothing to flush. */
function decodeWith(decoder: TextDecoder, bytes: Buffer): string {
  return decoder.decode(bytes, { stream: decoder.encoding === 'windows-1252' })
}

/** Strict decoding: bytes that are not what they claim to be are refused, never replaced. */
export function decodeBytes(bytes: Buffer, encoding = 'utf-8'): string {
  if (encoding === 'utf-8') {
    const text = bytes.toString()
    if (!text.includes('\ufffd') || isUtf8(bytes)) return text
    throw new BodyError(400, NOT_UTF8)
  }
  try {
    return decodeWith(new TextDecoder(encoding, { fatal: true }), bytes)
  } catch (error) {
    throw codeOf(error) === 'ERR_ENCODING_INVALID_ENCODED_DATA' ? new BodyError(400, notValid(encoding)) : error
  }
}

const readUtf8Piece = utf8Reader(unreadable(NOT_UTF8))

/** The bytes of U+FFFD, in the other encodings that have it. */
const REPLACEMENTS: Record<string, string> = {
  'utf-16le': '\xfd\xff',
  'utf-16be': '\xff\xfd',
  gb18030: '\x84\x31\xa4\x37',
}

/** As strict, for the many small pieces of a form. It never throws: a bad piece shows by a U+FFFD that was not sent. */
function pieceReader(encoding = 'utf-8'): ReadBytes {
  if (encoding === 'utf-8') return readUtf8Piece
  const decoder = new TextDecoder(encoding)
  const replacement = REPLACEMENTS[encoding]
  const invalid = unreadable(notValid(encoding))
  return (scratch, length) => {
    const bytes = scratch.subarray(0, length)
    const text = decodeWith(decoder, bytes)
    if (!text.includes('\ufffd')) return text
    const wasSent = replacement && bytes.toString('latin1').split(replacement).length >= text.split('\ufffd').length
    return wasSent ? text : invalid
  }
}

function utf16Mark(bytes: Buffer): 'utf-16le' | 'utf-16be' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le'
  return bytes[0] === 0xfe && bytes[1] === 0xff ? 'utf-16be' : undefined
}

function hasUtf8Mark(bytes: Buffer): boolean {
  return bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf
}

/** A whole text. Its byte-order mark outranks the declared encoding. */
export function decodeDocument(bytes: Buffer, declared?: string): string {
  return hasUtf8Mark(bytes) ? decodeBytes(bytes.subarray(3)) : decodeBytes(bytes, utf16Mark(bytes) ?? declared)
}

/** One part of a multipart body. A UTF-8 mark stays, as a text field may begin with U+FEFF. */
export function decodePart(bytes: Buffer, charset: string | undefined): string {
  return decodeBytes(bytes, hasUtf8Mark(bytes) ? 'utf-8' : (utf16Mark(bytes) ?? encodingNamed(charset, 400)))
}

/** The fields of a URL-encoded form. The escapes stand for bytes, so the encoding applies after them. */
export function parseUrlEncoded(bytes: Buffer, encoding: string | undefined): Texts {
  // A form sent in UTF-16 would otherwise be accepted as one with only unknown names.
  if (bytes.includes(0)) throw new BodyError(400, 'must be a URL-encoded form, with %00 for a zero byte')
  const texts = emptyTexts()
  let names = 0
  eachPair(hasUtf8Mark(bytes) ? bytes.subarray(3) : bytes, pieceReader(encoding), (name, value) => {
    if (addText(texts, name, value) && ++names > mostNames(bytes.length)) {
      throw new BodyError(413, `must not have more than ${mostNames(bytes.length)} different names`)
    }
  })
  return texts
}
