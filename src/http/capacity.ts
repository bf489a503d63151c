// A few bytes of a body can become a hundred in memory, so a large body could exhaust the heap and end the process.
// Each bound is above what fits in 1 MiB.
import { getHeapStatistics } from 'node:v8'

const HEAP = getHeapStatistics().heap_size_limit

/** The most arrays and objects in the JSON of one body. */
export const MOST_OBJECTS = Math.max(2 ** 19, Math.floor(HEAP / 384))

/** The most different names in one form, or keys in one of its fields. */
export const MOST_NAMES = Math.max(300_000, Math.floor(HEAP / 1024))
