// Runs the content-type parsers that an app has added itself, also on a route that declares no body.
// Fastify tells from the headers whether a request has a body. Here the bytes decide: an empty body of any type is
// one that was not sent, and a body without a type or a length is still read.
import type { FastifyInstance, FastifyRequest, preParsingHookHandler } from 'fastify'
import { FORM_TYPE, JSON_TYPE, mediaTypeOf } from '../../http/body/body-format.js'
import { peek, type Payload } from '../../http/body/bytes.js'
import { isRecord } from '../../util/records.js'
import type { RouteState } from '../app.js'
import {
  errorCodes,
  type FastifyInternals,
  type Parser,
  type ParserDone,
  type ParserTable,
} from '../fastify-internals.js'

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

/** An empty body counts as not sent, so a parser's error on it stands only if it is a 401 or a 403. */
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

function dropType(request: FastifyRequest, transferEncoding: string | undefined): void {
  const { headers, raw } = request
  const added = headers === raw.headers ? {} : headers
  request.headers = { ...added, 'content-type': undefined, 'transfer-encoding': transferEncoding }
}

/**
 * Fastify asks no parser about an HTTP/2 body with neither type nor length, nor about a body whose type is
 * blank, as a browser's is for an unknown file.
 */
export const announceBody: preParsingHookHandler = (request, _reply, _payload, done) => {
  const { headers, raw } = request
  if (!headers['content-type']?.includes('/')) {
    const isUnframed = raw.httpVersionMajor === 2 && headers['content-length'] === undefined
    dropType(request, isUnframed ? 'chunked' : headers['transfer-encoding'])
  }
  done()
}

/** Whether the parsed body is none or `{}`, which many clients send when they have nothing to say. */
export function saysNothing({ body, headers }: FastifyRequest): boolean {
  if (body === undefined || headers['content-length'] === '0') return true
  if (typeof body === 'string' || Buffer.isBuffer(body)) return body.length === 0 && !headers['content-length']
  return isRecord(body) && Object.keys(body).length === 0
}

const WELL_FORMED = /^\s*[\w!#$%&'*+.^`|~-]+\/[\w!#$%&'*+.^`|~-]+\s*(?:;|$)/

/** Fastify refuses a content type such as `undefined` before it asks any parser. */
export const dropBrokenType: preParsingHookHandler = (request, _reply, payload, done) => {
  const { headers } = request
  const type = headers['content-type']
  if (type === undefined || WELL_FORMED.test(type) || Number(headers['content-length']) > 0) return done()
  const drop = (error: Error | undefined, isEmpty: boolean): void => {
    if (isEmpty && !error) dropType(request, undefined)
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

/** For a route that declares no body. The scope's parser still runs, as it may check a signature. */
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
