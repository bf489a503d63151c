// The state of one decoding, and the issues that it finds.
import type { Memo } from '../model/zero.js'
import type { CheckRequest } from '../tags/parsed-dto.js'
import type { Location } from '../tags/schema-tag.js'
import { ROUNDED, mayBeRounded } from '../types/numbers.js'
import { unreadable } from '../types/scalar.js'
import { Allowance } from './allowance.js'

export type Path = readonly (string | number)[]

/** What is wrong with a value. */
export interface Issue {
  readonly rule: string
  readonly param?: string
  readonly message: string
}

export interface PlacedIssue extends Issue {
  path: Path
}

export interface Limits {
  readonly maxErrors: number
  readonly maxDepth: number
}

export const DEFAULT_LIMITS: Limits = { maxErrors: 20, maxDepth: 64 }

/** `depth` is the level that the value has if it is an array or an object; a body's is 1. */
export type Decode = (value: unknown, decoding: Decoding, depth: number) => unknown

export const typeIssue = (expected: string): Issue => ({ rule: 'type', message: `must be ${expected}` })

export const REQUIRED: Issue = { rule: 'required', message: 'is required' }
export const requiredBy = (trigger: string): Issue => ({
  rule: 'requires',
  param: trigger,
  message: `is required when ${trigger} is present`,
})
export const NOT_AN_OBJECT = typeIssue('an object')

const NOT_FINITE: Issue = { rule: 'type', message: 'must hold only finite numbers' }

const NOT_EXACT = unreadable(ROUNDED)

const tooMuchFilled = (most: number): Issue => ({
  rule: 'maxZeros',
  param: String(most),
  message: `must not leave out so much: the absent fields of this body would take more than ${most} bytes`,
})

export function tooDeep(maxDepth: number): Issue {
  return { rule: 'maxDepth', param: String(maxDepth), message: `must not be nested more than ${maxDepth} levels deep` }
}

/** The state of decoding one request. Paths are built only after a failure, on the way out. */
export class Decoding {
  /** Above 0 inside a default or a zero, where nothing was sent. */
  filledDepth = 0
  readonly issues: PlacedIssue[] = []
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

  fail({ rule, param, message }: Issue, path: Path): void {
    if (!this.full) this.issues.push({ path, rule, param, message })
    if (++this.count >= this.limits.maxErrors) this.full = true
  }

  failType(issue: Issue, value: unknown, path: Path): void {
    this.fail(
      typeof value === 'symbol' && value.description ? { rule: 'type', message: value.description } : issue,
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

/** One thing that is wrong with a request, as its client is told. */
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

export function toEntry(location: ErrorEntry['in'], path: Path, { rule, param, message }: Issue): ErrorEntry {
  let pointer = ''
  for (const key of path) pointer += `/${typeof key === 'number' ? key : pointerStep(key)}`
  return param === undefined
    ? { in: location, path: pointer, rule, message }
    : { in: location, path: pointer, rule, param, message }
}
