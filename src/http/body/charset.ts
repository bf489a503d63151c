import { isAscii, isUtf8 } from 'node:buffer'
import { TextDecoder } from 'node:util'
import { BodyError, compressed } from '../../text/body-error.js'
import { unreadable } from '../../types/scalar.js'
import { remember } from '../../util/remember.js'
import { utf8Reader, type ReadBytes } from '../parameters/percent.js'

export function mediaTypeOf(contentType: string): string {
  const end = contentType.indexOf(';')
  return (end < 0 ? contentType : contentType.slice(0, end)).trim().toLowerCase()
}

const UNSUPPORTED = 'is in a charset that is not supported; send UTF-8'

const codeOf = (error: unknown): unknown => (error as NodeJS.ErrnoException | undefined)?.code

/** Undefined for a label that is unknown. */
function encodingOf(label: string): string | undefined {
  if (/^utf-?8$/i.test(label)) return 'utf-8'
  // Node's own names for it, which TextDecoder lacks.
  if (/^(?:utf16le|ucs2)$/i.test(label)) return 'utf-16le'
  try {
    return new TextDecoder(label).encoding
  } catch (error) {
    if (codeOf(error) === 'ERR_ENCODING_NOT_SUPPORTED') return undefined
    throw error
  }
}

/** The encoding that a content type declares, when that is not UTF-8. Throws on one that is unknown. */
export function declaredEncoding(contentType: string): string | undefined {
  return encodingNamed(contentType.includes(';') ? /;\s*charset\s*=\s*"?([^";\s]+)/i.exec(contentType)?.[1] : undefined)
}

/** The same for a charset's label. */
export function encodingNamed(label: string | undefined): string | undefined {
  const encoding = label ? encodingOf(label) : 'utf-8'
  if (encoding === undefined) throw new BodyError(415, UNSUPPORTED)
  return encoding === 'utf-8' ? undefined : encoding
}

const NOT_UTF8 = 'is not valid UTF-8; send UTF-8, or name the encoding in the charset of Content-Type'
const notValid = (encoding: string): string =>
  `is not valid ${encoding}; send UTF-8, or correct the charset of Content-Type`
const mislabelled = (encoding: string): string =>
  `is declared as ${encoding} but looks like UTF-8; correct the charset of Content-Type`

function isMislabelled(bytes: Buffer, encoding: string): boolean {
  return !encoding.startsWith('utf-16') && isUtf8(bytes) && !isAscii(bytes)
}

/** Without `stream`, Node 20 reads windows-1252 as Latin-1 and loses the euro sign. Single bytes leave nothing to flush. */
function decodeWith(decoder: TextDecoder, bytes: Buffer): string {
  return decoder.decode(bytes, { stream: decoder.encoding === 'windows-1252' })
}

/** Strict decoding: bytes that are not what they claim to be are refused, never replaced. */
export function decodeBytes(bytes: Buffer, encoding = 'utf-8'): string {
  if (encoding === 'utf-8') {
    if (isUtf8(bytes)) return bytes.toString()
    throw new BodyError(400, NOT_UTF8)
  }
  if (isMislabelled(bytes, encoding)) throw new BodyError(400, mislabelled(encoding))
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
  const [looksLikeUtf8, invalid] = [unreadable(mislabelled(encoding)), unreadable(notValid(encoding))]
  return (scratch, length) => {
    const bytes = scratch.subarray(0, length)
    if (isMislabelled(bytes, encoding)) return looksLikeUtf8
    const text = decodeWith(decoder, bytes)
    if (!text.includes('\ufffd')) return text
    const wasSent = replacement && bytes.toString('latin1').split(replacement).length >= text.split('\ufffd').length
    return wasSent ? text : invalid
  }
}

/** Gives a text in the charset with this label, or the symbol that stands in for it. */
export type ReadLabelled = (bytes: Buffer, label?: string) => string | symbol

/** Far more than any form needs. Each label that is unknown costs a thrown error. */
const MOST_LABELS = 64
const TOO_MANY_LABELS = unreadable(`must not bring the number of charsets above ${MOST_LABELS}; send UTF-8`)
const IS_UNSUPPORTED = unreadable(UNSUPPORTED)

/** For the parts of one body, of which each may name a charset. */
export function labelledReader(): ReadLabelled {
  const readers = new Map<string, ReadBytes>()

  function readerFor(label: string): ReadBytes {
    const encoding = encodingOf(label)
    if (encoding === undefined) return () => IS_UNSUPPORTED
    if (!encoding.startsWith('utf-16')) return pieceReader(encoding)
    // The byte-order mark outranks the label, which as `utf-16` tells no order.
    const orders = { 'utf-16le': pieceReader('utf-16le'), 'utf-16be': pieceReader('utf-16be') }
    return (bytes, length) => orders[utf16Mark(bytes) ?? (encoding as keyof typeof orders)](bytes, length)
  }

  return (bytes, label) => {
    if (!label) return readUtf8(bytes, bytes.length)
    if (readers.size >= MOST_LABELS && !readers.has(label)) return TOO_MANY_LABELS
    return remember(readers, label, () => readerFor(label))(bytes, bytes.length)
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
  const [first, second] = [bytes[0], bytes[1]]
  const mark = utf16Mark(bytes)
  if (hasUtf8Mark(bytes)) return decodeBytes(bytes.subarray(3))
  if (first === 0x1f && second === 0x8b) throw compressed('gzip')
  if ((first === 0 && second === 0) || (bytes[2] === 0 && bytes[3] === 0)) {
    throw new BodyError(400, 'looks like UTF-32 or binary data; send UTF-8')
  }
  if (mark) return decodeBytes(bytes, mark)
  if (first !== 0 && second !== 0) return decodeBytes(bytes, declared)
  if (declared?.startsWith('utf-16')) return decodeBytes(bytes, first === 0 ? 'utf-16be' : 'utf-16le')
  throw new BodyError(
    400,
    'looks like UTF-16 without a byte-order mark; send UTF-8, or name the encoding in the charset of Content-Type',
  )
}
