import { isUtf8 } from 'node:buffer'
import { MIMEType, TextDecoder } from 'node:util'
import { BodyError } from '../../text/body-error.js'
import { unreadable } from '../../types/scalar.js'
import { utf8Reader, type ReadBytes } from '../parameters/percent.js'

export function mediaTypeOf(contentType: string): string {
  const end = contentType.indexOf(';')
  return (end < 0 ? contentType : contentType.slice(0, end)).trim().toLowerCase()
}

const UNSUPPORTED = 'is in a charset that is not supported; send UTF-8'

const codeOf = (error: unknown): unknown => (error as NodeJS.ErrnoException | undefined)?.code

/** Undefined for a label that is unknown. */
function encodingOf(label: string): string | undefined {
  // TextDecoder takes ASCII for windows-1252, and would garble UTF-8 that a client has labelled so.
  if (/^(?:utf-8|us-ascii)$/i.test(label)) return 'utf-8'
  try {
    return new TextDecoder(label).encoding
  } catch (error) {
    if (codeOf(error) === 'ERR_ENCODING_NOT_SUPPORTED') return undefined
    throw error
  }
}

/** The label in a Content-Type. A header that is no media type has none. */
export function charsetOf(contentType: string): string | undefined {
  try {
    return new MIMEType(contentType).params.get('charset') ?? undefined
  } catch {
    return undefined
  }
}

/** The encoding with this label, when that is not UTF-8. Throws on one that is unknown. */
export function encodingNamed(label: string | undefined): string | undefined {
  const encoding = label ? encodingOf(label) : 'utf-8'
  if (encoding === undefined) throw new BodyError(415, UNSUPPORTED)
  return encoding === 'utf-8' ? undefined : encoding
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

const readUtf8 = utf8Reader(unreadable(NOT_UTF8))

/** The bytes of U+FFFD, in the other encodings that have it. */
const REPLACEMENTS: Record<string, string> = {
  'utf-16le': '\xfd\xff',
  'utf-16be': '\xff\xfd',
  gb18030: '\x84\x31\xa4\x37',
}

/** As strict, for the many small pieces of a form. It never throws: a bad piece shows by a U+FFFD that was not sent. */
export function pieceReader(encoding = 'utf-8'): ReadBytes {
  if (encoding === 'utf-8') return readUtf8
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

export function hasUtf8Mark(bytes: Buffer): boolean {
  return bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf
}

/** A whole text. Its byte-order mark outranks the declared encoding. */
export function decodeDocument(bytes: Buffer, declared?: string): string {
  return hasUtf8Mark(bytes) ? decodeBytes(bytes.subarray(3)) : decodeBytes(bytes, utf16Mark(bytes) ?? declared)
}
