import { distance } from 'fastest-levenshtein'
import { TagError, joinMistakes } from '../descriptor/tag-error.js'
import { unknownName } from '../util/suggest.js'

/** Two letters are too many in a short name: `cors` is no slip for `docs`. */
const isSlip = (key: string, name: string): boolean =>
  distance(key.toLowerCase(), name.toLowerCase()) <= (name.length < 8 ? 1 : 2)

/** An unknown option may be another plugin's, as @fastify/autoload hands all of them the same. One that is nearly ours is not. */
export function refuseSlips(options: object, known: object): void {
  const mistakes = Object.keys(options).flatMap((key) => {
    const meant = key in known ? [] : Object.keys(known).filter((name) => isSlip(key, name))
    return meant.length > 0 ? new TagError({ reason: `fastify-struct-tags: ${unknownName('option', key, meant)}` }) : []
  })
  if (mistakes.length > 0) throw joinMistakes(mistakes, undefined)
}
