// Finds a request that an operation refuses, by spoiling a good one and asking the real decoders.
import { DEFAULT_LIMITS, Decoding } from '../../codec/decoding.js'
import type { ErrorEntry } from '../../codec/error-entry.js'
import type { BodyFormat } from '../../http/body/body-format.js'
import { fieldOfEntry } from '../../http/field-of-entry.js'
import type { Parameter } from '../../http/parameters/parameter.js'
import type { RoutePlan } from '../../http/route-plan.js'
import type { ObjectSchema } from '../../schema/struct-schema.js'
import { extrasOf } from '../../tags/schema-extras.js'
import type { Location } from '../../tags/schema-tag.js'
import { isRecord, own } from '../../util/records.js'
import { Sampler } from './sampler.js'

interface Attempt {
  readonly texts: ReadonlyMap<Parameter, unknown>
  readonly body: unknown
}

function errorsOf({ texts, body }: Attempt, plan: RoutePlan, format: BodyFormat | undefined): ErrorEntry[] {
  const at = (wanted: Location): [string, unknown][] =>
    [...texts].flatMap(([{ location, name }, text]) =>
      location === wanted && text !== undefined ? [[name, text]] : [],
    )
  const cookie = at('cookie')
    .map((pair) => pair.join('='))
    .join('; ')
  const [params, query, headers] = [at('path'), at('query'), [...at('header'), ['cookie', cookie]]].map(
    Object.fromEntries,
  )
  const request = { params, query, headers, body, raw: { rawHeaders: [] } }
  return plan.parts.flatMap((part) => {
    const decoding = new Decoding(DEFAULT_LIMITS, undefined, false)
    part.decode(request, format, decoding)
    return decoding.issues.map((issue) => part.entryFor(issue))
  })
}

function* attempts({ parts }: RoutePlan, body: unknown, sampler: Sampler): Generator<Attempt> {
  const texts = new Map<Parameter, unknown>()
  for (const { parameters, object } of parts) {
    for (const parameter of parameters) {
      const good = own(sampler.object(object as ObjectSchema, true)?.fields ?? {}, parameter.member.key)
      texts.set(parameter, good === undefined && parameter.location !== 'path' ? undefined : String(good))
    }
  }
  const keys = isRecord(body) ? Object.keys(body) : []
  for (const spoilt of [undefined, -1, 'x']) {
    for (const key of keys) yield { texts, body: { ...(body as object), [key]: spoilt } }
  }
  for (const parameter of texts.keys()) {
    for (const text of ['x', '-1', ...(parameter.location === 'query' ? [['a', 'b']] : [])]) {
      yield { texts: new Map(texts).set(parameter, text), body }
    }
  }
  yield { texts, body: body === undefined ? undefined : true }
}

/** The errors of such a request: only one, if that can be had. They name no hidden field. */
export function sampleErrors(plan: RoutePlan, sampler: Sampler): ErrorEntry[] | undefined {
  const { schemas } = sampler.decoders.policy
  const format = plan.body?.formats.find(({ reading }) => reading === 'json')
  const body = format && sampler.values(format.node, format.layout)[0]
  let best: ErrorEntry[] | undefined
  for (const attempt of attempts(plan, body, sampler)) {
    let errors: ErrorEntry[]
    try {
      errors = errorsOf(attempt, plan, format)
    } catch {
      // A custom rule may need what only a real request has.
      continue
    }
    const fields = errors.map((entry) => fieldOfEntry(entry, plan, attempt.body, schemas))
    if (errors.length === 0 || fields.some((field) => field && extrasOf(schemas.field(field)).hidden)) continue
    if (errors.length === 1) return errors
    best ??= errors
  }
  return best
}
