// Fastify tells from the headers whether a request has a body. Here the bytes decide: an empty body of any type is
// one that was not sent, and a body without a type or a length is still read.
import type { FastifyRequest, preParsingHookHandler } from 'fastify'
import { peek, type Payload } from '../../http/body/bytes.js'
import { isRecord } from '../../util/records.js'
import { errorCodes } from '../error-codes.js'
import type { Parser, ParserDone, ParserTable } from '../fastify-internals.js'
import type { RouteState } from '../route-state.js'
import { callParser, verdictOnEmpty, verdictOnStream } from './app-parser.js'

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
