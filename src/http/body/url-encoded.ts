import { unreadable } from '../../codec/run.js'
import { BAD_ESCAPE, parsePairs, type Texts } from '../parameters/texts.js'
import { BodyError } from './body-error.js'
import { decodeBytes } from './charset.js'

function toBytes(escaped: string): Buffer {
  return Buffer.from(
    escaped.replace(/%(..)/g, (_, hex: string) => String.fromCharCode(parseInt(hex, 16))),
    'latin1',
  )
}

/** The fields of a URL-encoded form. The escapes stand for bytes, so the encoding applies after them. */
export function parseUrlEncoded(bytes: Buffer, encoding: string | undefined): Texts {
  const text = bytes.toString('latin1').replace(/^\xef\xbb\xbf/, '')
  if (text.includes('\0')) {
    throw new BodyError(400, 'looks like UTF-16 or binary data; send a URL-encoded form in UTF-8')
  }
  return parsePairs(text, (escaped) => {
    if (!/[%\x80-\xff]/.test(escaped)) return escaped
    if (/%(?![\da-f]{2})/i.test(escaped)) return BAD_ESCAPE
    try {
      return decodeBytes(toBytes(escaped), encoding)
    } catch (error) {
      return unreadable((error as Error).message)
    }
  })
}
