// Completes an operation that @fastify/swagger wrote from the plain part of a route's schema.
import type { RefusalPlan, RoutePlan } from '../http/route-plan.js'
import type { JsonSchema } from '../schema/json-schema.js'
import type { Components, Operation } from './components.js'
import { addParameters } from './parameters.js'
import { addBody } from './request-body.js'
import { addRefusal, responseObject } from './responses.js'

export interface DocumentedRoute {
  readonly plan: RoutePlan
  /** The route's `links` for the statuses that have DTOs. */
  readonly links: Readonly<Record<string, unknown>>
}

/** `security` holds the schemes that the operation names. */
export function completeOperation(
  operation: Operation,
  { plan, links }: DocumentedRoute,
  components: Components,
  refusal: RefusalPlan,
  security: readonly JsonSchema[],
): void {
  for (const part of plan.parts) {
    addParameters(operation, part, security, components)
    addBody(operation, part, plan, components)
  }
  // Put last, where readers look for them.
  const { responses } = operation
  delete operation.responses
  operation.responses = responses
  for (const [status, statusPlan] of plan.statuses) {
    const key = status === 'default' ? status : status.toUpperCase()
    operation.responses[key] = {
      ...responseObject(status, statusPlan, operation.responses[key], components),
      ...(status in links && { links: links[status] }),
    }
  }
  if (plan.parts.length > 0) addRefusal(operation, plan, refusal, components)
}
