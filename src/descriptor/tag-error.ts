export interface TagErrorDetails {
  readonly dto?: string
  readonly field?: string
  readonly tag?: string
  readonly reason: string
  readonly cause?: unknown
}

/** A mistake in a descriptor. It stops start-up, and names the DTO, field, tag and reason. */
export class TagError extends Error {
  override readonly name = 'TagError'
  readonly dto: string | undefined
  readonly field: string | undefined
  readonly tag: string | undefined
  readonly reason: string

  constructor({ dto, field, tag, reason, cause }: TagErrorDetails) {
    const what = tag === 'type' ? 'invalid type' : tag && `failed to parse ${tag} tag`
    const parts = [dto, field !== undefined && `field ${field}`, what, reason]
    super(parts.filter(Boolean).join(': '), cause === undefined ? undefined : { cause })
    this.dto = dto
    this.field = field
    this.tag = tag
    this.reason = reason
  }
}

export type TagPlace = Pick<TagErrorDetails, 'dto' | 'field' | 'tag'>

/** What was thrown, as a TagError about this place. */
export function blame(place: TagPlace, cause: unknown): TagError {
  // A nested DTO has already said where its own mistake is.
  if (cause instanceof TagError && cause.dto !== undefined) return cause
  const reason = cause instanceof TagError ? cause.reason : cause instanceof Error ? cause.message : String(cause)
  return new TagError({ ...place, reason, cause })
}

export function blaming<T>(place: TagPlace, work: () => T): T {
  try {
    return work()
  } catch (cause) {
    throw blame(place, cause)
  }
}
