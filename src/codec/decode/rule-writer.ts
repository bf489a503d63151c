// Writes the code that runs a chain of rules.
import { absentSteps, type Step } from '../../rules/rule-plan.js'
import type { Fault } from '../decoding.js'
import type { Source } from '../source.js'

/** Where a value stands in the function being written. */
export interface Cursor {
  /** Code for each step of its path. */
  readonly path: readonly string[]
  /** Its level below the function's own `depth`. */
  readonly level: number
  /** Set inside a value that a tag transforms: its types are checked before that, and its rules after. */
  readonly only?: 'types' | 'rules'
}

function faultOf({ use, message }: Step): Fault {
  return { rule: use.name, param: use.param, message }
}

export class RuleWriter {
  /** Whether any rule waits in `later` until `parent` is whole. */
  defers = false

  /** `keysOf` gives the properties behind some field names, or undefined when one is not here to be read. */
  constructor(
    readonly source: Source,
    readonly keysOf: (names: readonly string[]) => string[] | undefined,
  ) {}

  fail(fault: Fault, { path }: Cursor): string {
    return `decoding.fail(${this.source.constant(fault)}, [${path.join()}]);`
  }

  /** Runs the steps in order, up to the first that fails. */
  chain(steps: readonly Step[], value: string, cursor: Cursor): string {
    const usable = cursor.only === 'types' ? [] : this.#usable(steps)
    const firstLate = usable.findIndex(({ reads }) => reads)
    if (firstLate < 0) return this.#tests(usable, `${value}, undefined`, cursor, '')

    // The rest runs later, when the variable may hold something else.
    const kept = this.source.variable()
    const late = usable.slice(firstLate)
    const deferred = this.#defer(late, this.#tests(late, `${kept}, parent`, cursor, ''))
    return this.#tests(
      usable.slice(0, firstLate),
      `${value}, undefined`,
      cursor,
      `const ${kept} = ${value}; ${deferred}`,
    )
  }

  #tests(steps: readonly Step[], testArguments: string, cursor: Cursor, ifAllPass: string): string {
    const branches = steps.map((step) => {
      const otherwise = step.omits ? '' : this.fail(faultOf(step), cursor)
      return `if (!${this.source.constant(step.test)}(${testArguments}, decoding.memo)) { ${otherwise} } else `
    })
    return `${branches.join('')}{ ${ifAllPass} }`
  }

  /** Runs the steps that judge an absent or null value, such as `required_if`. The caller checks plain `required`. */
  absentChain(steps: readonly Step[], cursor: Cursor): string {
    const minding = this.#usable(absentSteps(steps)).filter(({ use }) => use.name !== 'required')
    if (minding.length === 0 || cursor.only === 'types') return ''
    const tests = minding.map(
      (step) =>
        `if (!${this.source.constant(step.whenAbsent)}(parent, decoding.memo)) { ${this.fail(faultOf(step), cursor)} }`,
    )
    return this.#defer(minding, tests.join(' else '))
  }

  #usable(steps: readonly Step[]): Step[] {
    return steps.filter(({ reads }) => !reads || this.keysOf(reads))
  }

  /** Runs `code` once the whole object is read, unless a field that it reads has been refused. */
  #defer(steps: readonly Step[], code: string): string {
    this.defers = true
    const keys = this.keysOf(steps.flatMap(({ reads }) => reads ?? []))
    return `later.push(() => { if (!decoding.failedAt(start, ${this.source.constant(keys)})) { ${code} } });`
  }
}
