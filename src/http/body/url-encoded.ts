import { mostNames } from '../../codec/capacity.js'
import { BodyError } from '../../text/body-error.js'
import { addText, emptyTexts, type Texts } from '../../text/texts.js'
import { eachPair } from '../parameters/percent.js'
import { hasUtf8Mark, pieceReader } from './charset.js'

/** The fields of a URL-encoded form. The escapes stand for bytes, so the encoding applies after them. */
export function parseUrlEncoded(bytes: Buffer, encoding: string | undefined): Texts {
  // A form has no other syntax to break: in UTF-16, each of its names would pass for an unknown one.
  if (bytes.includes(0)) throw new BodyError(400, 'must be a URL-encoded form, with %00 for a zero byte')
  const texts = emptyTexts()
  let names = 0
  eachPair(hasUtf8Mark(bytes) ? bytes.subarray(3) : bytes, pieceReader(encoding), (name, value) => {
    if (addText(texts, name, value) && ++names > mostNames(bytes.length)) {
      throw new BodyError(413, `must not have more than ${mostNames(bytes.length)} different names`)
    }
  })
  return texts
}
