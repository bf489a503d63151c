// A few bytes of a body can become a hundred in memory, so a large body could exhaust the heap and end the process.
import { getHeapStatistics } from 'node:v8'

const HEAP = getHeapStatistics().heap_size_limit

/** Fastify's default `bodyLimit`. Only by deep dotted names or by zero values can a body of this size pass a bound below. */
export const ALWAYS_FITS = 2 ** 20

/** The most arrays and objects in the JSON of one body. */
export const MOST_OBJECTS = Math.max(ALWAYS_FITS / 2, Math.floor(HEAP / 384))

/** The most different names in one form, or keys in one of its fields. */
export const MOST_NAMES = Math.max(300_000, Math.floor(HEAP / 1024))

/** The most bytes of an XML body. The parser spends over 100 on each byte of tiny elements, and 32 to report a fault. */
export const MOST_XML_BYTES = Math.max(ALWAYS_FITS, Math.floor(HEAP / 256))

/** The most zeros and defaults that are filled in for one request. Each `{}` can ask for a whole struct of them. */
export const MOST_ZEROS = Math.max(ALWAYS_FITS, Math.floor(HEAP / 1024))

/** A default that stays a string, number or boolean is only a slot in its object, and rows often have many. */
export const WEIGHT_OF_SLOT = 1 / 4

/** What any other default counts towards MOST_ZEROS: each value in it, and long text for more, as it is decoded anew. */
export function weightOfDefault(json: unknown): number {
  if (typeof json === 'string') return 1 + Math.floor(json.length / 64)
  if (typeof json !== 'object' || json === null) return 1
  return Object.values(json).reduce<number>((sum, inner) => sum + weightOfDefault(inner), 1)
}
