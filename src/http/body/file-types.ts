// Tells a file's media type from its signature, by file-type, and from the type that it was declared to have.
import type { Blob } from 'node:buffer'
import type * as FileType from 'file-type/core' with { 'resolution-mode': 'import' }
import { SVG, usualName, type FoundType } from '../../rules/core/files.js'

const HEAD_LENGTH = 512

/** Types that share a signature, by the library's name for it. The declared one picks among them, else the first holds. */
const SHARED: ReadonlyMap<string, readonly string[]> = new Map(
  Object.entries({
    'image/apng': 'image/png image/apng',
    'image/heic-sequence': 'image/heic image/heic-sequence',
    'image/heif-sequence': 'image/heic image/heif-sequence',
    'video/mp4': 'video/mp4 audio/mp4 video/x-m4v video/quicktime',
    'video/x-m4v': 'video/mp4 video/x-m4v',
    'video/3gpp': 'video/3gpp audio/3gpp',
    'video/webm': 'video/webm audio/webm',
    'video/x-matroska': 'video/x-matroska audio/x-matroska video/webm audio/webm',
    'video/x-ms-asf': 'video/x-ms-asf video/x-ms-wmv',
    'audio/x-ms-asf': 'audio/x-ms-asf audio/x-ms-wma',
    'audio/ogg': 'audio/ogg audio/opus application/ogg',
    'video/ogg': 'video/ogg application/ogg',
    'application/ogg': 'application/ogg audio/ogg video/ogg',
    'application/xml': 'application/xml text/xml',
    'application/x-ole-storage':
      'application/x-ole-storage application/msword application/vnd.ms-excel application/vnd.ms-powerpoint application/vnd.ms-outlook',
  }).map(([found, types]) => [found, types.split(' ')]),
)

/** A text may begin with the signature of one of these: "BMW" starts like a BMP image. */
const LIKE_TEXT = /^(?:image|audio|video)\/|portable-executable|bzip2/
/** XML needs no `<?xml`, and a calendar may start with a blank line. */
const SIGNATURE_IS_OPTIONAL = /^text\/|\/xml$/
const SVG_START = /^\s*<(?:svg|\?xml|!--|!doctype\s+svg)/i

let loaded: { readonly library: typeof FileType; readonly signed: ReadonlySet<string> } | undefined

function load(): NonNullable<typeof loaded> {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- only an app that checks a file's type loads it
  const library: typeof FileType = require('file-type/core')
  const types = [...library.supportedMimeTypes, ...[...SHARED.values()].flat()].map(nameOf)
  return { library, signed: new Set(types.filter((type) => !SIGNATURE_IS_OPTIONAL.test(type))) }
}

const nameOf = (mime: string): string => usualName(mime.replace(/;.*/, '').toLowerCase())

/** Undefined for a file that lacks the signature of its declared type, and has no other. */
export async function findType(content: Buffer | Blob, declared: string): Promise<FoundType | undefined> {
  const { library, signed } = (loaded ??= load())
  const isBuffer = Buffer.isBuffer(content)
  const head = isBuffer
    ? content.subarray(0, HEAD_LENGTH)
    : new Uint8Array(await content.slice(0, HEAD_LENGTH).arrayBuffer())
  const reading = isBuffer ? library.fileTypeFromBuffer(content) : library.fileTypeFromBlob(content as never)
  // It throws on some damaged files, such as a zip file with a broken entry.
  const result = await reading.catch(() => undefined)
  const [claimed, found] = [usualName(declared), result && nameOf(result.mime)]
  const isText = head.every((byte) => byte >= 0x09)
  const unsigned = { type: declared, isSigned: false }

  if (claimed === SVG && SVG_START.test(new TextDecoder().decode(head))) return unsigned
  // Browsers on Windows declare a CSV file so.
  if (claimed === 'application/vnd.ms-excel' && isText) return { type: 'text/csv', isSigned: false }
  if (found === undefined) return signed.has(claimed) || claimed === SVG ? undefined : unsigned
  if (isText && claimed.startsWith('text/') && LIKE_TEXT.test(found)) return unsigned
  // A format that is built on XML or zip, such as application/gpx+xml.
  if (claimed.endsWith(`+${found.replace('application/', '')}`) && !signed.has(claimed) && claimed !== SVG) {
    return unsigned
  }
  const types = SHARED.get(found) ?? [found]
  return { type: types.includes(claimed) ? declared : (types[0] as string), isSigned: true }
}
