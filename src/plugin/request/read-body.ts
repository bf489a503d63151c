// The content-type parser of a DTO route. It picks the format, and runs first any parser that the app has for the type.
import { Readable } from 'node:stream'
import type { FastifyInstance } from 'fastify'
import {
  FORM_TYPE,
  JSON_TYPE,
  MULTIPART_TYPE,
  matchMediaType,
  type Body,
  type BodyFormat,
} from '../../http/body/body-format.js'
import type { Payload } from '../../http/body/bytes.js'
import { charsetOf, mediaTypeOf } from '../../http/body/charset.js'
import { compressed, cutOff } from '../../text/body-error.js'
import type { App } from '../app.js'
import type { Parser, ParserTable } from '../fastify-internals.js'
import type { RouteState } from '../route-state.js'
import {
  callParser,
  formbodyParser,
  ownParser,
  unmarkMultipart,
  verdictOnEmpty,
  verdictOnStream,
} from './app-parser.js'
import { FORMATS, unlessEmpty, type Format } from './formats.js'
import { Incoming, type Choice } from './incoming.js'

export interface ParserContext {
  readonly scope: FastifyInstance
  readonly parsers: ParserTable
  readonly routeLimit: number | undefined
}

/** The most bytes that a body may have. */
export function limitFor(
  listed: BodyFormat | undefined,
  parser: Parser | undefined,
  { scope, routeLimit }: ParserContext,
): number {
  return routeLimit ?? (parser?.bodyLimit ?? (scope.initialConfig.bodyLimit as number)) + (listed?.room ?? 0)
}

const formatOf = (listed: BodyFormat | undefined): Format => FORMATS[listed?.reading ?? 'other']

export function bodyParser(body: Body, context: ParserContext, app: App): RouteState['parserFor'] {
  const { scope, parsers } = context

  function choose(contentType: string, parsedType: string): Choice {
    const listed = matchMediaType(body.formats, contentType)
    const found =
      listed?.reading === 'other'
        ? parsers.getParser(parsedType)
        : listed || body.formats[0]?.layout !== 'form'
          ? ownParser(parsers, parsedType, scope)
          : undefined
    const charset = contentType.includes(';') ? charsetOf(contentType) : undefined
    const onlyVetoes = mediaTypeOf(contentType) === FORM_TYPE && found === formbodyParser(scope, app.internals)
    // curl labels any file as a form, which @fastify/formbody would hold in memory.
    const parser = onlyVetoes && listed?.mediaType !== FORM_TYPE ? undefined : found
    const limit = limitFor(listed, parser, context)
    const room = context.routeLimit === undefined ? (listed?.room ?? 0) : 0
    return { contentType, charset, listed, parser, onlyVetoes, limit, room, empty: formatOf(listed).empty }
  }

  // Nearly all requests to a route have the same Content-Type.
  let last: Choice | undefined
  return (request, reply, parsedType) => {
    const contentType = request.headers['content-type'] ?? ''
    if (body.plainTypes.length > 0 && body.plainTypes.includes(mediaTypeOf(contentType))) return undefined
    const choice = last?.contentType === contentType ? last : (last = choose(contentType, parsedType))
    return { fn: (_request, payload: Payload, done) => start(new Incoming(app, body, choice, reply, payload, done)) }
  }
}

function start(incoming: Incoming): void {
  const { parser } = incoming.choice
  if (incoming.isCutOff) incoming.refuse(cutOff())
  else if (!parser) read(incoming)
  else if (parser.asString || parser.asBuffer) incoming.readAll((bytes) => readAfter(parser, incoming, bytes))
  else readAfter(parser, incoming)
}

/** Some clients write a charset in Content-Encoding, which compresses nothing. */
const COMPRESSION = /\b(?:gzip|deflate|br|zstd|compress)\b/i

function read(incoming: Incoming): void {
  const format = formatOf(incoming.choice.listed)
  const encoding = incoming.request.headers['content-encoding']
  const coding = encoding && incoming.isAsSent && !format.isFile && COMPRESSION.exec(encoding)?.[0]
  if (!coding) return format.read(incoming)
  unlessEmpty(() => {
    throw compressed(coding.toLowerCase())
  })(incoming)
}

/** Reads what the app's parser has passed on. Bytes in memory have met the limit already. */
function readInstead(source: Buffer | Payload, isSame: boolean, incoming: Incoming): void {
  if (Buffer.isBuffer(source)) incoming.limit = Infinity
  incoming.payload = Buffer.isBuffer(source) ? Readable.from(source, { objectMode: false }) : source
  incoming.isAsSent &&= isSame
  read(incoming)
}

async function* untilCutOff(items: Readable, incoming: Incoming): AsyncGenerator<unknown> {
  yield* items
  if (incoming.isCutOff) throw incoming.explain(cutOff())
}

/** As bytes or text, a body of these types is not what a route that lists others asked for. */
const NEVER_UNLISTED = ['', 'text/plain', JSON_TYPE, FORM_TYPE, MULTIPART_TYPE]

/** What the app's parser makes of the body is checked. What it leaves unparsed is read as without it. */
function readAfter(parser: Parser, incoming: Incoming, bytes?: Buffer): void {
  const { request, payload, body, choice, done } = incoming
  const { listed } = choice
  const { needsBytes } = formatOf(listed)
  const given = bytes ? (parser.asString ? bytes.toString() : Buffer.from(bytes)) : payload
  const isEmpty = (bytes?.length ?? incoming.length) === 0
  const isOurs = listed ? listed.reading !== 'other' : NEVER_UNLISTED.includes(mediaTypeOf(choice.contentType))

  callParser(parser, request, given, (error, result) => {
    if (result === undefined) unmarkMultipart(request)
    if (error && !bytes && !isEmpty) {
      return verdictOnStream(error, payload, (verdict) => (verdict ? done(verdict) : incoming.accept(undefined)))
    }
    if (error) return isEmpty && !verdictOnEmpty(error) ? incoming.accept(undefined) : done(error)
    const isUnparsed = result === given || result === undefined || (bytes && choice.onlyVetoes)
    if (isEmpty) return isUnparsed || needsBytes || !body.required ? incoming.acceptEmpty() : incoming.accept(result)
    if (!isOurs) return incoming.accept(result)
    if (bytes && isUnparsed) return readInstead(bytes, true, incoming)
    if (Buffer.isBuffer(result)) return readInstead(result, false, incoming)
    if (bytes && needsBytes) return readInstead(bytes, true, incoming)
    if (result instanceof Readable) {
      return result.readableObjectMode && listed?.reading === 'lines'
        ? incoming.accept(Readable.from(untilCutOff(result, incoming)))
        : readInstead(result, result === payload, incoming)
    }
    return result === undefined && !payload.readableDidRead ? read(incoming) : incoming.accept(result)
  })
}
