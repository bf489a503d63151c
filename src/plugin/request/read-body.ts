// The content-type parser of a DTO route. It picks the format, and runs first any parser that the app has for the type.
import { Readable } from 'node:stream'
import type { FastifyInstance } from 'fastify'
import {
  FORM_TYPE,
  JSON_TYPE,
  MULTIPART_TYPE,
  matchMediaType,
  mediaTypeOf,
  type Body,
  type BodyFormat,
} from '../../http/body/body-format.js'
import { limited, peek, type Payload } from '../../http/body/bytes.js'
import { charsetOf, decodeDocument, encodingNamed, parseUrlEncoded } from '../../http/body/charset.js'
import { MultipartReader } from '../../http/body/multipart.js'
import { roomFor } from '../../http/body/room.js'
import { parseXml } from '../../http/body/xml.js'
import { BodyError, compressed, cutOff, emptyTexts, mustBeOneOf, tooLarge } from '../../text/texts.js'
import type { App, RouteState } from '../app.js'
import { onceAnswered } from '../connection.js'
import type { Parser, ParserTable } from '../fastify-internals.js'
import { DEFAULT_MAX_PARTS } from '../options.js'
import {
  callParser,
  formbodyParser,
  ownParser,
  unmarkMultipart,
  verdictOnEmpty,
  verdictOnStream,
} from './app-parser.js'
import { Incoming, type Choice } from './incoming.js'

export interface Format {
  /** Ends in `accept`, `acceptEmpty` or `refuse`. */
  readonly read: (incoming: Incoming) => void
  /** What a required body without bytes stands for. A browser sends an empty form when its only checkbox is not ticked. */
  readonly empty?: () => unknown
  /** The handler gets the bytes as they were sent, compressed or not. */
  readonly isFile?: boolean
  /** The handler gets bytes or lines, so no object that a parser of the app's makes can stand in for them. */
  readonly needsBytes?: boolean
}

export const FORMATS: Readonly<Record<BodyFormat['readAs'], Format>> = {
  json: {
    read: whole((bytes, { app, choice }) => app.parseJson(decodeDocument(bytes, encodingNamed(choice.charset)))),
  },
  xml: { read: whole((bytes, { app, choice }) => parseXml(bytes, choice.charset, app.limits.maxDepth)) },
  form: {
    read: whole((bytes, { choice }) => parseUrlEncoded(bytes, encodingNamed(choice.charset))),
    empty: emptyTexts,
  },
  multipart: { read: readMultipart, empty: emptyTexts },
  lines: { read: unlessEmpty(handOverLines), empty: () => [], needsBytes: true },
  // A copy, as a view would hold on to the socket's whole buffer.
  bytes: { read: whole((bytes) => Buffer.from(bytes)), isFile: true, needsBytes: true },
  stream: { read: unlessEmpty(handOver), isFile: true, needsBytes: true },
  other: { read: unlessEmpty(refuseType) },
}

function whole(parse: (bytes: Buffer, incoming: Incoming) => unknown): Format['read'] {
  return (incoming) =>
    incoming.readAll((bytes) =>
      bytes.length === 0 ? incoming.acceptEmpty() : incoming.settle(() => parse(bytes, incoming)),
    )
}

/** Takes none of the bytes. */
function unlessEmpty(read: (incoming: Incoming) => unknown): Format['read'] {
  return (incoming) => {
    function decide(error: Error | undefined, isEmpty: boolean): void {
      if (error) incoming.refuse(error)
      else if (isEmpty) incoming.acceptEmpty()
      else incoming.settle(() => read(incoming))
    }
    if (Number.isNaN(incoming.length)) peek(incoming.payload, decide)
    else decide(undefined, incoming.length === 0)
  }
}

function refuseType({ body }: Incoming): never {
  throw mustBeOneOf(body.formats)
}

/** The handler reads such a body as it arrives. */
function handOver(incoming: Incoming): unknown {
  const { payload, length, limit, reply } = incoming
  if (length > limit) throw tooLarge(limit)
  const stream = limited(payload, limit, incoming)
  onceAnswered(reply, () => stream.readableFlowing === null && stream.destroy())
  return stream
}

function handOverLines(incoming: Incoming): unknown {
  if (encodingNamed(incoming.choice.charset)) throw new BodyError(415, 'must be sent in UTF-8')
  return handOver(incoming)
}

function readMultipart(incoming: Incoming): void {
  const { app, body, choice, payload, reply } = incoming
  const spool = body.spools ? app.spools.open(reply) : undefined
  const reader = new MultipartReader({
    contentType: choice.contentType,
    maxParts: app.options.maxParts ?? DEFAULT_MAX_PARTS,
    partUse: (name) => choice.listed?.form?.partUse(name),
    mostUnbounded: choice.limit - choice.room,
    spool,
  })

  function take(bytes: Buffer): void {
    reader.write(bytes)
    if (!spool?.isBusy) return
    payload.pause()
    void spool.settled().then(() => payload.resume())
  }

  // A failing disk is to be logged, also when the client has left since.
  const refuse = (error: Error): void =>
    spool?.failure && !(spool.failure instanceof BodyError) ? incoming.done(spool.failure) : incoming.refuse(error)

  incoming.readChunks(take, (error) => {
    if (error) return refuse(error)
    reader
      .end()
      .then((parts) => (Object.keys(parts).length > 0 ? incoming.accept(parts) : incoming.acceptEmpty()), refuse)
  })
}

export interface ParserContext {
  readonly scope: FastifyInstance
  readonly parsers: ParserTable
  readonly routeLimit: number | undefined
}

/** The most bytes that a body may have, and the share of them that was added for files with a `max`. */
export function limitFor(
  listed: BodyFormat | undefined,
  parser: Parser | undefined,
  { scope, routeLimit }: ParserContext,
  { codec }: App,
): Pick<Choice, 'limit' | 'room'> {
  if (routeLimit !== undefined) return { limit: routeLimit, room: 0 }
  const room = roomFor(listed, codec)
  return { limit: (parser?.bodyLimit ?? (scope.initialConfig.bodyLimit as number)) + room, room }
}

const formatOf = (listed: BodyFormat | undefined): Format => FORMATS[listed?.readAs ?? 'other']

export function bodyParser(body: Body, context: ParserContext, app: App): RouteState['parserFor'] {
  const { scope, parsers } = context

  function choose(contentType: string, parsedType: string): Choice {
    const listed = matchMediaType(body.formats, contentType)
    const found =
      listed?.readAs === 'other'
        ? parsers.getParser(parsedType)
        : listed || body.formats[0]?.layout !== 'form'
          ? ownParser(parsers, parsedType, scope)
          : undefined
    const charset = contentType.includes(';') ? charsetOf(contentType) : undefined
    const onlyVetoes = mediaTypeOf(contentType) === FORM_TYPE && found === formbodyParser(scope, app.internals)
    // curl labels any file as a form, which @fastify/formbody would hold in memory.
    const parser = onlyVetoes && listed?.mediaType !== FORM_TYPE ? undefined : found
    const { limit, room } = limitFor(listed, parser, context, app)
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

/** A route that does not list one of these types refuses it, even if a parser of the app's passes on its bytes. */
const NEVER_UNLISTED = ['', 'text/plain', JSON_TYPE, FORM_TYPE, MULTIPART_TYPE]

/** What the app's parser makes of the body is checked. What it leaves unparsed is read as without it. */
function readAfter(parser: Parser, incoming: Incoming, bytes?: Buffer): void {
  const { request, payload, body, choice, done } = incoming
  const { listed } = choice
  const { needsBytes } = formatOf(listed)
  const given = bytes ? (parser.asString ? bytes.toString() : Buffer.from(bytes)) : payload
  const isEmpty = (bytes?.length ?? incoming.length) === 0
  const isOurs = listed ? listed.readAs !== 'other' : NEVER_UNLISTED.includes(mediaTypeOf(choice.contentType))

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
      return result.readableObjectMode && listed?.readAs === 'lines'
        ? incoming.accept(Readable.from(untilCutOff(result, incoming)))
        : readInstead(result, result === payload, incoming)
    }
    return result === undefined && !payload.readableDidRead ? read(incoming) : incoming.accept(result)
  })
}
