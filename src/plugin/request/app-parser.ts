// Finds and runs the content-type parser that an app has added itself.
import type { FastifyInstance, FastifyRequest } from 'fastify'
import { FORM_TYPE, JSON_TYPE } from '../../http/body/body-format.js'
import { peek, type Payload } from '../../http/body/bytes.js'
import { mediaTypeOf } from '../../http/body/charset.js'
import type { FastifyInternals, Parser, ParserDone, ParserTable } from '../fastify-internals.js'

/** The form parser of the scope in which @fastify/formbody was registered. */
export function formbodyParser(scope: FastifyInstance, internals: FastifyInternals): Parser | undefined {
  if (!('hasPlugin' in scope) || !scope.hasPlugin('@fastify/formbody')) return undefined
  const outer = formbodyParser(Object.getPrototypeOf(scope), internals)
  return outer ?? internals.read(scope, 'contentTypeParser').getParser(FORM_TYPE)
}

/** The parser of @fastify/multipart only marks the request, for hooks that would wait for a stream that is read here. */
export function unmarkMultipart(request: FastifyRequest & { isMultipart?: () => boolean }): void {
  if (request.isMultipart?.()) request.isMultipart = () => false
}

/** Undefined for the two parsers that Fastify brings. */
export function ownParser(table: ParserTable, contentType: string, scope: FastifyInstance): Parser | undefined {
  // Early versions of Fastify find no parser for `Application/JSON`, which must not get a body past the app's.
  const parser = table.getParser(contentType) ?? table.getParser(mediaTypeOf(contentType))
  const isFastifys = (type: string): boolean =>
    scope.hasContentTypeParser(type) && table.getParser(type) === parser && !table.existingParser(type)
  return isFastifys(JSON_TYPE) || isFastifys('text/plain') ? undefined : parser
}

/** A parser may call back, return a promise, or throw. */
export function callParser(parser: Parser, request: FastifyRequest, body: unknown, done: ParserDone): void {
  let isAnswered = false
  const answer: ParserDone = (error, result) => {
    if (isAnswered) return
    isAnswered = true
    done(error, result)
  }
  try {
    const returned = parser.fn(request, body as never, answer) as PromiseLike<unknown> | undefined
    if (typeof returned?.then === 'function') returned.then((result) => answer(null, result), answer)
  } catch (error) {
    if (isAnswered) throw error
    answer(error as Error)
  }
}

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
