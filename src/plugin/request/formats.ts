// How each format of a body is read. A new format is one more entry in FORMATS.
import type { BodyFormat } from '../../http/body/body-format.js'
import { limited, peek } from '../../http/body/bytes.js'
import { decodeDocument, encodingNamed } from '../../http/body/charset.js'
import { MultipartReader } from '../../http/body/multipart.js'
import { parseUrlEncoded } from '../../http/body/url-encoded.js'
import { parseXml } from '../../http/body/xml.js'
import { BodyError, mustBeOneOf, tooLarge } from '../../text/body-error.js'
import { emptyTexts } from '../../text/texts.js'
import { onceAnswered } from '../connection.js'
import { DEFAULT_MAX_PARTS } from '../options.js'
import type { Incoming } from './incoming.js'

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

export const FORMATS: Readonly<Record<BodyFormat['reading'], Format>> = {
  json: { read: whole((bytes, { app, charset }) => app.parseJson(decodeDocument(bytes, encodingNamed(charset)))) },
  xml: { read: whole((bytes, { app, charset }) => parseXml(bytes, charset, app.limits.maxDepth)) },
  form: { read: whole((bytes, { charset }) => parseUrlEncoded(bytes, encodingNamed(charset))), empty: emptyTexts },
  multipart: { read: readMultipart, empty: emptyTexts },
  lines: { read: unlessEmpty(handOverLines), empty: () => [], needsBytes: true },
  // A copy, as a view would hold on to the socket's whole buffer.
  bytes: { read: whole((bytes) => Buffer.from(bytes)), isFile: true, needsBytes: true },
  stream: { read: unlessEmpty(handOver), isFile: true, needsBytes: true },
  other: { read: unlessEmpty(refuseType) },
}

function whole(parse: (bytes: Buffer, incoming: Incoming) => unknown): Format['read'] {
  function parseAll(bytes: Buffer, incoming: Incoming): void {
    if (bytes.length === 0) return incoming.acceptEmpty()
    let value: unknown
    try {
      value = parse(bytes, incoming)
    } catch (error) {
      return incoming.refuse(error as Error)
    }
    incoming.accept(value)
  }
  return (incoming) => incoming.readAll(parseAll)
}

/** Takes none of the bytes. What `read` throws is the refusal. */
export function unlessEmpty(read: (incoming: Incoming) => unknown): Format['read'] {
  return (incoming) => {
    function decide(error: Error | undefined, isEmpty: boolean): void {
      if (error) return incoming.refuse(error)
      if (isEmpty) return incoming.acceptEmpty()
      let value: unknown
      try {
        value = read(incoming)
      } catch (refusal) {
        return incoming.refuse(refusal as Error)
      }
      incoming.accept(value)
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
  if (encodingNamed(incoming.charset)) throw new BodyError(415, 'must be sent in UTF-8')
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
