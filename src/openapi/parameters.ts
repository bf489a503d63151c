import type { RequestPart } from '../http/request-part.js'
import { listUnstated, type JsonSchema } from '../schema/json-schema.js'
import { isDocumented, documentedDependencies, goesIn, type ObjectSchema } from '../schema/struct-schema.js'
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
  const needed = documentedDependencies(object).filter(([trigger]) => trigger.key === member.key)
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

/** Whether a security scheme describes this parameter, so that a client sets it once for all operations. */
function carries({ type, in: place, name: key }: JsonSchema, { location, name }: Parameter): boolean {
  if (type === 'apiKey') return place === location && name === (location === 'header' ? key?.toLowerCase() : key)
  return type !== 'mutualTLS' && location === 'header' && name === 'authorization'
}

/** The name of a scheme for the whole header. It is an `apiKey`, as a field does not say whether `Bearer` comes first. */
function schemeFor(parameter: Parameter, document: JsonSchema): string {
  const schemes: Record<string, JsonSchema> = document.components?.securitySchemes ?? {}
  const known = Object.entries(schemes).find(([, scheme]) => scheme.type === 'apiKey' && carries(scheme, parameter))
  if (known) return known[0]
  let name = 'Authorization'
  while (Object.hasOwn(schemes, name)) name += 'Header'
  const { description } = parameter.member.node
  const scheme = withoutUndefined({ type: 'apiKey', in: 'header', name: 'Authorization', description })
  document.components = { ...document.components, securitySchemes: { ...schemes, [name]: scheme } }
  return name
}

export function addParameters(
  operation: Operation,
  { parameters, object }: RequestPart,
  document: JsonSchema,
  components: Components,
): void {
  if (!object) return
  const security: JsonSchema[] = operation.security ?? document.security ?? []
  const schemes = security.flatMap(Object.keys).flatMap((name) => document.components?.securitySchemes?.[name] ?? [])
  const listed = new Map<string, JsonSchema>()
  for (const each of operation.parameters ?? []) listed.set(`${each.in} ${each.name}`, each)
  for (const parameter of parameters) {
    const { member, location, name } = parameter
    if (!isDocumented(member) || !goesIn(member, 'input')) continue
    if (schemes.some((scheme) => carries(scheme, parameter))) continue
    const required = location === 'path' || components.isRequired(object, member)
    if (location === 'header' && name === 'authorization') {
      // OpenAPI ignores a parameter of this name. The header is needed beside whatever else the operation asks for.
      const without = security.length > 0 ? security : [{}]
      const withHeader = without.map((each) => ({ ...each, [schemeFor(parameter, document)]: [] }))
      operation.security = required ? withHeader : [...withHeader, ...without]
    } else {
      const described = parameterObject(object, parameter, required, components)
      // @fastify/swagger has listed the URL's parameters already. Ours keep the order of their fields.
      listed.delete(`${location} ${member.wire}`)
      listed.set(`${location} ${member.wire}`, { name: member.wire, in: location, ...described })
    }
  }
  if (listed.size > 0) operation.parameters = [...listed.values()]
}
