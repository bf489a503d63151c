import { counted } from '../../rules/size.js'
import { unreadable } from '../../types/scalar.js'
import { addText, emptyTexts, type Texts } from '../parameters/texts.js'
import { Upload } from '../upload.js'
import { BodyError } from './body-error.js'

const REPLACEMENT = '\ufffd'
const GARBLED = unreadable('is not valid UTF-8; send the part and its file name in UTF-8')

/** Browsers write these three in names, and leave every other percent sign alone. */
function unescapeName(name: string): string {
  return name.replace(/%(?:22|0D|0A)/g, (escape) => decodeURIComponent(escape))
}

const broken = (): BodyError =>
  new BodyError(400, 'is not a whole multipart body with the boundary that its Content-Type names')

function boundaryOf(contentType: string): string {
  const [, quoted, bare] = /;\s*boundary\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^;]*))/i.exec(contentType) ?? []
  const boundary = quoted?.replace(/\\(["\\])/g, '$1') ?? bare?.replace(/[ \t]/g, '')
  if (boundary === undefined) throw broken()
  return boundary
}

/** The parser has a limit of its own, but goes on to make a stream of every part past it. */
function hasMoreParts(bytes: Buffer, boundary: string, maxParts: number): boolean {
  // The parser reads a header's bytes as UTF-8.
  const delimiter = Buffer.from(`\r\n--${Buffer.from(boundary, 'latin1').toString()}`)
  // One delimiter follows each part. The first may stand at the very start, without its line break.
  let parts = delimiter.subarray(2).equals(bytes.subarray(0, delimiter.length - 2)) ? 0 : -1
  for (let at = bytes.indexOf(delimiter); at >= 0; at = bytes.indexOf(delimiter, at + delimiter.length)) {
    if (++parts > maxParts) return true
  }
  return false
}

/** The parts of a multipart body, by name: texts and Uploads. Rejects with a BodyError. */
export async function parseMultipart(bytes: Buffer, contentType: string, maxParts: number): Promise<Texts> {
  const boundary = boundaryOf(contentType)
  if (hasMoreParts(bytes, boundary, maxParts)) {
    throw new BodyError(413, `must not have more than ${counted(maxParts, 'part')} (maxParts)`)
  }
  // Written anew, so that the parser cannot find another boundary than the one that was counted.
  const headers = { 'content-type': `multipart/form-data; boundary="${boundary.replace(/["\\]/g, '\\$&')}"` }
  const { Busboy } = await import('@fastify/busboy')
  const parts = emptyTexts()
  // The parser puts U+FFFD for bytes that it cannot decode.
  const isGarbled = (text: string): boolean =>
    text.includes(REPLACEMENT) && !(sentReplacement ??= bytes.includes(REPLACEMENT))
  let sentReplacement: boolean | undefined

  return new Promise((resolve, reject) => {
    const fail = (): void => reject(broken())
    try {
      // bodyLimit has bounded the whole already; the parser's own limits would cut values short.
      const limits = { fieldSize: Infinity, fieldNameSize: Infinity, parts: Infinity }
      new Busboy({ headers, limits })
        .on('field', (name = '', text) => addText(parts, unescapeName(name), isGarbled(text) ? GARBLED : text))
        .on('file', (name = '', stream, filename = '', _encoding, type) => {
          const chunks: Buffer[] = []
          stream
            .on('data', (chunk: Buffer) => chunks.push(chunk))
            .on('error', fail)
            .on('end', () => {
              // A browser sends this for a file input that was left empty.
              if (filename === '' && chunks.every(({ length }) => length === 0)) return
              addText(
                parts,
                unescapeName(name),
                isGarbled(filename) ? GARBLED : new Upload(unescapeName(filename), type, Buffer.concat(chunks)),
              )
            })
        })
        .on('error', fail)
        .on('finish', () => resolve(parts))
        .end(bytes)
    } catch {
      fail()
    }
  })
}
