import { STATUS_CODES } from 'node:http'
import type { Response } from '../http/response.js'
import type { StatusPlan } from '../http/route-plan.js'
import { dtoOf } from '../model/type.js'
import type { JsonSchema } from '../schema/json-schema.js'
import { isDocumented, isDemanded, goesIn } from '../schema/struct-schema.js'
import { extrasOf } from '../tags/schema-extras.js'
import { mapValues, withoutUndefined } from '../util/records.js'
import type { Components } from './components.js'
import { besidePlain, responseMedia } from './media.js'
import { parameterObject } from './parameters.js'

function descriptionOf({ node, headers }: Response, { schemas }: Components): string | undefined {
  const dto = dtoOf(extrasOf(node).type)
  return headers?.object.node.description ?? node.description ?? (dto && schemas.object(dto, 'json').node.description)
}

function headersOf({ headers }: Response, components: Components): [string, JsonSchema][] {
  if (!headers) return []
  const { object, parameters } = headers
  const { side, policy } = components
  return parameters
    .filter(({ member }) => isDocumented(member) && goesIn(member, 'output'))
    .map((parameter) => {
      const { member } = parameter
      const required = side === 'output' ? policy.alwaysSendsHeader(object, member) : isDemanded(object, member)
      return [member.wire, parameterObject(object, parameter, required, components)]
    })
}

export function responseObject(
  status: string,
  { slot, formats }: Pick<StatusPlan, 'formats'> & Partial<StatusPlan>,
  plain: JsonSchema | undefined,
  components: Components,
): JsonSchema {
  const content = formats
    .filter(({ response }) => response.rest?.members.length !== 0)
    .map(({ mediaType, response }) => [mediaType, responseMedia(response, slot?.mediaNotes[mediaType], components)])
  const media = besidePlain(content, plain)
  const declared = formats.flatMap(({ response }) => headersOf(response, components))
  const written = mapValues((slot?.notes.headers ?? {}) as Record<string, JsonSchema>, ({ description, ...schema }) =>
    withoutUndefined({ description, schema: components.spell(schema) }),
  )
  const headers = { ...written, ...Object.fromEntries(declared) }
  const [first] = formats
  return withoutUndefined({
    description:
      slot?.notes['x-response-description'] ??
      slot?.notes.description ??
      (first && descriptionOf(first.response, components)) ??
      STATUS_CODES[status] ??
      'Default Response',
    headers: Object.keys(headers).length > 0 ? headers : undefined,
    content: status === '204' || status === '304' || Object.keys(media).length === 0 ? undefined : media,
  })
}
