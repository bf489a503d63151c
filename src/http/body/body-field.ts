// The field with a `body` tag, in a request's `input` or in a response.
import { isStream, itemStreamOf, type DataType } from '../../model/type.js'
import type { Member } from '../../schema/struct-schema.js'
import type { ParsedField } from '../../tags/parsed-dto.js'
import { bodyOf } from '../../tags/wire-name.js'

/** Throws when two fields claim to be the body. */
export function bodyMemberOf(members: readonly Member[]): Member | undefined {
  const [first, second] = members.filter(({ field }) => bodyOf(field))
  if (second) throw second.field.error('body', `field ${first?.field.name} is the body already`)
  if (first && itemStreamOf(first.field.dataType)) refuseChecks(first.field)
  return first
}

/** A rule such as `max=10` on `lines()` would need all the items at once. */
function refuseChecks(field: ParsedField): void {
  for (const [name, text] of Object.entries(field.tags)) {
    const tag = field.context.vocabulary.tags.get(name)
    const acts = name === 'validate' ? text.trim() !== 'required' : name === 'default' || tag?.check || tag?.transform
    if (acts) {
      throw field.error(name, 'a stream cannot be checked or changed as a whole; put this on the type of its items')
    }
  }
}

/** How a `body: 'file'` is held. Throws on a type that is neither. */
export function rawFileForm(type: DataType): 'bytes' | 'stream' {
  if (type.kind === 'bytes') return 'bytes'
  if (isStream(type)) return 'stream'
  throw new Error('a raw file body has the type []byte or stream')
}
