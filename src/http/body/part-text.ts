// Decodes the content of one part of a multipart body.
import { isUtf8 } from 'node:buffer'
import { TextDecoder } from 'node:util'
import { BodyError } from '../../text/body-error.js'

function decoderFor(label: string): TextDecoder {
  try {
    return new TextDecoder(label, { fatal: true, ignoreBOM: true })
  } catch {
    throw new BodyError(400, 'is in a charset that is not supported; send UTF-8')
  }
}

/** A part's text, with its byte-order mark if that is UTF-8's. A mark outranks the label. Throws a BodyError. */
export function decodePart(bytes: Buffer, charset = 'utf-8'): string {
  const mark = /^(?:(efbbbf)|(fffe)|feff)/.exec(bytes.toString('hex', 0, 3))
  const label = !mark ? charset : mark[1] ? 'utf-8' : mark[2] ? 'utf-16le' : 'utf-16be'
  if (label.toLowerCase() === 'utf-8' && isUtf8(bytes)) return bytes.toString()
  const decoder = decoderFor(label)
  try {
    // Without `stream`, Node 20 reads windows-1252 as Latin-1 and loses the euro sign.
    return decoder.decode(bytes.subarray(mark && !mark[1] ? 2 : 0), { stream: true }) + decoder.decode()
  } catch {
    const name = decoder.encoding === 'utf-8' ? 'UTF-8' : decoder.encoding
    throw new BodyError(400, `is not valid ${name}; send UTF-8, or name its encoding in the charset of Content-Type`)
  }
}
