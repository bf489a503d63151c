import * as Type from '@sinclair/typebox'
import type { Composite } from '../descriptor/descriptors.js'
import { bare, compositeOf, scalarOf } from '../model/type.js'
import { zeroOf } from '../model/zero.js'
import { EXTRAS, extrasOf, type Node } from '../tags/schema-extras.js'
import { remember } from '../util/remember.js'
import { toDraft7, toOpenApi30, toOpenApi31 } from './dialect.js'
import { Definitions, toDraft2020 } from './draft-2020.js'
import { eachSchema, splitAnnotations, type JsonSchema } from './json-schema.js'
import type { Policy } from './policy.js'
import type { OneWay } from './references.js'
import { IN_JSON, createView, type View, type ViewOptions } from './view.js'

/** Writes schemas with DTOs in place, and recursion as TypeBox writes it. Too many DTOs make a TypeBox module. */
export function typeboxWriter(
  policy: Policy,
  options: Pick<ViewOptions, 'direction' | 'isDocument'>,
): (node: Node) => JsonSchema {
  // The `$id` of each open DTO that contains itself, and of each for which there was no more room.
  const [recursive, apart] = [new Map<Composite, string>(), new Map<Composite, string>()]
  let ids = 0
  const view: View = createView(policy, {
    ...options,
    isApart: () => apart.size > 0,
    refer(descriptor, { layout }, isOpen) {
      const $ref = remember(isOpen ? recursive : apart, descriptor, () => `${descriptor.name ?? 'Inline'}_${ids++}`)
      const reference = { [Type.Kind]: isOpen ? 'This' : 'Ref', $ref }
      // The target lacks the DTO's null, which the view adds to anything but a bare reference.
      return policy.schemas.isNullable(descriptor, layout) ? { [Type.Kind]: 'Union', anyOf: [reference] } : reference
    },
    onInline(schema, descriptor) {
      if (recursive.has(descriptor)) schema.$id = recursive.get(descriptor)
      recursive.delete(descriptor)
    },
    union: ({ descriptor, variants }) =>
      Type.Union(
        variants.map(({ name, object }) =>
          Type.Intersect([
            view.nested(object.descriptor, IN_JSON) as Type.TSchema,
            Type.Object({ [descriptor.key]: Type.Literal(name) }),
          ]),
        ),
      ),
  })
  return (node) => {
    const schema = view.node(node, IN_JSON)
    if (apart.size === 0) return schema
    const $ref = schema.$id ?? `Root_${ids++}`
    const $defs: JsonSchema = { [$ref]: { ...schema, $id: $ref } }
    for (const [descriptor, $id] of apart) $defs[$id] = { ...view.composite(descriptor, IN_JSON), $id }
    return { [Type.Kind]: 'Import', $defs, $ref }
  }
}

// A JSON Schema of what a decoder takes or lets through, for other tools. It refers to nothing outside itself.

const TARGETS = {
  'draft-2020-12': {
    head: { $schema: 'https://json-schema.org/draft/2020-12/schema' },
    shelf: '$defs',
    spell: (schema: JsonSchema) => schema,
  },
  'draft-07': { head: { $schema: 'http://json-schema.org/draft-07/schema#' }, shelf: 'definitions', spell: toDraft7 },
  'openapi-3.0': { head: {}, shelf: 'definitions', spell: toOpenApi30 },
}

export type Target = keyof typeof TARGETS

/** MCP's client checks a result by its schema, which must then allow all that the rules let through. */
function asResult(schema: JsonSchema, node: Node, direction: OneWay): JsonSchema {
  const { type, steps, reading } = extrasOf(node)
  // A validator's `email` refuses josé@example.com.
  if (steps.some(({ keywords }) => keywords?.format)) delete schema.format
  const skipsZero = steps.some(({ omits, use }) => omits && use.name !== 'omitnil')
  const mayBeZero = skipsZero || (reading.byGo && (direction === 'output' || bare(type).is === 'foreign'))
  if (!mayBeZero || compositeOf(type)) return schema
  const [zero, scalar] = [zeroOf(bare(type)), scalarOf(type)]
  const [annotations, rest] = splitAnnotations(schema)
  return { ...annotations, anyOf: [rest, { const: scalar?.zeroOnWire ?? scalar?.write(zero) ?? zero }] }
}

/** DTOs stand in place, as language models read that best, until one holds itself or finds no room. */
export function standaloneSchema(
  policy: Policy,
  node: Node,
  target: string,
  direction: OneWay,
  isResult: boolean,
): JsonSchema {
  if (!Object.hasOwn(TARGETS, target)) {
    const known = Object.keys(TARGETS).join(', ')
    throw new TypeError(`fastify-struct-tags: a JSON Schema's target is one of ${known}, not "${target}"`)
  }
  const { head, shelf, spell } = TARGETS[target as Target]
  const definitions = new Definitions(`#/${shelf}/`)
  const apart = new Map<Composite, string>()
  const view: View = createView(policy, {
    direction,
    isDocument: true,
    finish: isResult ? (schema, inner) => asResult(schema, inner, direction) : undefined,
    holdsHidden: isResult,
    isApart: () => apart.size > 0,
    refer(descriptor) {
      const $ref = remember(apart, descriptor, () =>
        definitions.refer(descriptor, descriptor.name ?? 'Inline', () => ({})),
      )
      // The target lacks the DTO's null, which the view adds to anything but a bare reference.
      return policy.schemas.isNullable(descriptor, 'json') ? { allOf: [{ $ref }] } : { $ref }
    },
    union: ({ variants }) => ({ anyOf: variants.map(view.variant) }),
  })
  function inDialect(in2020: JsonSchema): JsonSchema {
    const schema = toOpenApi31(in2020)
    eachSchema(schema, (each) => {
      delete each.writeOnly
      // Some models' APIs refuse an object without it.
      if (each.type === 'object' && !each.$ref) each.properties ??= {}
    })
    return spell(schema)
  }
  const refer: Definitions['refer'] = (key, name, build) => definitions.refer(key, name, () => inDialect(build()))
  const spelt = (schema: JsonSchema): JsonSchema => inDialect(toDraft2020(schema, { refer }, direction))

  const extras = extrasOf(node)
  // A tool's arguments are an object, even where the DTO may be null.
  const isDto = extras.type.is === 'struct'
  const root = spelt(view.node(isDto ? { ...node, [EXTRAS]: { ...extras, required: true } } : node, IN_JSON))
  const { schemas, prefix } = definitions
  // Writing one may find more; a Map's iterator sees those too. So a chain of any length needs no call stack.
  for (const [descriptor, $ref] of apart) {
    schemas.set($ref.slice(prefix.length), spelt(view.composite(descriptor, IN_JSON)))
  }
  // A choice among objects must be an object too. The AI SDK closes every object, so it lists the keys of them all.
  const keys = root.anyOf && !root.type && keysOf(root, definitions)
  if (keys) {
    Object.assign(root, { type: 'object', properties: Object.fromEntries(keys.map((key: string) => [key, {}])) })
  }
  // Through JSON, so that it shares no object with the decoder.
  return JSON.parse(
    JSON.stringify({ ...head, ...root, ...(schemas.size > 0 && { [shelf]: Object.fromEntries(schemas) }) }),
  )
}

/** The names that a choice among objects may have. Undefined for a schema that allows other values. */
function keysOf(schema: JsonSchema, definitions: Definitions): string[] | undefined {
  if (schema.type === 'object') return schema.properties && Object.keys(schema.properties)
  const target = definitions.target(schema.$ref)
  const lists = (target ? [target] : (schema.anyOf as JsonSchema[] | undefined))?.map((each) =>
    keysOf(each, definitions),
  )
  return lists?.includes(undefined) ? undefined : (lists?.flat() as string[] | undefined)
}
