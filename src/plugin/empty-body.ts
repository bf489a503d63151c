// A DTO route that declares no body accepts an empty one, whatever content type the client has put on it.
import { errorCodes, type FastifyRequest, type preParsingHookHandler } from 'fastify'
import { peek, type Payload } from '../http/body/bytes.js'
import { callParser } from './app-parser.js'
import type { Parser, ParserDone, ParserTable } from './fastify-internals.js'
import type { Seat } from './seat.js'

/** An empty body is one that was not sent, so only a parser's verdict on the sender holds for it. */
export function verdictOnEmpty(error: Error | null | undefined): Error | null {
  return error && [401, 403].includes((error as { statusCode?: number }).statusCode ?? 0) ? error : null
}

function hasNoLength({ headers }: FastifyRequest): boolean {
  return headers['transfer-encoding'] === undefined && (headers['content-length'] ?? '0') === '0'
}

/** Fastify refuses a content type such as `undefined` before it asks any parser. */
export const dropBrokenType: preParsingHookHandler = (request, _reply, _payload, done) => {
  const { headers, raw } = request
  if (headers['content-type']?.includes('/') === false && hasNoLength(request)) {
    request.headers = { ...(headers !== raw.headers && headers), 'content-type': undefined }
  }
  done()
}

const NO_PARSER: Parser = {
  fn: (_request, payload: Payload, done) =>
    peek(payload, (error, isEmpty) =>
      done(error ?? (isEmpty ? null : new errorCodes.FST_ERR_CTP_INVALID_MEDIA_TYPE())),
    ),
}

/** The scope's parser still runs, as it may check a signature. */
export function emptyBodyParser(parsers: ParserTable): Seat['parserFor'] {
  return (request, _reply, contentType) => {
    if (Number(request.headers['content-length']) > 0) return undefined
    const parser = parsers.getParser(contentType)
    if (!parser) return NO_PARSER
    const fn = (_request: FastifyRequest, body: string | Buffer | Payload, done: ParserDone): void => {
      const isEmpty = 'pipe' in Object(body) ? hasNoLength(request) : (body as string).length === 0
      callParser(parser, request, body, (error, result) => done(isEmpty ? verdictOnEmpty(error) : error, result))
    }
    return { ...parser, fn }
  }
}
