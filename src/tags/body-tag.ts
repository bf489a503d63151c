import { defineTag, parsing, refuseOnSelf, type FieldLike } from './parsed-dto.js'
import { flagValue, oneOf, splitItems, withoutBlanks } from './tag-options.js'

export type BodyKind = 'structured' | 'file' | 'multipart'

const OPTIONS = ['structured', 'file', 'multipart', 'required', 'spool'] as const
export type BodyOption = (typeof OPTIONS)[number]

export interface BodyTag {
  kind: BodyKind
  required?: boolean
  /** The files of a multipart body are written to a temporary folder. */
  spool?: boolean
}

/** Parses a `body` tag: `structured` (the default), `file` or `multipart`, `required=false`, and with `multipart`, `spool`. */
export function parseBodyTag(field: FieldLike, _index: number, value: string): BodyTag {
  return parsing(field, 'body', () => {
    refuseOnSelf(field)
    const said: Partial<BodyTag> = {}
    for (const item of withoutBlanks(splitItems(value))) {
      const option = oneOf('option', item[0], OPTIONS)
      if (option === 'required' || option === 'spool') said[option] = flagValue(item)
      else if (item[1] !== undefined) throw new Error(`${option} takes no value`)
      else if (said.kind) throw new Error(`a body cannot be both ${said.kind} and ${option}`)
      else said.kind = option
    }
    if (said.spool && said.kind !== 'multipart') {
      throw new Error("only the files of a multipart body can be spooled; write 'multipart,spool'")
    }
    return { kind: 'structured', ...said }
  })
}

export const bodyTag = defineTag<BodyTag>('body', { parse: parseBodyTag })
