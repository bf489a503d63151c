// Finds a request that an operation refuses, by spoiling a good one and asking the real decoders.
import { DEFAULT_LIMITS, Decoding } from '../../codec/decoding.js'
import type { ErrorEntry } from '../../codec/error-entry.js'
import type { BodyFormat } from '../../http/body/body-format.js'
import { fieldOfEntry } from '../../http/field-of-entry.js'
import type { RoutePlan } from '../../http/route-plan.js'
import { extrasOf } from '../../tags/schema-extras.js'
import type { Parameter } from '../../text/parameter.js'
import { isRecord } from '../../util/records.js'
import type { Sampler } from './sampler.js'

/** The one thing that is wrong in a request: its body, or the text of a parameter. */
interface Attempt {
  readonly body?: unknown
  readonly parameter?: Parameter
  readonly text?: unknown
}

/** The rest of the request is left out, and so are the errors about it. */
function errorsOf({ body, parameter, text }: Attempt, plan: RoutePlan, format: BodyFormat | undefined): ErrorEntry[] {
  const { location, name = '' } = parameter ?? {}
  const sent = text === undefined ? {} : location === 'cookie' ? { cookie: `${name}=${text}` } : { [name]: text }
  const at = (...wanted: unknown[]): object => (wanted.includes(location) ? sent : {})
  const request = {
    params: at('path'),
    query: at('query'),
    headers: at('header', 'cookie'),
    body,
    raw: { rawHeaders: [] },
  }
  return plan.parts.flatMap((part) => {
    const decoding = new Decoding(DEFAULT_LIMITS, undefined, false)
    part.decode(request as Parameters<typeof part.decode>[0], format, decoding)
    return decoding.issues.flatMap((issue) => {
      const entry = part.entryFor(issue)
      const isAbout = parameter
        ? part.parameters.includes(parameter) && issue.path[0] === parameter.member.key
        : entry.in === 'body'
      return isAbout ? [entry] : []
    })
  })
}

/** Texts that reach the route, and that the parameter may refuse. */
function wrongTexts({ name, location, member: { node } }: Parameter, url: string): unknown[] {
  // What the URL's own pattern refuses is a 404, and so is a longer path segment than this.
  if (location === 'path' && url.includes(`:${name}(`)) return []
  const tooLong = node.maxLength < 100 ? ['x'.repeat(node.maxLength + 1)] : []
  return [
    'x',
    '-1',
    ...tooLong,
    ...(location === 'query' ? [['a', 'b']] : []),
    ...(location === 'path' ? [] : [undefined]),
  ]
}

function* attempts({ parts, url }: RoutePlan, body: unknown): Generator<Attempt> {
  const keys = isRecord(body) ? Object.keys(body) : []
  for (const wrong of [undefined, -1, 'x']) {
    for (const key of keys) yield { body: { ...(body as object), [key]: wrong } }
  }
  for (const parameter of parts.flatMap(({ parameters }) => parameters)) {
    for (const text of wrongTexts(parameter, url)) yield { body, parameter, text }
  }
  yield { body: body === undefined ? undefined : true }
}

/** The errors of a request that has only one, which names no hidden field. */
export function sampleErrors(plan: RoutePlan, sampler: Sampler): ErrorEntry[] | undefined {
  const { schemas } = sampler.decoders.policy
  const format = plan.body?.formats.find(({ reading }) => reading === 'json')
  const body = format && sampler.values(format.node, format.layout)[0]
  for (const attempt of attempts(plan, body)) {
    let errors: ErrorEntry[]
    try {
      errors = errorsOf(attempt, plan, format)
    } catch {
      // A custom rule may need what only a real request has.
      continue
    }
    const fields = errors.map((entry) => fieldOfEntry(entry, plan, attempt.body, schemas))
    const isHidden = fields.some((field) => field && extrasOf(schemas.field(field)).hidden)
    if (errors.length === 1 && !isHidden) return errors
  }
  return undefined
}
