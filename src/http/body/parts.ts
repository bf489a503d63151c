// The parts of a multipart body, from multipasta. What it passes over in silence is refused here.
import { MIMEType } from 'node:util'
import type { Parser, PartInfo } from 'multipasta'
import { counted } from '../../rules/size.js'
import { BodyError } from '../../text/body-error.js'

export interface Part {
  readonly name: string
  /** Without its folders. */
  readonly filename: string | undefined
  readonly type: string
  readonly charset: string | undefined
}

/** Takes the content of one part. */
export interface PartReader {
  write(bytes: Buffer): void
  end(): void
}

const DASH = 0x2d
/** Bounds what is searched again with each chunk. */
const LONGEST_BOUNDARY = 250
const NOT_ENCODED = /^\s*(?:binary|[78]bit)\s*$/i

// eslint-disable-next-line @typescript-eslint/no-require-imports -- only an app that gets a multipart body loads it
const multipasta = (): typeof import('multipasta') => require('multipasta')

const broken = (): BodyError =>
  new BodyError(400, 'is not a whole multipart body with the boundary that its Content-Type names')
const badPart = (what: string): BodyError => new BodyError(400, `has a part ${what}`)
const badHeaders = (): BodyError => badPart('whose headers cannot be read')
const badExtendedName = (): BodyError => badPart("whose filename* is not written as in UTF-8''%E2%82%AC.txt")

function mediaType(header: string): MIMEType | undefined {
  try {
    return new MIMEType(header)
  } catch {
    return undefined
  }
}

/** Browsers write a quote as %22. Other backslashes stay, as some clients send a Windows path without escaping it. */
const unquote = (text: string): string => text.replace(/\\(["\\])|%22/g, (_, escaped = '"') => escaped)

function partOf({ name, filename, headers, contentDisposition, contentDispositionParameters }: PartInfo): Part {
  // After a carriage return without its line feed, the library loses track of where lines end.
  if (Object.values(headers).some((value) => String(value).includes('\r'))) throw badHeaders()
  if (contentDisposition !== 'form-data') throw badPart('without a valid Content-Disposition of form-data')
  // The library puts this in the place of bytes that are not UTF-8.
  if (name.includes('\ufffd')) throw badPart('whose name is not valid UTF-8')
  const { 'content-type': declared, 'content-transfer-encoding': coding = 'binary' } = headers
  if (!NOT_ENCODED.test(String(coding))) throw badPart('with a Content-Transfer-Encoding; send its bytes as they are')
  const type = Array.isArray(declared) ? undefined : mediaType(declared?.trim() || 'text/plain')
  if (!type) throw badPart('whose Content-Type cannot be read')
  const extended = contentDispositionParameters['filename*']
  if (extended !== undefined && !/^utf-8''(?!.*'')/i.test(extended)) throw badExtendedName()
  const path = extended === undefined ? filename && unquote(filename) : filename
  const base = path?.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1)
  return {
    name: unquote(name).replace(/%0[AD]/g, decodeURIComponent),
    filename: base === '.' || base === '..' ? '' : base,
    type: type.essence,
    charset: type.params.get('charset') ?? undefined,
  }
}

/** Each method throws a BodyError on a fault of the body. */
export class Parts {
  readonly #parser: Parser
  #held: Buffer | undefined
  #isClosed = false

  constructor(contentType: string, maxParts: number, open: (part: Part) => PartReader) {
    const type = mediaType(contentType)
    const boundary = type?.params.get('boundary')
    if (!boundary || boundary.length > LONGEST_BOUNDARY) throw broken()
    let count = -1
    this.#parser = multipasta().make({
      headers: { 'content-type': String(type) },
      // Only a file's content is streamed.
      isFile: () => true,
      onField: () => {},
      onFile: (info) => {
        if (this.#isClosed) throw broken()
        if (++count > maxParts) {
          throw new BodyError(413, `must not have more than ${counted(maxParts, 'part')} (maxParts)`)
        }
        const reader = count === 0 ? undefined : open(partOf(info))
        let hasEnded = false
        return (bytes) => {
          // A part whose headers never end shows only in that the one before it ends again.
          if (hasEnded) throw this.#isClosed ? broken() : badHeaders()
          hasEnded = bytes === null
          if (bytes === null) reader?.end()
          else reader?.write(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length))
        }
      },
      onDone: () => {
        // The first was a line of a file, which would be cut short there.
        if (this.#isClosed) throw broken()
        this.#isClosed = true
      },
      onError: ({ _tag }) => {
        // The library takes what follows the last boundary for headers.
        if (this.#isClosed) return
        throw _tag === 'BadHeaders'
          ? badHeaders()
          : _tag === 'InvalidDisposition'
            ? badPart('without a name')
            : broken()
      },
    })
    // The preamble becomes a part, so that the first real part has one before it too.
    this.#parser.write(Buffer.from(`--${boundary}\r\nPreamble: 1\r\n\r\n\r\n`))
  }

  write(chunk: Buffer): void {
    const bytes = this.#held ? Buffer.concat([this.#held, chunk]) : chunk
    // The library misses the last boundary if a chunk ends between its two closing dashes.
    const end = bytes.length - (bytes.at(-1) !== DASH ? 0 : bytes.at(-2) !== DASH ? 1 : 2)
    this.#held = end < bytes.length ? bytes.subarray(end) : undefined
    this.#feed(() => this.#parser.write(bytes.subarray(0, end)))
  }

  end(): void {
    this.#feed(() => {
      if (this.#held) this.#parser.write(this.#held)
      this.#parser.end()
    })
    if (!this.#isClosed) throw broken()
  }

  #feed(step: () => void): void {
    try {
      step()
    } catch (error) {
      // From the library's decodeURIComponent. Under jest it is of another realm.
      throw (error as Error).name === 'URIError' ? badExtendedName() : error
    }
  }
}
