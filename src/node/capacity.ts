// A larger heap holds more than the bounds that are safe anywhere.
import { getHeapStatistics } from 'node:v8'
import { resourceLimits } from 'node:worker_threads'
import { ALWAYS_FITS, most } from '../codec/capacity.js'

/** The young generation for which the bounds were measured. A larger one holds no more of a body. */
const YOUNG_MB = 48

/** The size of the old generation, if the app has set one. V8 reports only the sum of both. */
function oldGenerationMb(): number {
  const flags = `${process.env.NODE_OPTIONS} ${process.execArgv.join(' ')}`
  const [, size] = [...flags.matchAll(/--max[-_]old[-_]space[-_]size=(\d+)/g)].at(-1) ?? []
  return Number(size) || (resourceLimits.maxOldGenerationSizeMb ?? Infinity)
}

const HEAP = Math.min(getHeapStatistics().heap_size_limit, (oldGenerationMb() + YOUNG_MB) * 2 ** 20)

const onePer = (bytes: number, atLeast: number): number => Math.max(atLeast, Math.floor(HEAP / bytes))

most.objects = onePer(384, most.objects)
most.names = onePer(1024, most.names)
most.zeros = onePer(1024, most.zeros)

/** The most bytes of an XML body. The parser spends over 100 on each byte of tiny elements, and 32 to report a fault. */
export const MOST_XML_BYTES = onePer(256, ALWAYS_FITS)
