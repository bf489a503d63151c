// The document's entry for each kind of body.
import type { Response } from '../http/response.js'
import { JSON_TYPE } from '../http/body/body-format.js'
import { FAILURE, itemNodeOf, type Framing } from '../http/streams/framing.js'
import { splitAnnotations, type JsonSchema } from '../schema/json-schema.js'
import { IN_JSON, orNull } from '../schema/view.js'
import { extrasOf, type Node } from '../tags/schema-extras.js'
import type { Components } from './components.js'

/** The DTOs' media types come first, and outrank a plain schema for the same type, as they do in the server. */
export function besidePlain(content: (string | JsonSchema)[][], plain: JsonSchema | undefined): JsonSchema {
  const ours = Object.fromEntries(content)
  return { ...ours, ...plain?.content, ...ours }
}

export function rawFileSchema(node: Node, components: Components): JsonSchema {
  return components.spell({
    ...splitAnnotations(components.node(node, { layout: 'form' }))[0],
    type: 'string',
    format: 'binary',
  })
}

/** Before 3.2, `schema` describes the whole body. Given an item there, a generated client parses the stream as one. */
function perItem(item: JsonSchema, { context }: Components): JsonSchema {
  return context.is32 ? { itemSchema: item } : { schema: { type: 'string' }, 'x-itemSchema': item }
}

export function linesMedia(node: Node, components: Components): JsonSchema {
  return perItem(components.item(itemNodeOf(node)), components)
}

function jsonSchema({ node, rest }: Response, components: Components): JsonSchema {
  if (!rest) return components.spell(components.node(node, IN_JSON))
  const mayBeNull = components.schemas.allowsNull(extrasOf(node).type, 'json')
  return components.spell(mayBeNull ? orNull(components.object(rest)) : components.object(rest))
}

const FAILURE_DATA: JsonSchema = {
  type: 'object',
  description: 'An error with a status under 500 gives `status` and `body`. Any other gives only `message`.',
  properties: {
    status: { type: 'integer', minimum: 400, maximum: 499 },
    body: {},
    message: { type: 'string', enum: [FAILURE.message] },
  },
}

function eventsSchema({ items }: Framing, components: Components): JsonSchema {
  function event(name: string | undefined, json: JsonSchema, more?: JsonSchema): JsonSchema {
    // OpenAPI 3.2 describes an event's data as text that holds JSON.
    const data = components.context.is32 ? { type: 'string', contentMediaType: JSON_TYPE, contentSchema: json } : json
    if (name === undefined) return { type: 'object', required: ['data'], properties: { data } }
    const properties = { event: { type: 'string', enum: [name] }, data, ...more }
    return { type: 'object', title: name, required: ['event', 'data'], properties }
  }
  const branches = [
    ...items.map(([name, node]) =>
      event(name, components.item(node), { id: { type: 'string' }, retry: { type: 'integer', minimum: 0 } }),
    ),
    { ...event('error', components.spell(FAILURE_DATA)), description: 'The last event of a stream that has failed.' },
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
      return { ...notes, ...linesMedia(node, components) }
    case 'events':
      return { ...notes, ...perItem(eventsSchema(framing as Framing, components), components) }
  }
}
