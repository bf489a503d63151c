// A DTO route that declares no body accepts an empty one, whatever content type the client has put on it.
import type { FastifyRequest, preParsingHookHandler } from 'fastify'
import { errorCodes } from './error-codes.js'
import { peek, type Payload } from '../http/body/bytes.js'
import { callParser } from './app-parser.js'
import type { Parser, ParserDone, ParserTable } from './fastify-internals.js'
import type { RouteState } from './route-state.js'

/** An empty body is one that was not sent, so only a parser's verdict on the sender holds for it. */
export function verdictOnEmpty(error: Error | null | undefined): Error | null {
  return error && [401, 403].includes((error as { statusCode?: number }).statusCode ?? 0) ? error : null
}

/** The same for a parser that took the stream. Only once it has failed is a body of unknown length looked at. */
export function verdictOnStream(error: Error, payload: Payload, done: (verdict: Error | null) => void): void {
  if (payload.readableDidRead || payload.destroyed || verdictOnEmpty(error)) {
    return done(payload.readableEnded && !payload.readableDidRead ? verdictOnEmpty(error) : error)
  }
  peek(payload, (broken, isEmpty) => done(isEmpty && !broken && !payload.readableDidRead ? null : error))
}

const WELL_FORMED = /^\s*[\w!#$%&'*+.^`|~-]+\/[\w!#$%&'*+.^`|~-]+\s*(?:;|$)/

/** Fastify refuses a content type such as `undefined` before it asks any parser. */
export const dropBrokenType: preParsingHookHandler = (request, _reply, payload, done) => {
  const { headers, raw } = request
  const type = headers['content-type']
  if (type === undefined || WELL_FORMED.test(type) || Number(headers['content-length']) > 0) return done()
  const drop = (error: Error | undefined, isEmpty: boolean): void => {
    if (isEmpty && !error) {
      const added = headers === raw.headers ? {} : headers
      request.headers = { ...added, 'content-type': undefined, 'transfer-encoding': undefined }
    }
    done()
  }
  return headers['content-length'] === '0' ? drop(undefined, true) : peek(payload, drop)
}

const NO_PARSER: Parser = {
  fn: (_request, payload: Payload, done) =>
    peek(payload, (error, isEmpty) =>
      done(error ?? (isEmpty ? null : new (errorCodes().FST_ERR_CTP_INVALID_MEDIA_TYPE)())),
    ),
}

/** The scope's parser still runs, as it may check a signature. */
export function emptyBodyParser(parsers: ParserTable): RouteState['parserFor'] {
  return (request, _reply, contentType) => {
    if (Number(request.headers['content-length']) > 0) return undefined
    const parser = parsers.getParser(contentType)
    if (!parser) return NO_PARSER
    const fn = (_request: FastifyRequest, body: string | Buffer | Payload, done: ParserDone): void => {
      callParser(parser, request, body, (error, result) => {
        if (!error) done(null, result)
        else if ('pipe' in Object(body)) verdictOnStream(error, body as Payload, done)
        else done((body as string).length === 0 ? verdictOnEmpty(error) : error)
      })
    }
    return { ...parser, fn }
  }
}
