// A few bytes of a body can become a hundred in memory, so a large body could exhaust the heap and end the process.

/** Fastify's default `bodyLimit`. Only by deep dotted names or by zero values can a body of this size pass a bound below. */
export const ALWAYS_FITS = 2 ** 20

/** These are safe anywhere. node/capacity.ts raises them as far as the heap allows. */
export const most = {
  /** Arrays and objects in the JSON of one body. */
  objects: ALWAYS_FITS / 2,
  /** Different names in one form, or keys in one of its fields. */
  names: 300_000,
  /** Zeros and defaults that are filled in for one request. Each `{}` can ask for a whole struct of them. */
  zeros: ALWAYS_FITS,
}

/** A default that stays a string, number or boolean is only a slot in its object, and rows often have many. */
export const WEIGHT_OF_SLOT = 1 / 4

/** What any other default counts towards `most.zeros`: each value in it, and long text for more, as it is decoded anew. */
export function weightOfDefault(json: unknown): number {
  if (typeof json === 'string') return 1 + Math.floor(json.length / 64)
  if (typeof json !== 'object' || json === null) return 1
  return Object.values(json).reduce<number>((sum, inner) => sum + weightOfDefault(inner), 1)
}
