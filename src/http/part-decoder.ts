// Decodes one part of a request, as its plan lays it out.
import type { Codec } from '../codec/codec.js'
import { REQUIRED, toEntry, type Decode, type Decoding, type ErrorEntry, type Issue } from '../codec/decoding.js'
import type { Member, ObjectSchema } from '../schema/struct-schema.js'
import type { Location } from '../tags/schema-tag.js'
import type { ParseJson } from '../text/json.js'
import { withBlanksJudged, type ParameterReader } from '../text/parameter.js'
import { setOwn } from '../util/records.js'
import { once, remember } from '../util/remember.js'
import type { Body, BodyFormat } from './body/body-format.js'
import { gatherer, type SentRequest } from './parameters.js'

export interface PartDecoder {
  /** `format` is that of the request's body, when it has one. */
  decode(request: SentRequest, format: BodyFormat | undefined, decoding: Decoding): unknown
  entryFor(issue: Issue): ErrorEntry
}

function sentBody(request: SentRequest, format: BodyFormat | undefined, decoding: Decoding): unknown {
  return format?.bind && request.body !== undefined ? format.bind(request.body, decoding.limits) : request.body
}

export function bodyDecoder(body: Body, codec: Codec): PartDecoder {
  return {
    decode(request, format, decoding) {
      if (request.body === undefined) return body.required ? decoding.fail(REQUIRED, []) : undefined
      if (!format) return request.body
      return codec.requests.node(format.node, format.layout)(sentBody(request, format, decoding), decoding, 1)
    },
    entryFor: ({ path, fault }) => toEntry('body', path, fault),
  }
}

interface PlacedFields {
  readonly parameters: readonly ParameterReader[]
  readonly body: Body | undefined
  /** The field that is the body. */
  readonly carrier: Member | undefined
  /** The place of a field that names none. */
  readonly fallback: Location
  /** The DTO with the body's first format. `assemble` gives it with another. */
  readonly object: ObjectSchema
  readonly assemble: (format: BodyFormat | undefined) => ObjectSchema
}

export function fieldsDecoder(placed: PlacedFields, parseJson: ParseJson, codec: Codec): PartDecoder {
  const { parameters, body, carrier, fallback, object, assemble } = placed
  const first = body?.formats[0]
  const decoders = new Map<BodyFormat | undefined, Decode>()
  const decoderFor = (format: BodyFormat | undefined): Decode =>
    remember(decoders, format, () => codec.requests.composite(format === first ? object : assemble(format)))
  const othersFrom = fallback === 'query' && object.node.additionalProperties !== undefined ? fallback : undefined
  const gathererOf = (readers: readonly ParameterReader[]): ReturnType<typeof gatherer> =>
    gatherer(readers, othersFrom, parseJson)
  const forGet = once(() => gathererOf(parameters))
  const forOthers = once(() => gathererOf(withBlanksJudged(parameters, codec)))

  return {
    decode(request, sentFormat, decoding) {
      const { method = 'GET' } = request
      const gather = method === 'GET' || method === 'HEAD' ? forGet() : forOthers()
      const fields = gather(request, decoding.limits)
      const format = body && (sentFormat ?? first)
      if (carrier) setOwn(fields, carrier.key, sentBody(request, format, decoding))
      // At level 0, so that a body counts as the first.
      return decoderFor(format)(fields, decoding, 0)
    },
    entryFor({ path, fault }) {
      const [key, ...inside] = path
      if (carrier && key === carrier.key) return toEntry('body', inside, fault)
      const parameter = parameters.find(({ member }) => member.key === key)
      return parameter
        ? toEntry(parameter.location, [parameter.member.wire, ...inside], fault)
        : toEntry(fallback, path, fault)
    },
  }
}
