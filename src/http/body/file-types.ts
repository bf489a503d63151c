// Tells a file's media type from its first bytes and the type that it was declared to have.
import { usualName } from '../../rules/core/files.js'

/** Enough for every signature. That of tar is the farthest in. */
export const HEAD_LENGTH = 512

/**
 * The formats with a signature, by the library's names for them. Its own media types will not do: it takes any text
 * that starts with G for a film. Where types share a signature, the declared one picks among them, else the first holds.
 */
const FORMATS: ReadonlyMap<string, readonly string[]> = new Map(
  Object.entries({
    png: 'image/png image/apng',
    jpg: 'image/jpeg',
    gif: 'image/gif',
    webp: 'image/webp',
    avif: 'image/avif',
    heif: 'image/heic image/avif',
    bmp: 'image/bmp',
    ico: 'image/x-icon',
    tif: 'image/tiff',
    tiff: 'image/tiff',
    psd: 'image/vnd.adobe.photoshop',
    mp4: 'video/mp4 audio/mp4 video/x-m4v video/quicktime',
    '3gp': 'video/3gpp audio/3gpp',
    mov: 'video/quicktime',
    webm: 'video/webm audio/webm video/x-matroska audio/x-matroska',
    avi: 'video/x-msvideo',
    ogv: 'video/ogg',
    ogm: 'video/ogg',
    ogg: 'audio/ogg application/ogg',
    oga: 'audio/ogg application/ogg',
    spx: 'audio/ogg application/ogg',
    ogx: 'audio/ogg video/ogg audio/opus application/ogg',
    mp3: 'audio/mpeg',
    wav: 'audio/wav',
    flac: 'audio/flac',
    aiff: 'audio/aiff',
    mid: 'audio/midi',
    woff: 'font/woff',
    woff2: 'font/woff2',
    pdf: 'application/pdf',
    rtf: 'application/rtf',
    doc: 'application/x-ole-storage application/msword application/vnd.ms-excel application/vnd.ms-powerpoint application/vnd.ms-outlook',
    zip: 'application/zip application/java-archive application/vnd.android.package-archive',
    gz: 'application/gzip',
    bz2: 'application/x-bzip2',
    tar: 'application/x-tar',
    rar: 'application/vnd.rar',
    '7z': 'application/x-7z-compressed',
    wasm: 'application/wasm',
    sqlite: 'application/vnd.sqlite3',
    exe: 'application/vnd.microsoft.portable-executable',
    ELF: 'application/x-executable',
  }).map(([format, types]) => [format, types.split(' ')]),
)

const SIGNED: ReadonlySet<string> = new Set([...FORMATS.values()].flat())
/** Documents that are zip files. */
const ZIPPED = /^application\/(?:vnd\.(?:openxmlformats-|oasis\.opendocument\.|ms-.*\.macroenabled\.)|.*\+zip$)/
/** A text may start as these do, such as a list of cars with "BMW". */
const LIKE_TEXT = ['bmp', 'mp3', 'mov', 'bz2', 'exe']
/** The library takes these brands of pictures for MP4. */
const BRANDS: Readonly<Record<string, string>> = {
  ftypheix: 'heif',
  ftyphevc: 'heif',
  ftypmsf1: 'heif',
  ftypavis: 'avif',
}
const SVG_START = /^\s*<(?:svg|\?xml|!--|!doctype\s+svg)/i

// eslint-disable-next-line @typescript-eslint/no-require-imports -- only an app that checks a file's type loads it
const signatures = (): typeof import('magic-bytes.js') => require('magic-bytes.js')

function formatOf(head: Uint8Array, isText: boolean): string | undefined {
  const brand = String.fromCharCode(...head.subarray(4, 12))
  if (Object.hasOwn(BRANDS, brand)) return BRANDS[brand]
  return signatures()
    .filetypename(head)
    .find((format) => FORMATS.has(format) && !(isText && LIKE_TEXT.includes(format)))
}

/** Undefined for a file that lacks the signature of its declared type, and has no other. */
export function trueTypeOf(head: Uint8Array, declared: string): string | undefined {
  const [claimed, isText] = [usualName(declared), head.every((byte) => byte >= 0x09)]
  const format = formatOf(head, isText)
  const types = format === undefined ? undefined : FORMATS.get(format)
  if (types) return types.includes(claimed) || (format === 'zip' && ZIPPED.test(claimed)) ? declared : types[0]
  if (claimed === 'image/svg+xml') return SVG_START.test(new TextDecoder().decode(head)) ? declared : undefined
  // Browsers on Windows declare a CSV file so.
  if (claimed === 'application/vnd.ms-excel' && isText) return 'text/csv'
  return SIGNED.has(claimed) || ZIPPED.test(claimed) ? undefined : declared
}
