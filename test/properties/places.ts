// Finds what a shape says of each place in a value, so that a test can excuse one place and not the rest.
import { tally } from './check.js'
import { kindOf, variantOf } from './generators/shapes.js'
import { memberOf } from './generators/values.js'

export const pointerTo = (keys) => keys.map((key) => `/${key.replaceAll('~', '~0').replaceAll('/', '~1')}`).join('')

/**
 * Every place, those of absent fields too, once for each layer of its type. `form` is 'held' in a handler, or 'wire'.
 * `owner` is the nearest DTO around a place, and `field` is there if the place is a whole field of it.
 */
export function placesIn(type, value, form, { keys = [], owner = undefined, field = undefined } = {}) {
  const here = { keys, type, value, owner, field }
  const as = (inner, seen = value) => (inner ? placesIn(inner, seen, form, here) : [])
  const under = (key, inner, where) =>
    placesIn(inner, Object.hasOwn(value, key) ? value[key] : undefined, form, { keys: [...keys, key], ...where })

  function inside() {
    const kind = kindOf(value)
    switch (type.kind) {
      case 'self':
        return as(owner)
      case 'ptr':
        return as(type.of)
      case 'named':
        return as(type.of, type.boxed && form === 'held' ? value?.box : value)
      case 'either':
        return as(memberOf(type, value, form))
      case 'union': {
        const index = type.variants.findIndex((_, at) => value?.[form === 'held' ? 'variant' : 'kind'] === `v${at}`)
        return as(index >= 0 && variantOf(type, index))
      }
      case 'dto':
        return (kind === 'object' ? type.fields : []).flatMap((field) =>
          under(form === 'held' ? field.name : field.wire, field.type, { owner: type, field }),
        )
      case 'leaf':
        return []
      default:
        return kind === (type.kind === 'map' ? 'object' : 'array')
          ? Object.keys(value).flatMap((key) => under(key, type.of, { owner }))
          : []
    }
  }
  return [here, ...inside()]
}

/** Counts the values in which an `either` picks a member, so that a property cannot pass without meeting one. */
export function tallyOfEithers(form) {
  const outcomes = tally()
  const picks = ({ type, value }) => type.kind === 'either' && memberOf(type, value, form)
  return {
    add: (shape, value) => outcomes.add(placesIn(shape, value, form).some(picks) ? 'with an either' : 'without one'),
    assertMet: (t) => outcomes.assertShare(t, 'with an either', 0.03),
  }
}
