// Parses a multipart body.
import type { Readable } from 'node:stream'
import type * as Library from '@fastify/busboy'
import { counted } from '../../rules/size.js'
import { addText, emptyTexts, type Texts } from '../parameters/texts.js'
import { Upload } from '../upload.js'
import { BodyError } from './body-error.js'
import { labelledReader } from './charset.js'
import { readPartHeaders, type RawHeaders } from './part-headers.js'

interface RawPart {
  readonly headers: RawHeaders
  readonly content: Buffer
}

// eslint-disable-next-line @typescript-eslint/no-require-imports -- only an app that takes multipart bodies loads it
const load = (): typeof Library => require('@fastify/busboy')

const DASH = 0x2d
/** The parser can search for nothing longer. */
const LONGEST_DELIMITER = 256

const broken = (): BodyError =>
  new BodyError(400, 'is not a whole multipart body with the boundary that its Content-Type names')

function boundaryOf(contentType: string): string {
  const [, quoted, bare] = /;\s*boundary\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^;]*))/i.exec(contentType) ?? []
  const boundary = quoted?.replace(/\\(["\\])/g, '$1') ?? bare?.replace(/[ \t]/g, '')
  if (boundary === undefined) throw broken()
  // Node reads a header as Latin-1, and the parser searches for UTF-8.
  return Buffer.from(boundary, 'latin1').toString()
}

/**
 * The body up to the end of its closing delimiter. Its faults are found here, as the parser would make a stream of
 * every part past a limit, and throws on some broken bodies what cannot be told from a fault of its own.
 */
function framed(bytes: Buffer, boundary: string, maxParts: number): Buffer {
  const delimiter = Buffer.from(`\r\n--${boundary}`)
  if (delimiter.length > LONGEST_DELIMITER) throw broken()
  // The first may stand at the very start, without its line break.
  let at = delimiter.subarray(2).equals(bytes.subarray(0, delimiter.length - 2)) ? -2 : bytes.indexOf(delimiter)
  for (let parts = 0; at !== -1; parts++) {
    if (parts > maxParts) throw new BodyError(413, `must not have more than ${counted(maxParts, 'part')} (maxParts)`)
    const end = at + delimiter.length
    if (bytes[end] === DASH && bytes[end + 1] === DASH) return bytes.subarray(0, end + 2)
    at = bytes.indexOf(delimiter, end)
    // The parser would carry this lone dash over to the next delimiter.
    if (bytes[end] === DASH && at === end + 1) break
  }
  throw broken()
}

/** By Dicer, the layer below Busboy, which would hide a part's charset and decode its bytes. */
function split(bytes: Buffer, boundary: string): RawPart[] {
  const found: [RawHeaders, Readable][] = []
  const { Dicer } = load()
  // One write parses all of it, so each stream holds its whole part at once. To let them flow would take far longer.
  new Dicer({ boundary })
    .on('part', (stream) => stream.on('header', (headers) => found.push([headers as RawHeaders, stream])))
    .write(bytes)
  return found.map(([headers, stream]) => ({ headers, content: (stream.read() as Buffer | null) ?? Buffer.alloc(0) }))
}

/** The parts of a multipart body, by name: texts and Uploads. A fault of the body rejects with a BodyError. */
export async function parseMultipart(
  bytes: Buffer,
  contentType: string,
  maxParts: number,
  takesFile: (name: string) => boolean = () => false,
): Promise<Texts> {
  const boundary = boundaryOf(contentType)
  const [texts, read] = [emptyTexts(), labelledReader()]
  for (const { headers, content } of split(framed(bytes, boundary, maxParts), boundary)) {
    const part = readPartHeaders(headers, read)
    if (!part) continue
    const { name, filename, type, charset } = part
    if (typeof filename === 'symbol') addText(texts, name, filename)
    else if (filename === undefined && type !== 'application/octet-stream' && !takesFile(name)) {
      addText(texts, name, read(content, charset))
    }
    // A browser sends an empty part with no file name for a file input that was left empty.
    else if (filename || content.length > 0) {
      addText(texts, name, new Upload(filename ?? '', type, Buffer.from(content), charset))
    }
  }
  return texts
}
