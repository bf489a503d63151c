import { isStream } from '../../model/type.js'
import { wordsParam } from '../params.js'
import type { Check, Rule, Site } from '../rule.js'

const MEDIA_TYPE = /^[a-z\d][\w!#$&^.+-]*\/(?:\*|[a-z\d][\w!#$&^.+-]*)$/

/** Other names that clients send. */
const USUAL_NAMES: ReadonlyMap<string, string> = new Map([
  ['image/jpg', 'image/jpeg'],
  ['image/pjpeg', 'image/jpeg'],
  ['image/x-png', 'image/png'],
  ['image/heif', 'image/heic'],
  ['image/x-ms-bmp', 'image/bmp'],
  ['image/vnd.microsoft.icon', 'image/x-icon'],
  ['video/avi', 'video/x-msvideo'],
  ['video/matroska', 'video/x-matroska'],
  ['audio/mp3', 'audio/mpeg'],
  ['audio/m4a', 'audio/mp4'],
  ['audio/x-m4a', 'audio/mp4'],
  ['audio/wave', 'audio/wav'],
  ['audio/x-wav', 'audio/wav'],
  ['audio/x-flac', 'audio/flac'],
  ['audio/x-aiff', 'audio/aiff'],
  ['text/rtf', 'application/rtf'],
  ['application/x-zip-compressed', 'application/zip'],
  ['application/x-gzip', 'application/gzip'],
  ['application/x-rar-compressed', 'application/vnd.rar'],
])

export const usualName = (type: string): string => USUAL_NAMES.get(type) ?? type

/** For each uploaded File: its type, by its first bytes. Rules are synchronous, and a File cannot be read that way. */
export const typeFinders = new WeakMap<object, () => string | undefined>()

export const declaredTypeOf = (file: { readonly type: string }): string => file.type.replace(/\s*;.*/, '')

function bindMimetype(param: string, { type }: Site): Check<{ readonly type: string }> {
  if (isStream(type)) throw new Error("a stream's bytes have not arrived; list its types in the route's consumes")
  const mediaTypes = wordsParam(param.toLowerCase())
  const wrong = mediaTypes.length === 0 ? param : mediaTypes.find((each) => !MEDIA_TYPE.test(each))
  if (wrong !== undefined) throw new Error(`"${wrong}" is no media type such as image/png or image/*`)
  const allowed = new Set(mediaTypes.map(usualName))
  return {
    test(file) {
      const find = typeFinders.get(file)
      const found = find ? find() : declaredTypeOf(file)
      return found !== undefined && (allowed.has(usualName(found)) || allowed.has(found.replace(/\/.*/, '/*')))
    },
    message: `must be a file of type ${mediaTypes.join(' or ')}`,
    file: { mediaTypes },
  }
}

export const fileRules: readonly Rule[] = [
  { name: 'mimetype', kinds: ['file'], example: 'mimetype=image/png image/jpeg', words: true, bind: bindMimetype },
]
