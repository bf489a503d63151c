// What the core gets in Node: Buffers, process warnings, and all the tables.
import { fileURLToPath } from 'node:url'
import { markAsUntransferable } from 'node:worker_threads'
import { distance } from 'fastest-levenshtein'
import '../tables/install.js'
import { formatRegistry } from '../typebox/checker.js'
import { WARNING_NAME, host, type Host } from '../util/host.js'

/** Empty Buffers share this, which halves their size. It has no byte to change, and a transfer cannot detach it. */
const NO_BYTES = new ArrayBuffer(0)
markAsUntransferable(NO_BYTES)

const inNode: Host = {
  warn: (message) => process.emitWarning(message, WARNING_NAME),
  fileOf: (url) => (url.startsWith('file:///') ? fileURLToPath(url) : url),
  bytesName: 'a Buffer',
  isOwnBytes: (value) => Buffer.isBuffer(value),
  emptyBytes: () => Buffer.from(NO_BYTES),
  fromBase64: (text) => Buffer.from(text, 'base64'),
  toBase64: (bytes) => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength).toString('base64'),
  asciiReader({ buffer }) {
    const bytes = Buffer.from(buffer)
    return (length) => bytes.toString('latin1', 0, length)
  },
  editDistance: distance,
  byteLength: (text) => Buffer.byteLength(text),
}
Object.assign(host, inNode)

// The build leaves this path out of the bundle, so it is the TypeBox that the app gets from `require`.
// eslint-disable-next-line @typescript-eslint/no-require-imports -- its 250 files load only for a field with a format
formatRegistry.get = (name) => require('@sinclair/typebox/type').FormatRegistry.Get(name)

// Without an export, the build takes a file for CommonJS, and wraps all that it imports in lazy initialisers.
export {}
