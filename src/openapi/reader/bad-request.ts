// Finds a request that an operation refuses, by spoiling a good one and asking the real decoders.
import { DEFAULT_LIMITS, Decoding } from '../../codec/decoding.js'
import type { ErrorEntry } from '../../codec/error-entry.js'
import type { BodyFormat } from '../../http/body/body-format.js'
import { fieldOfEntry } from '../../http/field-of-entry.js'
import type { RoutePlan } from '../../http/route-plan.js'
import type { ObjectSchema } from '../../schema/struct-schema.js'
import { extrasOf } from '../../tags/schema-extras.js'
import type { Location } from '../../tags/schema-tag.js'
import type { Parameter } from '../../text/parameter.js'
import { inside, isDeep, type Shape } from '../../text/text-shape.js'
import type { Wire } from '../../types/scalar.js'
import { isRecord, own } from '../../util/records.js'
import type { Sampler } from './sampler.js'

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
    .flatMap(([name, text]) => [text].flat().map((each) => `${name}=${each}`))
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

const SEPARATORS: Readonly<Record<string, string>> = { spaceDelimited: ' ', pipeDelimited: '|' }

/** A value as a client would send it. What has keys goes as JSON in a query, which every style there takes. */
function textOf(value: unknown, { name, location, style, explode, shape }: Parameter): unknown {
  if (location === 'query' && (isRecord(value) || isDeep(shape))) return JSON.stringify(value)
  const write = (json: unknown, inner: Shape | undefined): string =>
    (inner?.form === 'scalar' && inner.write ? inner.write : String)(json as Wire)
  const parts = isRecord(value)
    ? Object.entries(value).map(([key, json]) => [key, write(json, inside(shape, key))].join(explode ? '=' : ','))
    : [value].flat().map((json) => write(json, shape.form === 'list' ? shape.item : shape))
  if (style === 'label') return `.${parts.join(explode ? '.' : ',')}`
  if (style === 'matrix') {
    const start = explode && isRecord(value) ? ';' : `;${name}=`
    return start + parts.join(explode ? start : ',')
  }
  const isRepeated = explode && Array.isArray(value) && (location === 'query' || location === 'cookie')
  return isRepeated ? parts : parts.join(SEPARATORS[style] ?? ',')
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

function* attempts({ parts, url }: RoutePlan, body: unknown, sampler: Sampler): Generator<Attempt> {
  const texts = new Map<Parameter, unknown>()
  for (const { parameters, object } of parts) {
    for (const parameter of parameters) {
      const good = own(sampler.object(object as ObjectSchema, true)?.fields ?? {}, parameter.member.key)
      texts.set(parameter, good === undefined && parameter.location !== 'path' ? undefined : textOf(good, parameter))
    }
  }
  const keys = isRecord(body) ? Object.keys(body) : []
  for (const spoilt of [undefined, -1, 'x']) {
    for (const key of keys) yield { texts, body: { ...(body as object), [key]: spoilt } }
  }
  for (const parameter of texts.keys()) {
    for (const text of wrongTexts(parameter, url)) yield { texts: new Map(texts).set(parameter, text), body }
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
