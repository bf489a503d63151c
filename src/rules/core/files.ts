import { isStream } from '../../model/type.js'
import { heads, trueTypeOf, usualName } from '../file-types.js'
import { packages } from '../formats/packages.js'
import { wordsParam } from '../params.js'
import type { Check, Rule, Site } from '../rule.js'

const MEDIA_TYPE = /^[a-z\d][\w!#$&^.+-]*\/(?:\*|[a-z\d][\w!#$&^.+-]*)$/

function bindMimetype(param: string, { type }: Site): Check<{ readonly type: string }> {
  if (isStream(type)) throw new Error("a stream's bytes have not arrived; list its types in the route's consumes")
  const mediaTypes = wordsParam(param.toLowerCase())
  const wrong = mediaTypes.length === 0 ? param : mediaTypes.find((each) => !MEDIA_TYPE.test(each))
  if (wrong !== undefined) throw new Error(`"${wrong}" is no media type such as image/png or image/*`)
  const allowed = new Set(mediaTypes.map(usualName))
  // Now, so that no request waits for it.
  packages.signatures()
  return {
    test(file) {
      const [head, declared] = [heads.get(file), file.type.replace(/\s*;.*/, '')]
      const found = head ? trueTypeOf(head, declared) : declared
      return found !== undefined && (allowed.has(usualName(found)) || allowed.has(found.replace(/\/.*/, '/*')))
    },
    message: `must be a file of type ${mediaTypes.join(' or ')}`,
    file: { mediaTypes },
  }
}

export const fileRules: readonly Rule[] = [
  { name: 'mimetype', kinds: ['file'], example: 'mimetype=image/png image/jpeg', words: true, bind: bindMimetype },
]
