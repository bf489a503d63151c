// Changes one place in a JSON value a little, to land on either side of a rule's edge.
import fc from 'fast-check'

const STRANGERS = [null, null, '', 'x', 0, 1, true, [], {}]

/** Values of the same JSON type. */
export function neighboursOf(value) {
  if (typeof value === 'number') return [value + 1, value - 1, value + 0.25, value - 0.5, -value + 0, 0]
  if (typeof value === 'string') {
    return ['', value.slice(0, -1), value.toUpperCase(), ...['x', '0', '😀', value].map((end) => value + end)]
  }
  if (typeof value === 'boolean') return [!value]
  if (value === null) return []
  if (Array.isArray(value)) return [[], value.slice(1), [...value, ...value.slice(0, 1)], [...value, null]]
  const entries = Object.entries(value)
  const without = entries.map((entry) => Object.fromEntries(entries.filter((each) => each !== entry)))
  return [{}, ...without, ...['z', 'zz', 'a'].map((key) => ({ ...value, [key]: entries[0]?.[1] ?? 1 }))]
}

const given = (value) => () => value

/** Every value that differs from this one in one place. Each is made on demand, as only one is picked. */
function variationsOf(value) {
  const replaced = (key, inner) => (Array.isArray(value) ? value.with(Number(key), inner) : { ...value, [key]: inner })
  const inside = Object.entries(typeof value === 'object' ? (value ?? {}) : {}).flatMap(([key, inner]) =>
    [...STRANGERS.map(given), ...variationsOf(inner)].map((make) => () => replaced(key, make())),
  )
  // Neighbours twice, as a value of another type is the less telling case.
  const neighbours = neighboursOf(value).map(given)
  return [...neighbours, ...neighbours, ...inside]
}

/** The values themselves, and twice as many near misses. */
export function withNearMisses(values) {
  const missed = fc.tuple(values, fc.noBias(fc.nat())).map(([value, pick]) => {
    const variations = [given(null), ...variationsOf(value)]
    return variations[pick % variations.length]()
  })
  return fc.oneof(values, missed, missed)
}
