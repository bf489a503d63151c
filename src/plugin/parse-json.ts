import type { FastifyInstance, FastifyRequest } from 'fastify'
import { BodyError } from '../http/body/body-error.js'

const CODE = 'FST_ERR_CTP_INVALID_JSON_BODY'

/** Parses JSON as the app's settings on prototype poisoning have it. Throws a BodyError. */
export function jsonParser(app: FastifyInstance): (text: string, request: FastifyRequest) => unknown {
  const { onProtoPoisoning = 'error', onConstructorPoisoning = 'error' } = app.initialConfig
  const parseGuarded = app.getDefaultJsonParser(onProtoPoisoning, onConstructorPoisoning)

  return (text, request) => {
    // `__proto__` and `constructor.prototype` both hold this word, unless it is escaped. Fastify's own search takes far longer.
    if (!text.includes('proto') && !text.includes('\\u00')) return parse(text)

    let value: unknown
    parseGuarded(request, text, (_error, guarded) => {
      value = guarded
    })
    if (value !== undefined) return value
    parse(text)
    throw new BodyError(400, 'must not have a key named __proto__, or constructor.prototype', CODE)
  }
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch (error) {
    // Where, and never what: the parser's own message quotes the text.
    const position = /JSON at position (\d+)/.exec((error as Error).message)?.[1]
    throw new BodyError(
      400,
      `must be valid JSON${position === undefined ? '' : `, and stops being so at position ${position}`}`,
      CODE,
    )
  }
}
