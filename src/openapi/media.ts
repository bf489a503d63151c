// The document's entry for each kind of response body.
import type { Response } from '../http/response.js'
import { JSON_TYPE } from '../http/body/body-format.js'
import { FAILURE, itemNodeOf, type Framing } from '../http/streams/framing.js'
import type { JsonSchema } from '../schema/json-schema.js'
import { IN_JSON, orNull } from '../schema/view.js'
import { extrasOf } from '../tags/schema-extras.js'
import { withoutUndefined } from '../util/records.js'
import type { Components } from './components.js'
import { rawFileSchema } from './request-body.js'

function jsonSchema({ node, rest }: Response, components: Components): JsonSchema {
  if (!rest) return components.spell(components.node(node, IN_JSON))
  const mayBeNull = components.schemas.allowsNull(extrasOf(node).type, 'json')
  return components.spell(mayBeNull ? orNull(components.object(rest)) : components.object(rest))
}

/** In 3.2, an event's data is text that holds JSON. Earlier generators read only a schema that stands there directly. */
function eventSchema(
  name: string | undefined,
  data: JsonSchema,
  components: Components,
  more: JsonSchema = {},
): JsonSchema {
  const asText = { type: 'string', contentMediaType: JSON_TYPE, contentSchema: data }
  const event = name === undefined ? undefined : { type: 'string', enum: [name] }
  return withoutUndefined({
    type: 'object',
    title: name,
    required: event ? ['event', 'data'] : ['data'],
    properties: withoutUndefined({ event, data: components.context.is32 ? asText : data, ...more }),
  })
}

function eventsSchema({ items }: Framing, components: Components): JsonSchema {
  const more = (): JsonSchema => ({ id: { type: 'string' }, retry: { type: 'integer', minimum: 0 } })
  const failure = {
    type: 'object',
    description: 'An error with a status under 500 gives `status` and `body`. Any other gives only `message`.',
    properties: {
      status: { type: 'integer', minimum: 400, maximum: 499 },
      body: {},
      message: { type: 'string', enum: [FAILURE.message] },
    },
  }
  const branches = [
    ...items.map(([name, node]) =>
      eventSchema(name, components.item(node), components, name === undefined ? {} : more()),
    ),
    { ...eventSchema('error', failure, components), description: 'The last event of a stream that has failed.' },
  ]
  const mayOverlap = items.some(([name]) => name === undefined || name === 'error')
  return { [mayOverlap ? 'anyOf' : 'oneOf']: branches }
}

/** `notes` is what the route has written beside the schema. */
export function responseMedia(response: Response, notes: JsonSchema | undefined, components: Components): JsonSchema {
  const { kind, node, framing } = response
  switch (kind) {
    case 'json':
      return { ...notes, schema: jsonSchema(response, components) }
    case 'file':
      return { ...notes, schema: rawFileSchema(node, components) }
    case 'lines':
      return withoutUndefined({ ...notes, ...components.perItem(components.item(itemNodeOf(node))) })
    case 'events':
      return withoutUndefined({ ...notes, ...components.perItem(eventsSchema(framing as Framing, components)) })
  }
}
