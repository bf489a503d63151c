// The content-type parser of a DTO route. A parser that the app has for the type runs first.
import { isUtf8 } from 'node:buffer'
import { Readable } from 'node:stream'
import type { FastifyReply, FastifyRequest } from 'fastify'
import {
  FORM_TYPE,
  JSON_TYPE,
  MULTIPART_TYPE,
  matchMediaType,
  type Body,
  type BodyFormat,
} from '../http/body/body-format.js'
import { Chunks, eachChunk, limited, peek, type Payload } from '../http/body/bytes.js'
import { declaredEncoding, decodeDocument, mediaTypeOf } from '../http/body/charset.js'
import { MultipartReader } from '../http/body/multipart.js'
import { parseUrlEncoded } from '../http/body/url-encoded.js'
import { parseXml } from '../http/body/xml.js'
import { BodyError, compressed, cutOff, mustBeOneOf, tooLarge, wrongLength } from '../text/body-error.js'
import { emptyTexts } from '../text/texts.js'
import { limitFor, readTypes, type ParserContext } from './accepted-bodies.js'
import { callParser, ownParser, unmarkMultipart } from './app-parser.js'
import type { App } from './app.js'
import { bodyRefusal } from './body-refusal.js'
import { onceAnswered } from './connection.js'
import { verdictOnEmpty, verdictOnStream } from './empty-body.js'
import type { Parser, ParserDone } from './fastify-internals.js'
import { DEFAULT_MAX_PARTS } from './options.js'
import type { RouteState } from './route-state.js'

/** One body on its way in. */
interface Reading {
  readonly request: FastifyRequest
  readonly reply: FastifyReply
  readonly contentType: string
  /** Undefined for a media type that the route does not list. */
  readonly format: BodyFormat | undefined
  readonly limit: number
  /** No hook has put a stream of its own in the request's place. */
  readonly isAsSent: boolean
  readonly done: ParserDone
}

/** As bytes or text, a body of these types is not what a route that lists others asked for. */
const NEVER_UNLISTED = ['', 'text/plain', JSON_TYPE, FORM_TYPE, MULTIPART_TYPE]

/** The likely cause when a body that nothing has decompressed cannot be parsed. */
function stillCompressed({ request, isAsSent }: Reading): BodyError | undefined {
  const [coding] = /\b(?:gzip|deflate|br|zstd)\b/i.exec(request.headers['content-encoding'] ?? '') ?? []
  return coding && isAsSent ? compressed(coding.toLowerCase()) : undefined
}

/** The handler reads such a body as it arrives. */
const isHandedOver = (format: BodyFormat | undefined): boolean =>
  format?.reading === 'stream' || format?.reading === 'lines'

const notUtf8 = ({ contentType }: Reading): BodyError | undefined =>
  /;\s*charset\s*=\s*(?!["\s]*(?:utf-?8|us-ascii)\b)/i.test(contentType)
    ? new BodyError(415, 'must be sent in UTF-8')
    : undefined

/** A form has no syntax that compressed bytes would break: they would pass for unknown names. */
const isBinary = (bytes: Buffer): boolean => !isUtf8(bytes) || bytes.some((byte) => byte < 0x09)

export function bodyParser(body: Body, context: ParserContext, app: App): RouteState['parserFor'] {
  const { scope, parsers } = context
  const explain = (error: Error, { reply }: Reading): Error => bodyRefusal(error, reply, app)
  const fail = (error: Error, reading: Reading): void => reading.done(explain(error, reading))
  const failToParse = (error: Error, reading: Reading): void =>
    fail((error instanceof BodyError && stillCompressed(reading)) || error, reading)

  const unlisted = (): BodyError => mustBeOneOf(readTypes(body, parsers))

  /** A browser sends an empty form when its only checkbox is not ticked. */
  const whenEmpty = ({ format }: Reading): unknown =>
    !body.required ? undefined : format?.reading === 'lines' ? [] : format?.form && emptyTexts()

  function parse(bytes: Buffer, reading: Reading): void {
    const { format, contentType, done } = reading
    if (bytes.length === 0) return done(null, whenEmpty(reading))
    let value: unknown
    try {
      switch (format?.reading) {
        case 'json':
          value = app.parseJson(decodeDocument(bytes, declaredEncoding(contentType)))
          break
        case 'xml':
          value = parseXml(bytes, contentType, app.limits.maxDepth)
          break
        case 'form':
          if (stillCompressed(reading) && isBinary(bytes)) return fail(stillCompressed(reading) as Error, reading)
          value = parseUrlEncoded(bytes, declaredEncoding(contentType))
          break
        case 'multipart':
          return readMultipart(bytes, reading)
        case 'bytes':
          value = Buffer.from(bytes)
          break
        case 'lines':
        case 'stream':
          value = Readable.from(bytes, { objectMode: false })
          break
        default:
          throw unlisted()
      }
    } catch (error) {
      return failToParse(error as Error, reading)
    }
    done(null, value)
  }

  function readChunks(
    payload: Payload,
    reading: Reading,
    take: (bytes: Buffer) => void,
    then: (error?: Error) => void,
  ): void {
    const announced = Number(reading.request.headers['content-length'])
    if (announced > reading.limit) return then(tooLarge(reading.limit))
    eachChunk(payload, reading.limit, take, (error, size) => {
      // A hook's stream tells how much was sent only by `receivedEncodedLength`.
      const sent = reading.isAsSent ? size : payload.receivedEncodedLength || announced
      then(error ?? (Number.isNaN(announced) || sent === announced ? undefined : wrongLength()))
    })
  }

  function readWhole(payload: Payload, reading: Reading, then: (bytes: Buffer, reading: Reading) => void): void {
    const chunks = new Chunks()
    readChunks(
      payload,
      reading,
      (bytes) => chunks.add(bytes),
      (error) => (error ? fail(error, reading) : then(chunks.take(), reading)),
    )
  }

  function readMultipart(source: Payload | Buffer, reading: Reading): void {
    const { format, contentType, reply, done } = reading
    const spool = body.spools ? app.spools.open(reply) : undefined
    const maxParts = app.options.maxParts ?? DEFAULT_MAX_PARTS
    const reader = new MultipartReader({
      contentType,
      maxParts,
      fileUnder: (name) => format?.form?.fileUnder(name),
      spool,
    })

    function finish(error?: Error): void {
      // A failing disk is to be logged, also when the client has left since.
      if (spool?.failure && !(spool.failure instanceof BodyError)) return done(spool.failure)
      if (error) return fail(error, reading)
      reader.end().then(
        (parts) => done(null, Object.keys(parts).length > 0 ? parts : whenEmpty(reading)),
        (cause: Error) => (cause instanceof BodyError ? failToParse(cause, reading) : done(cause)),
      )
    }

    if (Buffer.isBuffer(source)) {
      reader.write(source)
      return finish()
    }
    const take = (bytes: Buffer): void => {
      reader.write(bytes)
      if (!spool?.isBusy) return
      source.pause()
      void spool.settled().then(() => source.resume())
    }
    readChunks(source, reading, take, finish)
  }

  function read(payload: Payload, reading: Reading): void {
    const { format, request, reply, limit, done } = reading
    if (format?.reading === 'multipart') return readMultipart(payload, reading)
    if (format && !isHandedOver(format) && format.reading !== 'other') return readWhole(payload, reading, parse)

    const length = request.headers['content-length']
    const handOver = (error: Error | undefined, isEmpty: boolean): void => {
      if (error) return fail(error, reading)
      if (isEmpty) return done(null, whenEmpty(reading))
      if (!isHandedOver(format)) return fail(unlisted(), reading)
      const unreadable = format?.reading === 'lines' && (stillCompressed(reading) ?? notUtf8(reading))
      if (unreadable) return fail(unreadable, reading)
      if (Number(length) > limit) return fail(tooLarge(limit), reading)
      const stream = limited(payload, request.raw, limit, (cause) => explain(cause, reading))
      onceAnswered(reply, () => stream.readableFlowing === null && stream.destroy())
      done(null, stream)
    }
    return length === undefined ? peek(payload, handOver) : handOver(undefined, length === '0')
  }

  async function* untilCut(items: Readable, reading: Reading): AsyncGenerator<unknown> {
    yield* items
    if (reading.request.raw.aborted) throw explain(cutOff(), reading)
  }

  /** What the app's parser makes of the body is checked. What it leaves unparsed is read as without it. */
  function readAfter(parser: Parser, source: Payload | Buffer, reading: Reading): void {
    const { format, request, contentType, done } = reading
    const bytes = Buffer.isBuffer(source) ? source : undefined
    const given = bytes ? (parser.asString ? bytes.toString() : Buffer.from(bytes)) : source
    const isEmpty = bytes ? bytes.length === 0 : request.headers['content-length'] === '0'
    const isRaw = format?.reading === 'bytes' || isHandedOver(format)
    const isOurs = format ? format.reading !== 'other' : NEVER_UNLISTED.includes(mediaTypeOf(contentType))

    callParser(parser, request, given, (error, result) => {
      if (result === undefined) unmarkMultipart(request)
      if (error && !bytes && !isEmpty) return verdictOnStream(error, source as Payload, done)
      if (error) return done(isEmpty ? verdictOnEmpty(error) : error)
      if (isEmpty) {
        return done(
          null,
          body.required && !isRaw && result !== given && result !== undefined ? result : whenEmpty(reading),
        )
      }
      if (!isOurs) return done(null, result)
      if (bytes && (result === given || result === undefined)) return parse(bytes, reading)
      if (Buffer.isBuffer(result)) return parse(result, reading)
      if (bytes && isRaw) return parse(bytes, reading)
      if (result instanceof Readable && result.readableObjectMode && format?.reading === 'lines') {
        return done(null, Readable.from(untilCut(result, reading)))
      }
      if (result instanceof Readable) return read(result, reading)
      return result === undefined && !(source as Payload).readableDidRead
        ? read(source as Payload, reading)
        : done(null, result)
    })
  }

  return (request, reply, parsedType) => {
    const contentType = request.headers['content-type'] ?? ''
    if (body.plainTypes.length > 0 && body.plainTypes.includes(mediaTypeOf(contentType))) return undefined
    const format = matchMediaType(body.formats, contentType)
    const theirs =
      format?.reading === 'other'
        ? parsers.getParser(parsedType)
        : format || body.formats[0]?.layout !== 'form'
          ? ownParser(parsers, parsedType, scope)
          : undefined

    const fn = (_request: FastifyRequest, payload: Payload, answer: ParserDone): void => {
      // HTTP/2 ends the body of a client that has left as if it were whole.
      const done: ParserDone = (error, value) =>
        answer(error ?? (request.raw.aborted ? bodyRefusal(cutOff(), reply, app) : null), value)
      if (request.raw.aborted) return done()
      const limit = limitFor(format, theirs, context)
      const reading: Reading = { request, reply, contentType, format, limit, isAsSent: payload === request.raw, done }
      if (!theirs) read(payload, reading)
      else if (theirs.asString || theirs.asBuffer) readWhole(payload, reading, (all) => readAfter(theirs, all, reading))
      else readAfter(theirs, payload, reading)
    }
    return { fn }
  }
}
