// What the headers of one part of a multipart body say about it.
import { unreadable } from '../../types/scalar.js'
import { mediaTypeOf, type ReadLabelled } from './charset.js'

export interface PartHeaders {
  readonly name: string
  /** A symbol for one that cannot be read. */
  readonly filename: string | symbol | undefined
  readonly type: string
  readonly charset: string | undefined
}

const MOST_HEADERS = 2000
const REPLACEMENT = '\ufffd'
const GARBLED = unreadable('is not valid UTF-8; send the part and its file name in UTF-8')

/** A quote that is never closed runs to the end, so that no text is searched twice. */
const PARAMETER = /;([^;=]*)=[ \t]*(?:"((?:[^"\\]|\\[^]?)*)[^;]*|([^;]*))/g

/** Any other backslash stays, as some clients send a Windows path without escaping it. */
const unquote = (text: string): string => (text.includes('\\') ? text.replace(/\\(["\\])/g, '$1') : text)

function parametersOf(header: string): Map<string, string> {
  const parameters = new Map<string, string>()
  PARAMETER.lastIndex = 0
  for (let match; (match = PARAMETER.exec(header));) {
    const [, key = '', quoted, bare = ''] = match
    parameters.set(key.trim().toLowerCase(), quoted === undefined ? bare.replace(/[ \t]/g, '') : unquote(quoted))
  }
  return parameters
}

const utf8Of = (raw: string): string => (/[\x80-\xff]/.test(raw) ? Buffer.from(raw, 'latin1').toString() : raw)

/** A parameter's text, with U+FFFD for bad bytes. `key*=charset'language'escaped` outranks `key=`, its stand-in. */
function textOf(parameters: ReadonlyMap<string, string>, key: string, read: ReadLabelled): string | undefined {
  const [plain, extended] = [parameters.get(key), parameters.get(`${key}*`)]
  if (extended === undefined) return plain && utf8Of(plain)
  const [, label, escaped = ''] = /^(?:([^']*)'[^']*')?([^]*)/.exec(extended) ?? []
  const raw = escaped.replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)))
  const text = read(Buffer.from(raw, 'latin1'), label)
  return typeof text === 'string' ? text : utf8Of(raw)
}

/** Browsers write these three in names, and leave every other percent sign alone. */
function unescapeName(name: string): string {
  return name.includes('%') ? name.replace(/%(?:22|0D|0A)/g, (escape) => decodeURIComponent(escape)) : name
}

function fileNameOf(path: string, disposition: string): string | symbol {
  const name = path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1)
  if (name.includes(REPLACEMENT) && !/\xef\xbf\xbd|%ef%bf%bd/i.test(disposition)) return GARBLED
  return name === '.' || name === '..' ? '' : unescapeName(name)
}

/** The first value of each header by its lower-case name, up to a line that is no header. */
function headersIn(text: string): Map<string, string> {
  const headers = new Map<string, string>()
  // A line that starts with white space goes on from the one before.
  for (const line of text.replace(/(?!^)\r\n(?=[ \t])/g, '').split('\r\n', MOST_HEADERS)) {
    if (line === '') continue
    const colon = line.indexOf(':')
    if (colon < 1 || /[\r\n]/.test(line)) break
    const name = line.slice(0, colon).toLowerCase()
    if (!headers.has(name)) headers.set(name, line.slice(colon + 1))
  }
  return headers
}

/** Each character of `text` stands for one byte. Undefined for a part that is no field of a form. */
export function readPartHeaders(text: string, read: ReadLabelled): PartHeaders | undefined {
  const headers = headersIn(text)
  const [disposition, contentType] = [headers.get('content-disposition') ?? '', headers.get('content-type') ?? '']
  if (mediaTypeOf(disposition) !== 'form-data') return undefined
  const parameters = parametersOf(disposition)
  const [name, path] = [textOf(parameters, 'name', read) ?? '', textOf(parameters, 'filename', read)]
  if (/[\r\n]/.test(name + (path ?? ''))) return undefined
  return {
    name: unescapeName(name),
    filename: path && fileNameOf(path, disposition),
    type: mediaTypeOf(contentType) || 'text/plain',
    charset: contentType.includes(';') ? parametersOf(contentType).get('charset') : undefined,
  }
}
