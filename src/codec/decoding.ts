// A few bytes of a body can become a hundred in memory. Each bound here follows the size of the body.
import { BYTES, type Memo } from '../model/zero.js'
import type { CheckRequest } from '../tags/parsed-dto.js'
import type { Location } from '../tags/schema-tag.js'
import { ROUNDED, mayBeRounded } from '../types/numbers.js'
import { unreadable } from '../types/scalar.js'
import { isRecord } from '../util/records.js'

/** Arrays and objects in this many bytes of JSON. */
export const mostObjects = (size: number): number => 300_000 + Math.floor(size / 16)

/** Different names in this many bytes of a form, or elements in XML. */
export const mostNames = (size: number): number => 300_000 + Math.floor(size / 64)

/** The XML parser takes 32 bytes for each one just to report a syntax error. */
export const MOST_XML_BYTES = 4 * 2 ** 20

const [FREE_BYTES, TIMES_THE_BODY] = [16_000_000, 10]

/** The memory that zeros and defaults may take for one body, where each `{}` can ask for a whole struct of them. */
export class Allowance {
  #spent = 0
  #size = 0
  #unmeasured: unknown[] = []

  get most(): number {
    return FREE_BYTES + TIMES_THE_BODY * this.#size
  }

  /** A value that was sent. It is measured only once the free bytes are spent, which few bodies do. */
  receive(value: unknown): void {
    this.#unmeasured.push(value)
  }

  /** Lets go of what was received, as a stream must. `size` is that of the whole body so far, if it is known. */
  settle(size = this.#size): void {
    this.#unmeasured = []
    this.#size = size
  }

  spend(bytes: number): boolean {
    return (this.#spent += bytes) <= this.most || this.#measure()
  }

  /** Stops once the spent bytes are covered, so it also ends on a cyclic value. */
  #measure(): boolean {
    while (this.#spent > this.most) {
      if (this.#unmeasured.length === 0) return false
      this.#size += sizeOf(this.#unmeasured.pop(), this.#unmeasured)
    }
    return true
  }
}

/** The fewest bytes of JSON that can hold a value, apart from the values in it. Those are added to `inner`. */
function sizeOf(value: unknown, inner: unknown[]): number {
  if (typeof value === 'string') return value.length + 2
  // 1e9 is three bytes.
  if (typeof value === 'number') return Math.min(String(value).length, 3)
  if (value === null || typeof value === 'boolean') return 4
  if (Array.isArray(value)) {
    for (const item of value) inner.push(item)
    return value.length + 1
  }
  if (ArrayBuffer.isView(value)) return value.byteLength
  if (!isRecord(value)) return 0
  let size = 2
  for (const key of Object.keys(value)) {
    size += key.length + 3
    inner.push(value[key])
  }
  return size
}

/** What it takes to fill in a default that is decoded anew for each object. */
export function bytesOfDefault(json: unknown): number {
  if (typeof json === 'string') return BYTES.instance + 2 * json.length
  if (typeof json !== 'object' || json === null) return BYTES.entry
  return Object.values(json).reduce<number>((sum, inner) => sum + bytesOfDefault(inner), BYTES.instance)
}

export type Path = readonly (string | number)[]

/** What is wrong, apart from where. */
export interface Fault {
  readonly rule: string
  readonly param?: string
  readonly message: string
}

export interface Issue {
  readonly fault: Fault
  path: Path
}

export interface Limits {
  readonly maxErrors: number
  readonly maxDepth: number
}

export const DEFAULT_LIMITS: Limits = { maxErrors: 20, maxDepth: 64 }

/** `depth` is the level that the value has if it is an array or an object; a body's is 1. */
export type Decode = (value: unknown, decoding: Decoding, depth: number) => unknown

export const typeFault = (expected: string): Fault => ({ rule: 'type', message: `must be ${expected}` })

export const REQUIRED: Fault = { rule: 'required', message: 'is required' }
export const requiredBy = (trigger: string): Fault => ({
  rule: 'requires',
  param: trigger,
  message: `is required when ${trigger} is present`,
})
export const NOT_AN_OBJECT = typeFault('an object')

const NOT_FINITE: Fault = { rule: 'type', message: 'must hold only finite numbers' }

const NOT_EXACT = unreadable(ROUNDED)

const tooMuchFilled = (most: number): Fault => ({
  rule: 'maxZeros',
  param: String(most),
  message: `must not leave out so much: the absent fields of this body would take more than ${most} bytes`,
})

export function tooDeep(maxDepth: number): Fault {
  return { rule: 'maxDepth', param: String(maxDepth), message: `must not be nested more than ${maxDepth} levels deep` }
}

/** The state of decoding one request. Paths are built only after a failure, on the way out. */
export class Decoding {
  /** Above 0 inside a default or a zero, where nothing was sent. */
  filledDepth = 0
  readonly issues: Issue[] = []
  /** Failures so far, including those past `maxErrors` that were not kept. */
  count = 0
  full = false
  /** False at start-up, which must not begin to fail on the day that a default lies in the past. */
  hasClock = true
  readonly maxDepth: number
  readonly memo: Memo = {}

  constructor(
    readonly limits: Limits,
    readonly request?: CheckRequest,
    readonly runsTagChecks = true,
    readonly allowance = new Allowance(),
  ) {
    this.maxDepth = limits.maxDepth
  }

  fail(fault: Fault, path: Path): void {
    if (!this.full) this.issues.push({ fault, path })
    if (++this.count >= this.limits.maxErrors) this.full = true
  }

  failType(fault: Fault, value: unknown, path: Path): void {
    this.fail(
      typeof value === 'symbol' && value.description ? { rule: 'type', message: value.description } : fault,
      path,
    )
  }

  failDepth(path: Path): void {
    this.fail(tooDeep(this.maxDepth), path)
  }

  /** Whether this many more bytes may be filled in. If not, the decoding ends. */
  mayFill(bytes: number): boolean {
    if (this.allowance.spend(bytes)) return true
    if (!this.full) this.fail(tooMuchFilled(this.allowance.most), [])
    this.full = true
    return false
  }

  /** Places the issues since `start` under `path`. */
  nest(start: number, path: Path): void {
    for (const issue of this.issues.slice(start)) issue.path = [...path, ...issue.path]
  }

  /** Whether an issue since `start` is about one of these properties. */
  failedAt(start: number, keys: readonly string[]): boolean {
    return this.count > start && this.issues.slice(start).some(({ path }) => keys.includes(path[0] as string))
  }

  /** Runs a check on a whole object. If a field was refused, the check may throw on the gap, and that error is dropped. */
  attempt(start: number, check: () => void): void {
    try {
      if (!this.full) check()
    } catch (error) {
      if (this.count === start) throw error
    }
  }

  /** Checks a value that no DTO describes. `depth` is the level that it would have as an array or object. */
  admits(value: unknown, depth: number, path: Path, isExact = false): boolean {
    const problem = problemIn(value, this.maxDepth - depth, isExact)
    if (problem === 'depth') this.failDepth(path)
    else if (problem) this.failType(NOT_FINITE, problem, path)
    return !problem
  }
}

/** A symbol comes from `unreadable`, and holds the message. */
function problemIn(value: unknown, levelsLeft: number, isExact: boolean): 'depth' | 'type' | symbol | undefined {
  if (typeof value === 'number') {
    return !Number.isFinite(value) ? 'type' : isExact && mayBeRounded(value) ? NOT_EXACT : undefined
  }
  if (typeof value !== 'object' || value === null) return typeof value === 'symbol' ? value : undefined
  if (levelsLeft < 0) return 'depth'
  for (const item of Array.isArray(value) ? value : Object.values(value)) {
    const problem = problemIn(item, levelsLeft - 1, isExact)
    if (problem) return problem
  }
  return undefined
}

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
