import { isAscii, isUtf8 } from 'node:buffer'
import { TextDecoder } from 'node:util'
import { BodyError } from './body-error.js'

export function mediaTypeOf(contentType: string): string {
  const end = contentType.indexOf(';')
  return (end < 0 ? contentType : contentType.slice(0, end)).trim().toLowerCase()
}

/** The encoding that a content type declares, when that is not UTF-8. Throws on one that is unknown. */
export function declaredEncoding(contentType: string): string | undefined {
  const label = contentType.includes(';') ? /;\s*charset\s*=\s*"?([^";\s]+)/i.exec(contentType)?.[1] : undefined
  if (label === undefined || /^utf-?8$/i.test(label)) return undefined
  try {
    return new TextDecoder(label).encoding
  } catch {
    throw new BodyError(415, 'is in a charset that is not supported; send UTF-8')
  }
}

/** Strict decoding: bytes that are not what they claim to be are refused, never replaced. */
export function decodeBytes(bytes: Buffer, encoding = 'utf-8'): string {
  if (encoding === 'utf-8') {
    if (isUtf8(bytes)) return bytes.toString()
    throw new BodyError(400, 'is not valid UTF-8; send UTF-8, or name the encoding in the charset of Content-Type')
  }
  if (!encoding.startsWith('utf-16') && !isAscii(bytes) && isUtf8(bytes)) {
    throw new BodyError(400, `is declared as ${encoding} but looks like UTF-8; correct the charset of Content-Type`)
  }
  try {
    const decoder = new TextDecoder(encoding, { fatal: true })
    // In one call, Node 20 reads windows-1252 as Latin-1 and loses the euro sign.
    return decoder.decode(bytes, { stream: true }) + decoder.decode()
  } catch {
    throw new BodyError(400, `is not valid ${encoding}; send UTF-8, or correct the charset of Content-Type`)
  }
}

/** A whole text. Its byte-order mark outranks the declared encoding. */
export function decodeDocument(bytes: Buffer, declared?: string): string {
  const [first, second] = [bytes[0], bytes[1]]
  const mark =
    first === 0xff && second === 0xfe ? 'utf-16le' : first === 0xfe && second === 0xff ? 'utf-16be' : undefined
  if (first === 0xef && second === 0xbb && bytes[2] === 0xbf) return decodeBytes(bytes.subarray(3))
  if (first === 0x1f && second === 0x8b) {
    throw new BodyError(415, 'is compressed with gzip, which this route does not accept')
  }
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
