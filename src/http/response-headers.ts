import { validateHeaderValue } from 'node:http'
import type { Codec } from '../codec/codec.js'
import type { Limits } from '../codec/decoding.js'
import type { Dto } from '../descriptor/descriptors.js'
import type { Parent } from '../model/memo.js'
import type { Member, ObjectSchema } from '../schema/struct-schema.js'
import { parameterOf, withReaders, type Parameter } from '../text/parameter.js'
import type { ScalarShape, Shape } from '../text/text-shape.js'
import type { Wire } from '../types/scalar.js'
import { isRecord, own } from '../util/records.js'
import { objectWriter } from './json-writer.js'

/** Where a response's headers go. */
export interface HeaderSink {
  header(name: string, value: string | string[]): unknown
}

export interface ResponseHeaders {
  readonly object: ObjectSchema
  readonly parameters: readonly Parameter[]
  /** Sets all of them, or throws and sets none. */
  write(value: unknown, sink: HeaderSink | undefined, request: unknown): void
}

/** `members` are the DTO's headers, and `beside` the members that make its body. */
export function headersOf(
  dto: Dto,
  members: readonly Member[],
  beside: readonly Member[],
  codec: Codec,
  limits: Limits | undefined,
): ResponseHeaders {
  const parameters = withReaders(members.map((member) => parameterOf(member, 'query', codec)))
  const stray = parameters.find(({ location }) => location !== 'header')
  if (stray) throw stray.member.field.error('schema', 'beside the body of a response, a field needs location=header')
  const object = codec.schemas.assemble(dto, members, beside)
  const writeJson = objectWriter(object, codec, limits)

  function write(value: unknown, sink: HeaderSink | undefined, request: unknown): void {
    const sent = JSON.parse(writeJson(value, request)) as Parent
    const texts = parameters.map((each) => [each.member.wire, headerText(own(sent, each.member.key), each)] as const)
    for (const [name, text] of texts) if (text !== undefined) sink?.header(name, text)
  }
  return { object, parameters, write }
}

/** Style `simple`. Cookies cannot share a line, so each gets its own. */
function headerText(value: unknown, { name, explode, shape }: Parameter): string | string[] | undefined {
  if (value === undefined || value === null) return undefined
  const parts = isRecord(value)
    ? Object.entries(value).map(([key, entry]) =>
        [key, entry === null ? '' : textsOf(entry, shape, key)].join(explode ? '=' : ','),
      )
    : textsOf(value, shape)
  for (const part of parts) validateHeaderValue(name, part)
  return name === 'set-cookie' ? parts : parts.join(',')
}

function textsOf(json: unknown, shape: Shape | undefined, key = ''): string[] {
  if (shape?.form === 'object') return textsOf(json, shape.properties.get(key) ?? shape.others)
  const write = ((shape?.form === 'list' ? shape.item : shape) as ScalarShape | undefined)?.write ?? String
  return [json].flat().map((item) => write(item as Wire))
}
