import type { Memo } from '../model/memo.js'
import type { CheckRequest } from '../tags/define-tag.js'
import { ROUNDED, mayBeRounded } from '../types/numbers.js'
import { unreadable } from '../types/scalar.js'
import { Allowance } from './capacity.js'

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
  readonly issues: Issue[] = []
  /** Failures so far, including those past `maxErrors` that were not kept. */
  count = 0
  full = false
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
