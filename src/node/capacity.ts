// A larger heap holds more than the bounds that are safe anywhere.
import { getHeapStatistics } from 'node:v8'
import { ALWAYS_FITS, most } from '../codec/capacity.js'

const HEAP = getHeapStatistics().heap_size_limit

const onePer = (bytes: number, atLeast: number): number => Math.max(atLeast, Math.floor(HEAP / bytes))

most.objects = onePer(384, most.objects)
most.names = onePer(1024, most.names)
most.zeros = onePer(1024, most.zeros)

/** The most bytes of an XML body. The parser spends over 100 on each byte of tiny elements, and 32 to report a fault. */
export const MOST_XML_BYTES = onePer(256, ALWAYS_FITS)
