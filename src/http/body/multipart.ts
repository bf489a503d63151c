// Reads a multipart body as it arrives.
import { BodyError, tooLarge } from '../../text/body-error.js'
import type { PartUse } from '../../text/form.js'
import { isJsonType } from '../../text/sent-file.js'
import { addText, emptyTexts, type Texts } from '../../text/texts.js'
import { unreadable } from '../../types/scalar.js'
import { MemoryStore, Upload } from '../upload.js'
import { Chunks } from './bytes.js'
import { decodePart } from './part-text.js'
import { Parts, type Part, type PartReader } from './parts.js'
import type { Spool } from './spool.js'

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

  /** The parts by name: texts and Uploads. A fault of the body rejects with a BodyError. */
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
