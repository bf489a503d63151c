// The temporary files of one request.
import type { Blob } from 'node:buffer'
import fs from 'node:fs'
import type { FileHandle } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { BodyError, cutOff } from '../../text/body-error.js'
import type { Store } from '../upload.js'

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
