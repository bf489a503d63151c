import { nearest, unknownName } from './suggest.js'

/** For what works, but is probably not what was meant. */
export function warn(message: string): void {
  process.emitWarning(message, 'FastifyStructTagsWarning')
}

/** An unknown option may be another plugin's, as @fastify/autoload hands all of them the same. One that is nearly ours is not. */
export function warnOfSlips(options: object, known: object): void {
  for (const key of Object.keys(options)) {
    if (key in known || nearest(key, Object.keys(known)) === undefined) continue
    warn(`fastify-struct-tags: ${unknownName('option', key, Object.keys(known))}`)
  }
}
