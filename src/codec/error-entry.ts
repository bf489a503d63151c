import type { Location } from '../tags/schema-tag.js'
import type { Fault, Path } from './run.js'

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

function cut(key: string): string {
  return key.length <= MAX_KEY_LENGTH ? key : [...key.slice(0, 2 * MAX_KEY_LENGTH)].slice(0, MAX_KEY_LENGTH).join('')
}

export function toEntry(location: ErrorEntry['in'], path: Path, { rule, param, message }: Fault): ErrorEntry {
  const pointer = path.map((key) => `/${cut(String(key)).replaceAll('~', '~0').replaceAll('/', '~1')}`).join('')
  return param === undefined
    ? { in: location, path: pointer, rule, message }
    : { in: location, path: pointer, rule, param, message }
}
