// Completes an operation that @fastify/swagger wrote from the plain part of a route's schema.
import type { ErrorEntry } from '../codec/error-entry.js'
import type { RefusalPlan, RoutePlan } from '../http/route-plan.js'
import type { JsonSchema } from '../schema/json-schema.js'
import type { Operation, Views } from './components.js'
import { addFailures } from './failures.js'
import { addParameters } from './parameters.js'
import { addBody } from './request-body.js'
import { responseObject } from './responses.js'

export interface DocumentedRoute {
  readonly plan: RoutePlan
  /** The route's `links` for the statuses that have DTOs. */
  readonly links: Readonly<Record<string, unknown>>
  /** The bodies that the server would send: for a refusal with these errors, and by status for a body that it cannot read. */
  readonly answers: { refusal(errors: ErrorEntry[]): unknown; bodyErrors(): [status: number, body: unknown][] }
}

export function completeOperation(
  operation: Operation,
  { plan, links }: DocumentedRoute,
  { input, output }: Views,
  refusal: RefusalPlan,
  document: JsonSchema,
): void {
  for (const part of plan.parts) {
    addParameters(operation, part, document, input)
    addBody(operation, part, plan, input)
  }
  // Put last, where readers look for them.
  const { responses } = operation
  delete operation.responses
  operation.responses = responses
  // @fastify/swagger gives a 200 to a route in which it sees no response.
  const isMadeUp = Object.keys(responses).length === 1 && !plan.split.plain.response && !responses[200]?.content
  if (isMadeUp && plan.statuses.size > 0) delete responses[200]
  for (const [status, statusPlan] of plan.statuses) {
    const key = status === 'default' ? status : status.toUpperCase()
    operation.responses[key] = {
      ...responseObject(status, statusPlan, operation.responses[key], output),
      ...(status in links && { links: links[status] }),
    }
  }
  addFailures(operation, plan, refusal, output)
}
