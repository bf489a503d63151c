import { isZero } from '../../model/zero.js'
import type { Step } from '../../rules/rule-plan.js'
import { MEASURES } from '../../rules/size.js'
import type { Member } from '../../schema/struct-schema.js'
import { EXTRAS, extrasOf } from '../../tags/schema-extras.js'

/** A server sends the zero of a `goStruct`'s field whatever its rules say, so a client must take it. */
export function withZeroAllowed(member: Member): Member {
  const extras = extrasOf(member.node)
  const { type, reading, steps } = extras
  if (!reading.byGo) return member
  const skipZero: Step = {
    use: { name: 'omitzero' },
    omits: true,
    test: (value, _parent, memo) => !isZero(value, type, memo) && MEASURES[type.kind]?.of(value) !== 0,
    whenAbsent: () => false,
    message: '',
  }
  return { ...member, node: { ...member.node, [EXTRAS]: { ...extras, required: false, steps: [skipZero, ...steps] } } }
}
