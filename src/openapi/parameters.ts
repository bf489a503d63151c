import type { RequestPart } from '../http/request-part.js'
import { listUnstated, type JsonSchema } from '../schema/json-schema.js'
import { dependenciesOn, isOnSide, type ObjectSchema } from '../schema/struct-schema.js'
import type { Parameter } from '../text/parameter.js'
import { isDeep } from '../text/text-shape.js'
import { withoutUndefined } from '../util/records.js'
import type { Components, Operation } from './components.js'

/** Of OpenAPI's styles, only one has brackets. */
export function styleOf({ shape, style, explode }: Parameter): JsonSchema {
  return { style: isDeep(shape) ? 'deepObject' : style, explode }
}

/** What a parameter and a response header have in common. */
export function parameterObject(
  object: ObjectSchema,
  parameter: Parameter,
  required: boolean,
  components: Components,
): JsonSchema {
  const { member, shape, style } = parameter
  const { description = member.node.description, deprecated, ...schema } = components.member(object, member)
  const needed = dependenciesOn(object, 'docs').filter(([trigger]) => trigger.key === member.key)
  listUnstated(
    schema,
    needed.map(([, { wire }]) => `requires=${wire}`),
  )
  const hasOwnStyle = shape.form !== 'scalar' || (style !== 'form' && style !== 'simple')
  return withoutUndefined({
    required,
    description,
    deprecated,
    ...(hasOwnStyle && styleOf(parameter)),
    // Swagger UI fills a parameter's box from here only.
    example: schema.examples?.[0] ?? (schema.$ref && member.node.examples?.[0]),
    schema: components.spell(schema),
  })
}

/** A client sets such a value once, for the scheme. */
function isCarriedBy(scheme: JsonSchema, { location, name }: Parameter): boolean {
  if (scheme.type !== 'apiKey') {
    return (
      ['http', 'oauth2', 'openIdConnect'].includes(scheme.type) && location === 'header' && name === 'authorization'
    )
  }
  return scheme.in === location && name === (location === 'header' ? scheme.name?.toLowerCase() : scheme.name)
}

export function addParameters(
  operation: Operation,
  { parameters, object }: RequestPart,
  security: readonly JsonSchema[],
  components: Components,
): void {
  if (!object) return
  const ours = parameters
    .filter(({ member }) => isOnSide(member, 'docs') && isOnSide(member, 'input'))
    .filter((parameter) => !security.some((scheme) => isCarriedBy(scheme, parameter)))
    .map((parameter) => {
      const required = parameter.location === 'path' || components.isRequired(object, parameter.member)
      return {
        name: parameter.member.wire,
        in: parameter.location,
        ...parameterObject(object, parameter, required, components),
      }
    })
  const others = (operation.parameters ?? []).filter(
    (known: JsonSchema) => !ours.some((each) => each.name === known.name && each.in === known.in),
  )
  if (ours.length > 0) operation.parameters = [...others, ...ours]
}
