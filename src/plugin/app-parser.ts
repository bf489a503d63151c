// Finds and runs the content-type parser that an app has added itself.
import type { FastifyInstance, FastifyRequest } from 'fastify'
import { FORM_TYPE } from '../http/body/body-format.js'
import { mediaTypeOf } from '../http/body/charset.js'
import type { Parser, ParserDone, ParserTable } from './fastify-internals.js'

const PROBE = { text: 'a=1&b=2&b=c+d%21', fields: '{"a":"1","b":["2","c d!"]}' }

/**
 * @fastify/formbody only parses, and loses the charset, so a DTO route reads the form itself. Its parser is known by
 * what it does, as a minifier changes names: with no request to look at, it gives a form's fields at once.
 */
function isFormbody(parser: Parser, table: ParserTable, scope: FastifyInstance): boolean {
  if (!scope.hasPlugin('@fastify/formbody') || !parser.asBuffer || table.getParser(FORM_TYPE) !== parser) return false
  let fields: unknown
  callParser(parser, undefined as never, Buffer.from(PROBE.text), (_error, result) => (fields = result))
  return JSON.stringify(fields) === PROBE.fields
}

const verdicts = new WeakMap<Parser, boolean>()

function isOwn(parser: Parser, table: ParserTable, scope: FastifyInstance): boolean {
  const isFastifys = (type: string): boolean =>
    scope.hasContentTypeParser(type) && table.getParser(type) === parser && !table.existingParser(type)
  return !isFastifys('application/json') && !isFastifys('text/plain') && !isFormbody(parser, table, scope)
}

/** The parser of @fastify/multipart only marks the request, for hooks that would wait for a stream that is read here. */
export function unmarkMultipart(request: FastifyRequest & { isMultipart?: () => boolean }): void {
  if (request.isMultipart?.()) request.isMultipart = () => false
}

export function ownParser(table: ParserTable, contentType: string, scope: FastifyInstance): Parser | undefined {
  // Early versions of Fastify find no parser for `Application/JSON`, which must not get a body past the app's.
  const parser = table.getParser(contentType) ?? table.getParser(mediaTypeOf(contentType))
  if (!parser) return undefined
  if (!verdicts.has(parser)) verdicts.set(parser, isOwn(parser, table, scope))
  return verdicts.get(parser) ? parser : undefined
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
