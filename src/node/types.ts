// A program that imports the main entry holds Node's own classes.
import type { Blob, File } from 'node:buffer'
import type { Readable } from 'node:stream'
import type { ReadableStream } from 'node:stream/web'

declare module '../types/host-types.js' {
  interface HostTypes {
    bytes: Buffer
    file: File
    stream: Readable
    otherFiles: Blob | globalThis.Blob | ReadableStream | globalThis.ReadableStream
  }
}
