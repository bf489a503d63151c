import { isStream } from '../../model/type.js'
import { wordsParam } from '../params.js'
import { family, type Check, type Site } from '../rule.js'

const MEDIA_TYPE = /^[a-z\d][\w!#$&^.+-]*\/(?:\*|[a-z\d][\w!#$&^.+-]*)$/
const FAMILIES = [
  'application',
  'audio',
  'chemical',
  'font',
  'haptics',
  'image',
  'message',
  'model',
  'multipart',
  'text',
  'video',
]
/** A browser shows these inline, so a wildcard does not take a client's word for them. */
const SHOWN = ['image/*', 'audio/*', 'video/*']
export const SVG = 'image/svg+xml'

/** Other names that clients send, or that file-type gives. */
const USUAL_NAMES: ReadonlyMap<string, string> = new Map([
  ['image/jpg', 'image/jpeg'],
  ['image/pjpeg', 'image/jpeg'],
  ['image/x-png', 'image/png'],
  ['image/heif', 'image/heic'],
  ['image/x-ms-bmp', 'image/bmp'],
  ['image/vnd.microsoft.icon', 'image/x-icon'],
  ['video/vnd.avi', 'video/x-msvideo'],
  ['video/avi', 'video/x-msvideo'],
  ['video/matroska', 'video/x-matroska'],
  ['audio/mp3', 'audio/mpeg'],
  ['audio/m4a', 'audio/mp4'],
  ['audio/x-m4a', 'audio/mp4'],
  ['audio/wave', 'audio/wav'],
  ['audio/x-wav', 'audio/wav'],
  ['audio/x-flac', 'audio/flac'],
  ['audio/x-aiff', 'audio/aiff'],
  ['audio/x-aac', 'audio/aac'],
  ['audio/mid', 'audio/midi'],
  ['application/x-cfb', 'application/x-ole-storage'],
  ['application/x-elf', 'application/x-executable'],
  ['application/x-msdownload', 'application/vnd.microsoft.portable-executable'],
  ['application/x-sqlite3', 'application/vnd.sqlite3'],
  ['text/rtf', 'application/rtf'],
  ['application/x-zip-compressed', 'application/zip'],
  ['application/x-gzip', 'application/gzip'],
  ['application/x-rar-compressed', 'application/vnd.rar'],
])

export const usualName = (type: string): string => USUAL_NAMES.get(type) ?? type

const familyOf = (type: string): string => type.replace(/\/.*/, '/*')

export interface FoundType {
  readonly type: string
  /** False where only the client says so. */
  readonly isSigned: boolean
}

/**
 * For each uploaded File, the type that was found while the body was read, as rules are synchronous.
 * A file past its `max` was not kept, and is left for that rule to refuse.
 */
export const foundTypes = new WeakMap<object, FoundType | 'not kept' | undefined>()

export const declaredTypeOf = (file: { readonly type: string }): string => file.type.replace(/\s*;.*/, '')

function bindMimetype(param: string, { type }: Site): Check<{ readonly type: string }> {
  if (isStream(type)) throw new Error("a stream's bytes have not arrived; list its types in the route's consumes")
  const mediaTypes = wordsParam(param.toLowerCase())
  const wrong = mediaTypes.length === 0 ? param : mediaTypes.find((each) => !MEDIA_TYPE.test(each))
  if (wrong !== undefined) throw new Error(`"${wrong}" is no media type such as image/png or image/*`)
  const strange = mediaTypes.find((each) => !FAMILIES.includes(each.slice(0, each.indexOf('/'))))
  if (strange) throw new Error(`no file has the type "${strange}"; a type starts with one of ${FAMILIES.join(', ')}`)
  const allowed = new Set(mediaTypes.map(usualName))
  return {
    test(file) {
      // The bytes of a File from elsewhere cannot be read here, so its own type is believed.
      const found = foundTypes.has(file) ? foundTypes.get(file) : { type: declaredTypeOf(file), isSigned: true }
      if (typeof found !== 'object') return found === 'not kept'
      if (allowed.has(usualName(found.type))) return true
      const family = familyOf(found.type)
      return allowed.has(family) && found.type !== SVG && (found.isSigned || !SHOWN.includes(family))
    },
    message: `must be a file of type ${mediaTypes.join(' or ')}`,
    file: { mediaTypes, readsType: true },
  }
}

/** Throws if a field's `mimetype` rules have no type in common, as `mimetype=image/png,mimetype=image/jpeg`. */
export function refuseDisjointTypes(lists: readonly (readonly string[])[]): void {
  const admits = (list: readonly string[], type: string): boolean =>
    list.map(usualName).some((each) => each === type || (type !== SVG && each === familyOf(type)))
  if (lists.length < 2 || lists.flat().some((type) => lists.every((list) => admits(list, usualName(type))))) return
  throw new Error(
    'no file can pass each of its mimetype rules; list the types in one, as in mimetype=image/png image/jpeg',
  )
}

export const fileRules = family([
  { name: 'mimetype', kinds: ['file'], example: 'mimetype=image/png image/jpeg', words: true, bind: bindMimetype },
])
