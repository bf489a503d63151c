// Reads a multipart body as it arrives.
import type { Parser, PartInfo } from 'multipasta'
import { counted } from '../../rules/params.js'
import type { PartUse } from '../../text/form.js'
import { BodyError, addText, emptyTexts, isJsonType, tooLarge, type Texts } from '../../text/texts.js'
import { unreadable } from '../../types/scalar.js'
import { Chunks } from './bytes.js'
import { decodePart, parseMediaType } from './charset.js'
import { MemoryStore, Upload, type Spool } from './upload.js'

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
  const type = Array.isArray(declared) ? undefined : parseMediaType(declared?.trim() || 'text/plain')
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

/** Each method throws a BodyError on a malformed body. */
export class Parts {
  readonly #parser: Parser
  #held: Buffer | undefined
  #isClosed = false

  constructor(contentType: string, maxParts: number, open: (part: Part) => PartReader) {
    const type = parseMediaType(contentType)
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
        // With two closing boundaries, the first was a line of a file, which would be cut short there.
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

export interface MultipartSettings {
  readonly contentType: string
  readonly maxParts: number
  /** What a part of this name is meant for. Undefined if no field reads it. */
  readonly partUse: (name: string) => PartUse | undefined
  /** The most bytes in all the parts that have no `max`. The room for a spooled video must not fill the heap with text. */
  readonly mostUnbounded?: number
  /** Without it, files stay in memory. */
  readonly spool?: Spool
}

const NOT_READ = unreadable('is not a part that this route reads')
const BAD_FILE_NAME = unreadable('must have a file name in valid UTF-8, without control characters')

function textOf(bytes: Buffer, charset: string | undefined): string | symbol {
  try {
    return decodePart(bytes, charset)
  } catch (error) {
    if (error instanceof BodyError) return unreadable(error.message)
    throw error
  }
}

/** Whether a part without a file name is more than a text. */
function isUpload({ takes, isList }: PartUse, type: string): boolean {
  if (isList && isJsonType(type)) return true
  return takes === 'any' ? type === 'application/octet-stream' : takes !== 'text'
}

export class MultipartReader {
  #texts = emptyTexts()
  #parts: Parts | undefined
  #failure: Error | undefined
  #unbounded = 0
  /** The files whose type a rule may ask for. */
  #typed: Upload[] = []

  constructor(readonly settings: MultipartSettings) {}

  /** It never throws, as it runs inside stream events. After a failure, the rest of the body is passed over. */
  write(bytes: Buffer): void {
    if (bytes.length === 0) return
    const { contentType, maxParts } = this.settings
    this.#attempt(() => (this.#parts ??= new Parts(contentType, maxParts, (part) => this.#open(part))).write(bytes))
  }

  /** The parts by name: texts and Uploads. A malformed body rejects with a BodyError. */
  async end(): Promise<Texts> {
    const { spool } = this.settings
    // First, as the last part may end only now.
    this.#attempt(() => this.#parts?.end())
    await spool?.settled()
    const failure = spool?.failure ?? this.#failure
    if (failure) throw failure
    for (const upload of this.#typed) await upload.findType()
    return this.#texts
  }

  #attempt(step: () => void): void {
    if (this.#failure) return
    try {
      step()
    } catch (error) {
      this.#failure = error as Error
      this.#texts = emptyTexts()
      this.#typed = []
    }
  }

  #count(bytes: Buffer): Buffer {
    const { mostUnbounded = Infinity } = this.settings
    if ((this.#unbounded += bytes.length) > mostUnbounded) throw tooLarge(mostUnbounded)
    return bytes
  }

  #open({ name, filename, type, charset }: Part): PartReader {
    const { partUse, spool } = this.settings
    const add = (value: unknown): void => void addText(this.#texts, name, value)
    const use = partUse(name)
    if (!use) {
      // The name stays, as `dryRun` in the place of `dry_run` is to be refused.
      let isBlank = !filename
      return { write: () => void (isBlank = false), end: () => add(isBlank ? '' : NOT_READ) }
    }
    if (filename && /[\p{Cc}\ufffd]/u.test(filename)) return { write: () => {}, end: () => add(BAD_FILE_NAME) }
    if (filename === undefined && !isUpload(use, type)) {
      const chunks = new Chunks()
      return { write: (bytes) => chunks.add(this.#count(bytes)), end: () => add(textOf(chunks.take(), charset)) }
    }
    const mayBeFile = use.takes === 'file' || use.takes === 'any'
    const store = (mayBeFile && spool?.store()) || new MemoryStore(use.takes === 'file' && use.mostBytes !== undefined)
    const upload = new Upload(filename ?? '', type, charset, store, use.mostBytes)
    return {
      write: (bytes) => upload.write(use.mostBytes === undefined ? this.#count(bytes) : bytes),
      end: (): void => {
        upload.end()
        // A browser sends an empty part with no file name for a file input that was left empty.
        if (!filename && upload.size === 0) return
        add(upload)
        if (use.readsType) this.#typed.push(upload)
      },
    }
  }
}
