// The classes of values that differ between Node and a browser. They need neither the DOM's types nor Node's.

/** node/types.ts fills it. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface HostTypes {}

type OfHost<Name, Otherwise> = Name extends keyof HostTypes ? HostTypes[Name] : Otherwise

interface AnyFile {
  readonly name: string
  readonly type: string
  readonly size: number
}

export type Bytes = OfHost<'bytes', Uint8Array>
export type UploadedFile = OfHost<'file', typeof globalThis extends { File: { prototype: infer F } } ? F : AnyFile>
export type ByteStream = OfHost<'stream', AsyncIterable<Uint8Array>>
/** A file as `fetch` takes and gives it. */
export type FetchBlob = typeof globalThis extends { Blob: { prototype: infer B } } ? B : Omit<AnyFile, 'name'>
/** What else a handler may return for a file. */
export type OtherFiles = OfHost<'otherFiles', never>

/** A web ReadableStream. */
export interface WebStream<Item> {
  getReader(): { read(): Promise<{ done: false; value: Item } | { done: true }> }
}
