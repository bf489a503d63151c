import type { Location } from '../tags/schema-tag.js'
import type { Fault, Path } from './decoding.js'

/** One thing that is wrong with a request. */
export interface ErrorEntry {
  in: 'body' | Location
  /** A JSON Pointer in wire names. */
  path: string
  rule: string
  param?: string
  message: string
}

const MAX_KEY_LENGTH = 100

const NEEDS_ESCAPE = /[~/]/

function pointerStep(key: string): string {
  const cut =
    key.length <= MAX_KEY_LENGTH ? key : [...key.slice(0, 2 * MAX_KEY_LENGTH)].slice(0, MAX_KEY_LENGTH).join('')
  return NEEDS_ESCAPE.test(cut) ? cut.replaceAll('~', '~0').replaceAll('/', '~1') : cut
}

export function toEntry(location: ErrorEntry['in'], path: Path, { rule, param, message }: Fault): ErrorEntry {
  let pointer = ''
  for (const key of path) pointer += `/${typeof key === 'number' ? key : pointerStep(key)}`
  return param === undefined
    ? { in: location, path: pointer, rule, message }
    : { in: location, path: pointer, rule, param, message }
}
