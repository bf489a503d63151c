// An uploaded file, and the two places that keep its content: memory, and a request's temporary files.
import { Blob, File } from 'node:buffer'
import fs from 'node:fs'
import type { FileHandle } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { foundTypes, type FoundType } from '../../rules/core/files.js'
import { BodyError, SentFile, cutOff } from '../../text/texts.js'
import { Chunks } from './bytes.js'
import { decodePart } from './charset.js'
import { findType } from './file-types.js'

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

/** Its work on the disk runs in order, one step at a time, so at most one file is open. */
export class Spool {
  /** Why the files are not whole. */
  failure: Error | undefined
  #queue: Promise<void> = Promise.resolve()
  #waiting = 0
  #folder: string | undefined
  #files = 0
  #open: { readonly path: string; readonly handle: FileHandle } | undefined
  #isRemoved = false

  get isBusy(): boolean {
    return this.#waiting > 0
  }

  /** Waits for the steps so far. It never rejects. */
  settled(): Promise<void> {
    return this.#queue
  }

  store(): Store {
    let path: string | undefined
    let blob: Blob | undefined
    let size = 0
    const add = (block: Buffer): void => {
      if (block.length === 0) return
      size += block.length
      this.#enqueue(async () => {
        const open = this.#open ?? (await this.#create())
        path = open.path
        // Unlike `write`, this goes on after a short write.
        await open.handle.appendFile(block)
      })
    }
    return {
      add,
      end: (lastBlock): void => {
        add(lastBlock)
        this.#enqueue(async () => {
          await this.#close()
          blob = path === undefined ? undefined : ((await fs.openAsBlob(path)) as Blob)
          // Some versions of Node count a Blob's bytes in 32 bits.
          if (blob && blob.size !== size) throw new BodyError(413, 'has a file of 4 GiB or more, which is too large')
        })
      },
      drop: (): void =>
        this.#enqueue(async () => {
          await this.#close()
          if (path !== undefined) await fs.promises.rm(path)
        }),
      sources: () => (blob ? [blob] : []),
      bytes: () => (path === undefined ? Buffer.alloc(0) : fs.readFileSync(path)),
    }
  }

  /** Deletes all files, after the step that is under way. Nothing more is written. */
  remove(): Promise<void> {
    this.#isRemoved = true
    const removal = this.#queue.then(() => this.#delete())
    this.#queue = removal.catch(() => {})
    return removal
  }

  #enqueue(step: () => Promise<void>): void {
    this.#waiting++
    this.#queue = this.#queue.then(async () => {
      try {
        if (this.#isRemoved) this.failure ??= cutOff()
        if (!this.failure) await step()
      } catch (cause) {
        // The message may reach the client, so the path stays in the cause.
        this.failure =
          cause instanceof BodyError ? cause : new Error('an upload could not be written to the disk', { cause })
        // A full disk needs its room back now. If this fails, `remove` tries again and tells.
        await this.#delete().catch(() => {})
      }
      this.#waiting--
    })
  }

  async #create(): Promise<{ readonly path: string; readonly handle: FileHandle }> {
    // mkdtemp gives the folder the mode 0700.
    this.#folder ??= await fs.promises.mkdtemp(join(tmpdir(), 'fastify-struct-tags-'))
    const path = join(this.#folder, String(this.#files++))
    return (this.#open = { path, handle: await fs.promises.open(path, 'ax', 0o600) })
  }

  async #close(): Promise<void> {
    const open = this.#open
    this.#open = undefined
    await open?.handle.close()
  }

  async #delete(): Promise<void> {
    await this.#close().catch(() => {})
    if (this.#folder !== undefined) await fs.promises.rm(this.#folder, { recursive: true, force: true, maxRetries: 3 })
    this.#folder = undefined
  }
}
