// Reads a multipart body as it arrives.
import type { FileLimits } from '../../rules/rule.js'
import { addText, emptyTexts, type Texts } from '../../text/texts.js'
import { MemoryStore, Upload } from '../upload.js'
import { Chunks } from './bytes.js'
import { labelledReader } from './charset.js'
import { readPartHeaders } from './part-headers.js'
import { PartSplitter, type PartReader } from './part-splitter.js'
import type { Spool } from './spool.js'

export interface MultipartSettings {
  readonly contentType: string
  readonly maxParts: number
  /** The limits of the `file` that a part of this name is meant for. */
  readonly fileUnder: (name: string) => FileLimits | undefined
  /** Without it, files stay in memory. */
  readonly spool?: Spool
}

export class MultipartReader {
  readonly #read = labelledReader()
  #texts = emptyTexts()
  #splitter: PartSplitter | undefined
  #failure: Error | undefined

  constructor(readonly settings: MultipartSettings) {}

  /** It never throws, as it runs inside stream events. After a failure, the rest of the body is passed over. */
  write(bytes: Buffer): void {
    if (this.#failure || bytes.length === 0) return
    const { contentType, maxParts } = this.settings
    try {
      this.#splitter ??= new PartSplitter(contentType, maxParts, (headers) => this.#open(headers))
      this.#splitter.write(bytes)
    } catch (error) {
      this.#failure = error as Error
      this.#texts = emptyTexts()
    }
  }

  /** The parts by name: texts and Uploads. A fault of the body rejects with a BodyError. */
  async end(): Promise<Texts> {
    const { spool } = this.settings
    await spool?.settled()
    const failure = spool?.failure ?? this.#failure
    if (failure) throw failure
    this.#splitter?.end()
    return this.#texts
  }

  #open(headers: string): PartReader | undefined {
    const part = readPartHeaders(headers, this.#read)
    if (!part) return undefined
    const { name, filename, type, charset } = part
    const add = (value: unknown): void => void addText(this.#texts, name, value)
    if (typeof filename === 'symbol') return void add(filename)

    const { fileUnder, spool } = this.settings
    const file = fileUnder(name)
    if (filename === undefined && type !== 'application/octet-stream' && !file) {
      const chunks = new Chunks()
      return { write: (bytes) => chunks.add(bytes), end: () => add(this.#read(chunks.take(), charset)) }
    }
    const store = spool?.store() ?? new MemoryStore(file?.mostBytes !== undefined)
    const upload = new Upload(filename ?? '', type, charset, store, file?.mostBytes)
    return {
      write: (bytes) => upload.write(bytes),
      end(): void {
        upload.end()
        // A browser sends an empty part with no file name for a file input that was left empty.
        if (filename || upload.size > 0) add(upload)
      },
    }
  }
}
