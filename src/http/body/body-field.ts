// The field with a `body` tag, in a request's `input` or in a response.
import { isStream, type DataType } from '../../model/type.js'
import type { Member } from '../../schema/struct-schema.js'
import { bodyOf } from '../../tags/wire-name.js'

/** Throws when two fields claim to be the body. */
export function bodyMemberOf(members: readonly Member[]): Member | undefined {
  const [first, second] = members.filter(({ field }) => bodyOf(field))
  if (second) throw second.field.error('body', `field ${first?.field.name} is the body already`)
  return first
}

/** How a `body: 'file'` is held. Throws on a type that is neither. */
export function rawFileForm(type: DataType): 'bytes' | 'stream' {
  if (type.kind === 'bytes') return 'bytes'
  if (isStream(type)) return 'stream'
  throw new Error('a raw file body has the type []byte or stream')
}
