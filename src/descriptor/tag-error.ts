// The error for a mistake in a descriptor, and the place where that descriptor was made.
import { host } from '../util/host.js'
import { isError } from '../util/records.js'

interface Origin {
  stack?: unknown
}

const origins = new WeakMap<object, Origin>()

/** Notes the place from which `maker` was called. */
export function madeBy<D extends object>(maker: (...given: never) => unknown, descriptor: D): D {
  const origin: Origin = {}
  const { stackTraceLimit } = Error
  Reflect.set(Error, 'stackTraceLimit', 1)
  // Older browsers lack it.
  Error.captureStackTrace?.(origin, maker)
  Reflect.set(Error, 'stackTraceLimit', stackTraceLimit)
  origins.set(descriptor, origin)
  return descriptor
}

/** A derived DTO has its tags from where its source was made. */
export function derivedFrom<D extends object>(source: object, descriptor: D): D {
  origins.set(descriptor, origins.get(source) ?? {})
  return descriptor
}

/** The line of a stack that names the place, and the place as `file:line`. */
export function originOf(descriptor: object | undefined): { frame: string; location: string } | undefined {
  const stack = descriptor && origins.get(descriptor)?.stack
  const frame = typeof stack === 'string' ? stack.split('\n').find((line) => /^\s+at /.test(line)) : undefined
  const [, file, line] = /^\s+at (?:[^(/\\]* \()?(.+):(\d+):\d+\)?$/.exec(frame ?? '') ?? []
  if (!frame || !file) return undefined
  return { frame, location: `${host.fileOf(file)}:${line}` }
}

export interface TagErrorDetails {
  readonly dto?: string
  readonly field?: string
  readonly tag?: string
  readonly reason: string
  readonly cause?: unknown
}

/** One thing that is wrong with a descriptor. */
export interface Mistake {
  readonly dto: string | undefined
  readonly field: string | undefined
  readonly tag: string | undefined
  readonly reason: string
  /** The `file:line` of the call that made the DTO or type. */
  readonly location: string | undefined
}

/** The tag that holds a mistake. The search for further mistakes leaves it out. */
export interface Culprit {
  readonly owner: object
  readonly field?: string
  readonly tag?: string
}

export interface TagPlace extends Pick<TagErrorDetails, 'dto' | 'field' | 'tag'> {
  readonly owner?: object
  /** Where the mistake is written, when that is not in the owner of a tag. */
  readonly source?: object
}

const culprits = new WeakMap<TagError, Culprit>()
const sources = new WeakMap<TagError, object>()

function lineOf({ dto, field, tag, reason }: Omit<TagErrorDetails, 'cause'>): string {
  const what = tag === 'type' ? 'invalid type' : tag === 'undecided' ? tag : tag && `failed to parse ${tag} tag`
  return [dto, field !== undefined && `field ${field}`, what, reason].filter(Boolean).join(': ')
}

/** A mistake in a descriptor. It stops start-up, and names the DTO, field, tag and reason of the first one. */
export class TagError extends Error implements Mistake {
  override readonly name = 'TagError'
  readonly dto: string | undefined
  readonly field: string | undefined
  readonly tag: string | undefined
  readonly reason: string
  readonly location: string | undefined
  /** `METHOD url`, when a route has met the mistake. */
  readonly route: string | undefined
  /** All the mistakes in the route's DTOs. */
  declare readonly mistakes: readonly Mistake[]

  constructor(details: TagErrorDetails) {
    const { dto, field, tag, reason, cause } = details
    super(lineOf(details), cause === undefined ? undefined : { cause })
    this.dto = dto
    this.field = field
    this.tag = tag
    this.reason = reason
    // Not enumerable, or a crash would print each mistake twice.
    Object.defineProperty(this, 'mistakes', {
      value: [{ dto, field, tag, reason, location: undefined }],
      writable: true,
    })
  }
}

/** The page forbids `new Function`. That is no mistake in a descriptor, so it never becomes a TagError. */
export class CodeForbidden extends EvalError {
  constructor(cause: unknown) {
    super(
      'fastify-struct-tags compiles its checks with `new Function`, which is forbidden here; ' +
        "a content security policy must allow 'unsafe-eval' in script-src",
      { cause },
    )
  }
}

export function mistakeAt(place: TagPlace, reason: string, cause?: unknown): TagError {
  return withCulprit(new TagError({ ...place, reason, cause }), place)
}

function withCulprit(error: TagError, { owner, source = owner, field, tag }: TagPlace): TagError {
  if (source && !sources.has(error)) sources.set(error, source)
  if (owner && !culprits.has(error)) culprits.set(error, { owner, field, tag })
  return error
}

export function culpritOf(error: TagError): Culprit | undefined {
  return culprits.get(error)
}

/** The descriptor in which the mistake is written. */
export function sourceOf(error: TagError): object | undefined {
  return sources.get(error)
}

/** One error for all of these. The place where the first was written heads its stack. */
export function joinMistakes(errors: readonly TagError[], route: string | undefined, fallback?: object): TagError {
  const first = errors[0] as TagError
  const origins = errors.map((error) => originOf(sourceOf(error) ?? fallback))
  const mistakes = errors.map(({ dto, field, tag, reason }, at) => ({
    dto,
    field,
    tag,
    reason,
    location: origins[at]?.location,
  }))
  const lines = mistakes.map((each) => `\n  ${lineOf(each)}${each.location ? `\n    in ${each.location}` : ''}`)
  const message =
    errors.length > 1
      ? `${errors.length} mistakes${route ? ` in the DTOs of ${route}` : ''}:${lines.join('')}`
      : first.message
  const joined = new TagError(first)
  const frames = joined.stack?.slice(joined.stack.indexOf(joined.message) + joined.message.length) ?? ''
  const stack = `TagError: ${message}${origins[0] ? `\n${origins[0].frame}` : ''}${frames}`
  return Object.assign(joined, { message, stack, mistakes, route, location: origins[0]?.location })
}

/** What was thrown, as a TagError about this place. */
export function blame(place: TagPlace, cause: unknown): TagError {
  if (cause instanceof CodeForbidden) throw cause
  // A nested DTO has already said where its own mistake is.
  if (cause instanceof TagError && cause.dto !== undefined) return withCulprit(cause, place)
  const reason = cause instanceof TagError ? cause.reason : isError(cause) ? cause.message : String(cause)
  return mistakeAt(place, reason, cause)
}

export function blaming<T>(place: TagPlace, work: () => T): T {
  try {
    return work()
  } catch (cause) {
    throw blame(place, cause)
  }
}
