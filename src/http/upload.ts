import { Blob, File } from 'node:buffer'
import { foundTypes, type FoundType } from '../rules/core/files.js'
import { SentFile } from '../text/sent-file.js'
import { Chunks } from './body/bytes.js'
import { findType } from './body/file-types.js'
import { decodePart } from './body/part-text.js'

/** Where the content of one file is kept. */
export interface Store {
  add(block: Buffer): void
  end(lastBlock: Buffer): void
  /** Lets go of what was added. */
  drop(): void
  /** What a File is made of. */
  sources(): (Buffer | Blob)[]
  bytes(): Buffer
}

const BLOCK_SIZE = 256 * 1024

export class MemoryStore implements Store {
  #blocks: (Buffer | Blob)[] = []

  /** A File copies a Buffer but shares a Blob. So what is sure to become a File is kept as Blobs, and held only once. */
  constructor(readonly isForFile: boolean) {}

  add(block: Buffer): void {
    this.#blocks.push(this.isForFile ? new Blob([block]) : block)
  }

  end(lastBlock: Buffer): void {
    // A view would hold on to the whole chunk that it came in.
    this.#blocks.push(Buffer.from(lastBlock))
  }

  drop(): void {
    this.#blocks = []
  }

  sources(): (Buffer | Blob)[] {
    return this.#blocks
  }

  bytes(): Buffer {
    if (this.#blocks.length !== 1) this.#blocks = [Buffer.concat(this.#blocks as Buffer[])]
    return this.#blocks[0] as Buffer
  }
}

/** A file part. Past `mostBytes` it is only counted, as its field's rules are sure to refuse it. */
export class Upload extends SentFile {
  size = 0
  #found: FoundType | undefined
  readonly #chunks = new Chunks()
  readonly #store: Store
  readonly #mostBytes: number

  constructor(
    readonly name: string,
    readonly type: string,
    /** The label in the part's Content-Type, for a file that holds a field's JSON. */
    readonly charset: string | undefined,
    store: Store,
    mostBytes = Infinity,
  ) {
    super()
    this.#store = store
    this.#mostBytes = mostBytes
  }

  get isKept(): boolean {
    return this.size <= this.#mostBytes
  }

  write(bytes: Buffer): void {
    const wasKept = this.isKept
    this.size += bytes.length
    if (this.isKept) {
      this.#chunks.add(bytes)
      if (this.#chunks.size >= BLOCK_SIZE) this.#store.add(this.#chunks.take())
    } else if (wasKept) {
      this.#chunks.take()
      this.#store.drop()
    }
  }

  end(): void {
    if (this.isKept) this.#store.end(this.#chunks.take())
  }

  get bytes(): Buffer {
    return this.#store.bytes()
  }

  text(): string {
    return decodePart(this.bytes, this.charset).replace(/^\ufeff/, '')
  }

  /** Once the file is whole. Without it, `mimetype` refuses the file. */
  async findType(): Promise<void> {
    if (!this.isKept) return
    const sources = this.#store.sources()
    this.#found = await findType(sources.length === 1 ? (sources[0] as Buffer | Blob) : new Blob(sources), this.type)
  }

  toFile(isTypeChecked = false): File {
    const type = (isTypeChecked && this.#found?.type) || this.type
    const file = new File(this.#store.sources(), this.name, { type })
    foundTypes.set(file, this.isKept ? this.#found : 'not kept')
    return this.isKept ? file : Object.defineProperty(file, 'size', { value: this.size })
  }
}
