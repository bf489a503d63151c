// Decodes one part of a request, as its plan lays it out.
import type { Codec } from '../codec/codec.js'
import { REQUIRED, toEntry, type Decode, type Decoding, type ErrorEntry, type PlacedIssue } from '../codec/decoding.js'
import type { ParseJson } from '../text/json.js'
import { withBlanksJudged } from '../text/parameter.js'
import { setOwn } from '../util/records.js'
import { remember } from '../util/remember.js'
import type { Body, BodyFormat } from './body/body-format.js'
import { gatherer, type Gather, type SentRequest } from './parameters.js'
import type { FieldsPart, RequestPart } from './request-part.js'

/** `format` is that of the request's body, when it has one. */
export type DecodePart = (request: SentRequest, format: BodyFormat | undefined, decoding: Decoding) => unknown

function sentBody(request: SentRequest, format: BodyFormat | undefined, decoding: Decoding): unknown {
  return format?.bind && request.body !== undefined ? format.bind(request.body, decoding.limits) : request.body
}

function bodyDecoder({ required }: Body, codec: Codec): DecodePart {
  return (request, format, decoding) => {
    if (request.body === undefined) return required ? decoding.fail(REQUIRED, []) : undefined
    if (!format) return request.body
    return codec.requests.node(format.node, format.layout)(sentBody(request, format, decoding), decoding, 1)
  }
}

function fieldsDecoder(part: FieldsPart, codec: Codec, parseJson: ParseJson): DecodePart {
  const { parameters, body, carrier, fallback, object, assemble } = part
  const first = body?.formats[0]
  const decodeFirst = codec.requests.composite(object)
  const decoders = new Map<BodyFormat | undefined, Decode>()
  const decoderFor = (format: BodyFormat | undefined): Decode =>
    remember(decoders, format, () => codec.requests.composite(assemble(format)))
  const othersFrom = fallback === 'query' && object.node.additionalProperties !== undefined ? fallback : undefined
  const forGet = gatherer(parameters, othersFrom, parseJson)
  let forOthers: Gather | undefined

  return (request, sentFormat, decoding) => {
    const { method = 'GET' } = request
    const gather =
      method === 'GET' || method === 'HEAD'
        ? forGet
        : (forOthers ??= gatherer(withBlanksJudged(parameters, codec), othersFrom, parseJson))
    const fields = gather(request, decoding.limits)
    const format = body && (sentFormat ?? first)
    if (carrier) setOwn(fields, carrier.key, sentBody(request, format, decoding))
    // At level 0, so that a body counts as the first.
    return (format === first ? decodeFirst : decoderFor(format))(fields, decoding, 0)
  }
}

const made = new WeakMap<RequestPart, DecodePart>()

/** It compiles the part's DTO, so it is asked for on first use. */
export function decoderOf(part: RequestPart, { codec, parseJson }: { codec: Codec; parseJson: ParseJson }): DecodePart {
  return remember(made, part, () =>
    part.name === 'body' ? bodyDecoder(part.body, codec) : fieldsDecoder(part, codec, parseJson),
  )
}

/** An issue that the part's decoder has found, in the place where the client sent the value. */
export function entryFor(part: RequestPart, issue: PlacedIssue): ErrorEntry {
  if (part.name === 'body') return toEntry('body', issue.path, issue)
  const [key, ...inside] = issue.path
  if (part.carrier && key === part.carrier.key) return toEntry('body', inside, issue)
  const parameter = part.parameters.find(({ member }) => member.key === key)
  return parameter
    ? toEntry(parameter.location, [parameter.member.wire, ...inside], issue)
    : toEntry(part.fallback, issue.path, issue)
}
