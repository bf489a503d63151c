import { defineTag } from './define-tag.js'
import { parsing, refuseOnSelf, type FieldLike } from './parsed-dto.js'
import { flagValue, oneOf, splitItems, withoutBlanks } from './tag-options.js'

export type BodyKind = 'structured' | 'file' | 'multipart'

const OPTIONS = ['structured', 'file', 'multipart', 'required'] as const
export type BodyOption = (typeof OPTIONS)[number]

export interface BodyTag {
  kind: BodyKind
  required?: boolean
}

/** Parses a `body` tag: `structured` (the default), `file` or `multipart`, and `required=false`. */
export function parseBodyTag(field: FieldLike, _index: number, value: string): BodyTag {
  return parsing(field, 'body', () => {
    refuseOnSelf(field)
    const said: Partial<BodyTag> = {}
    for (const item of withoutBlanks(splitItems(value))) {
      const option = oneOf('option', item[0], OPTIONS)
      if (option === 'required') said.required = flagValue(item)
      else if (item[1] !== undefined) throw new Error(`${option} takes no value`)
      else if (said.kind) throw new Error(`a body cannot be both ${said.kind} and ${option}`)
      else said.kind = option
    }
    return { kind: 'structured', ...said }
  })
}

export const bodyTag = defineTag<BodyTag>('body', { parse: parseBodyTag })
