// A route's schema in the making: JSON, with drafts where its DTOs will be.
import type { DraftType } from '../frameworks/draft.js'

export class Described {
  constructor(
    readonly type: DraftType,
    readonly description?: string,
  ) {}
}

/** Server-sent events: of one type, or of one for each name. */
export class Streamed {
  constructor(readonly of: DraftType | Map<string, DraftType>) {}
}

export type Part = string | number | boolean | null | Described | Streamed | readonly Part[] | Schema

export interface Schema {
  [key: string]: Part | undefined
}
