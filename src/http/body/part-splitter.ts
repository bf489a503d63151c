// Cuts a multipart body into its parts as it arrives. It keeps none of their content.
import { counted } from '../../rules/size.js'
import { BodyError } from '../../text/body-error.js'

/** Takes the content of one part. */
export interface PartReader {
  write(bytes: Buffer): void
  end(): void
}

const [CR, DASH] = [0x0d, 0x2d]
const NOTHING: Buffer = Buffer.alloc(0)
const BLANK_LINE = Buffer.from('\r\n\r\n')
/** Bounds what is searched again with each chunk. */
const LONGEST_DELIMITER = 256
/** The rest of longer headers is passed over. */
const LONGEST_HEADERS = 80 * 1024

const broken = (): BodyError =>
  new BodyError(400, 'is not a whole multipart body with the boundary that its Content-Type names')

const joined = (first: Buffer, second: Buffer): Buffer => (first.length > 0 ? Buffer.concat([first, second]) : second)

function delimiterOf(contentType: string): Buffer {
  const [, quoted, bare] = /;\s*boundary\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^;]*))/i.exec(contentType) ?? []
  const boundary = quoted?.replace(/\\(["\\])/g, '$1') ?? bare?.replace(/[ \t]/g, '')
  // Node reads a header as Latin-1.
  const delimiter = Buffer.from(`\r\n--${boundary}`, 'latin1')
  if (boundary === undefined || delimiter.length > LONGEST_DELIMITER) throw broken()
  return delimiter
}

/** Each method throws a BodyError on a fault of the body. */
export class PartSplitter {
  readonly #delimiter: Buffer
  /** What may be the start of a delimiter. The first one may come without its line break. */
  #held: Buffer = Buffer.from('\r\n')
  #parts = 0
  #isClosed = false
  /** Set while a part's headers arrive. `tail` may be the start of the blank line after them. */
  #headers: { text: string; tail: Buffer } | undefined
  #reader: PartReader | undefined

  /** `open` gets the headers of each part, with one character for each byte. */
  constructor(
    contentType: string,
    readonly maxParts: number,
    readonly open: (headers: string) => PartReader | undefined,
  ) {
    this.#delimiter = delimiterOf(contentType)
  }

  write(chunk: Buffer): void {
    if (this.#isClosed) return
    const [bytes, delimiter] = [joined(this.#held, chunk), this.#delimiter]
    let from = 0
    let at = bytes.indexOf(delimiter)
    // The two bytes after a delimiter tell whether it is the last.
    for (; at !== -1 && at + delimiter.length + 2 <= bytes.length; at = bytes.indexOf(delimiter, from)) {
      this.#take(bytes.subarray(from, at))
      this.#endPart()
      from = at + delimiter.length
      this.#isClosed = bytes[from] === DASH && bytes[from + 1] === DASH
      if (this.#isClosed) return
      this.#beginPart()
    }
    if (at === -1) at = bytes.indexOf(CR, Math.max(from, bytes.length - delimiter.length + 1))
    this.#take(bytes.subarray(from, at === -1 ? bytes.length : at))
    this.#held = at === -1 ? NOTHING : bytes.subarray(at)
  }

  end(): void {
    if (!this.#isClosed) throw broken()
  }

  #beginPart(): void {
    if (++this.#parts > this.maxParts) {
      throw new BodyError(413, `must not have more than ${counted(this.maxParts, 'part')} (maxParts)`)
    }
    this.#headers = { text: '', tail: NOTHING }
  }

  #endPart(): void {
    // Half of a closing delimiter.
    if (this.#headers?.text === '' && this.#headers.tail.toString() === '-') throw broken()
    this.#reader?.end()
    this.#reader = this.#headers = undefined
  }

  #take(piece: Buffer): void {
    if (piece.length === 0) return
    const headers = this.#headers
    if (!headers) return this.#reader?.write(piece)
    const bytes = joined(headers.tail, piece)
    const blank = bytes.indexOf(BLANK_LINE)
    const end = blank === -1 ? Math.max(bytes.length - BLANK_LINE.length + 1, 0) : blank
    headers.text += bytes.toString('latin1', 0, Math.min(end, LONGEST_HEADERS - headers.text.length))
    headers.tail = bytes.subarray(end)
    if (blank === -1) return
    this.#headers = undefined
    this.#reader = this.open(headers.text)
    this.#take(bytes.subarray(blank + BLANK_LINE.length))
  }
}
