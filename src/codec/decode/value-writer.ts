// Writes the code that checks one value, runs its rules and turns it into what the handler sees, in one pass.
import {
  bare,
  innermost,
  isAny,
  isCollection,
  isPrimitive,
  scalarOf,
  typeboxOf,
  type BareType,
} from '../../model/type.js'
import { BYTES, nilOf, zeroOf, type Zeros } from '../../model/zero.js'
import { counted } from '../../rules/params.js'
import { absentSteps, type Step } from '../../rules/rule-plan.js'
import type { Policy } from '../../schema/policy.js'
import type { Direction } from '../../schema/references.js'
import { isReadAsInGo, type CompositeSchema } from '../../schema/struct-schema.js'
import { extrasOf, itemNodeOf, type Node } from '../../tags/schema-extras.js'
import type { Layout } from '../../tags/wire-name.js'
import type { Scalar } from '../../types/scalar.js'
import { setOwn } from '../../util/records.js'
import { NOT_AN_OBJECT, REQUIRED, typeIssue, type Decode, type Decoding, type Issue, type Path } from '../decoding.js'
import { activeSteps, type SchemaCheck, type SchemaChecks } from '../schema-checks.js'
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

export function issueOf({ use, message }: Step): Issue {
  return { rule: use.name, param: use.param, message }
}

export class RuleWriter {
  /** Whether any rule waits in `later` until `parent` is whole. */
  defers = false

  /** `keysOf` gives the properties behind some field names, or undefined when one is not here to be read. */
  constructor(
    readonly source: Source,
    readonly direction: Direction,
    readonly keysOf: (names: readonly string[]) => string[] | undefined,
  ) {}

  fail(issue: Issue, { path }: Cursor): string {
    return `decoding.fail(${this.source.constant(issue)}, [${path.join()}]);`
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
      const otherwise = step.omits ? '' : this.fail(issueOf(step), cursor)
      const isJudged = step.readsClock ? 'decoding.hasClock && ' : ''
      return `if (${isJudged}!${this.source.constant(step.test)}(${testArguments}, decoding.memo)) { ${otherwise} } else `
    })
    return `${branches.join('')}{ ${ifAllPass} }`
  }

  /** Runs the steps that judge an absent or null value, such as `required_if`. The caller checks plain `required`. */
  absentChain(steps: readonly Step[], cursor: Cursor): string {
    const minding = this.#usable(absentSteps(steps)).filter(({ use }) => use.name !== 'required')
    if (minding.length === 0 || cursor.only === 'types') return ''
    const tests = minding.map(
      (step) =>
        `if (!${this.source.constant(step.whenAbsent)}(parent, decoding.memo)) { ${this.fail(issueOf(step), cursor)} }`,
    )
    return this.#defer(minding, tests.join(' else '))
  }

  #usable(steps: readonly Step[]): Step[] {
    return steps.filter(
      ({ reads, readsClock }) => (!readsClock || this.direction === 'input') && (!reads || this.keysOf(reads)),
    )
  }

  /** Runs `code` once the whole object is read, unless a field that it reads has been refused. */
  #defer(steps: readonly Step[], code: string): string {
    this.defers = true
    const keys = this.keysOf(steps.flatMap(({ reads }) => reads ?? []))
    return `later.push(() => { if (!decoding.failedAt(start, ${this.source.constant(keys)})) { ${code} } });`
  }
}

export interface DecoderContext {
  readonly policy: Policy
  readonly zeros: Zeros
  readonly schemaChecks: SchemaChecks
  readonly direction: Direction
  composite(schema: CompositeSchema): Decode
}

const NOT_AN_ARRAY = typeIssue('an array')

export function applySchemaCheck(
  check: SchemaCheck,
  value: unknown,
  decoding: Decoding,
  depth: number,
  path: Path,
): unknown {
  if (!decoding.admits(value, depth, path)) return undefined
  const result = check(value, decoding)
  if (!result.issue) return result.value
  decoding.fail(result.issue, [...path, ...result.issue.path])
  return undefined
}

/** The code leaves the decoded value in the variable that held the raw one, or undefined when its type was wrong. */
export class ValueWriter {
  constructor(
    readonly context: DecoderContext,
    readonly source: Source,
    readonly rules: RuleWriter,
  ) {}

  value(node: Node, layout: Layout, value: string, cursor: Cursor): string {
    const isNull = isReadAsInGo(node) ? `(${value} ?? null) === null` : `${value} === null`
    const present = this.#withEdits(node, value, cursor, this.#transformed(node, layout, value, cursor))
    switch (this.context.policy.readNull(node, layout)) {
      case 'refuse':
        return `if (${isNull}) { ${this.rules.fail(REQUIRED, cursor)} ${value} = undefined; } else { ${present} }`
      case 'null':
        return `if (${isNull}) { ${value} = null; ${this.rules.absentChain(extrasOf(node).steps, cursor)} } else { ${present} }`
      case 'zero':
        return this.#orZero(node, value, cursor, present)
      case 'judge':
        return present
    }
  }

  /** Fills in a zero. One that JSON can hold, such as 0, is decoded as if sent. For another, such as a Date, only rules run. */
  #orZero(node: Node, value: string, cursor: Cursor, present: string): string {
    const { source } = this
    const type = bare(extrasOf(node).type)
    const nil = nilOf(type)
    const asIfSent = (zero: string, bytes: number): string =>
      `if ((${value} ?? null) === null && decoding.mayFill(${bytes})) ${value} = ${zero}; ${present}`
    if (type.is === 'list' && type.length !== undefined) {
      // A null becomes its item's zero in turn. The array counts twice, as decoding copies it.
      const item = isPrimitive(type.item) ? zeroOf(type.item) : null
      return asIfSent(
        `Array(${type.length}).fill(${source.constant(item)})`,
        BYTES.collection + 2 * BYTES.slot * type.length,
      )
    }
    if (!nil && (type.is !== 'scalar' || isPrimitive(type))) {
      return asIfSent(JSON.stringify(zeroOf(type)), isPrimitive(type) ? BYTES.slot : BYTES.collection)
    }

    // Go writes an address that is not set as "", and reads it back.
    const { zeroOnWire, read } = scalarOf(type) ?? {}
    const isUnreadable = zeroOnWire !== undefined && read?.(zeroOnWire) === undefined
    const isBlank = isUnreadable ? ` || ${value} === ${source.constant(zeroOnWire)}` : ''
    const { bytes, make } = this.context.zeros.of(type)
    return `if ((${value} ?? null) === null${isBlank}) {
        decoding.mayFill(${bytes}); ${value} = ${source.constant(make)}();
        ${this.rules.chain(activeSteps(node), nil ? source.constant(nil) : value, cursor)}
      } else { ${present} }`
  }

  /** Checks the keywords that a custom tag added, on the value as sent, once its type and rules have passed. */
  #withEdits(node: Node, value: string, { path, level, only }: Cursor, code: string): string {
    const { type, transforms } = extrasOf(node)
    // Decoding leaves strings, numbers and booleans unchanged, so for them the keywords can judge what a transform has made.
    const staysJson = isPrimitive(innermost(type))
    const isItsTurn = !typeboxOf(type) && only !== (staysJson ? 'types' : 'rules')
    const check = isItsTurn && this.context.schemaChecks.of(node, this.context.direction)
    if (!check) return code
    const [raw, before] = [this.source.variable(), this.source.variable()]
    const apply = this.source.constant(applySchemaCheck)
    return `const ${raw} = ${value}, ${before} = decoding.count; ${code}
      if (decoding.count === ${before}) ${apply}(${this.source.constant(check)}, ${staysJson && transforms ? value : raw}, decoding, depth + ${level}, [${path.join()}]);`
  }

  #transformed(node: Node, layout: Layout, value: string, cursor: Cursor): string {
    const { transforms } = extrasOf(node)
    if (!transforms || this.context.direction === 'output' || cursor.only === 'rules') {
      return this.#present(node, layout, value, cursor)
    }
    const before = this.source.variable()
    return `const ${before} = decoding.count; { ${this.#present(node, layout, value, { ...cursor, only: 'types' })} }
      if (decoding.count === ${before}) {
        if (${value} !== null) { ${transforms.map((transform) => `${value} = ${this.source.constant(transform)}(${value});`).join('')} }
        ${cursor.only ? '' : this.#present(node, layout, value, { ...cursor, only: 'rules' })}
      }`
  }

  #present(node: Node, layout: Layout, value: string, cursor: Cursor): string {
    const { source } = this
    const type = bare(extrasOf(node).type)
    const [path, depth] = [`[${cursor.path.join()}]`, `depth + ${cursor.level}`]
    const steps = activeSteps(node)
    const rules = (): string => this.rules.chain(steps, value, cursor)
    const when = (test: string, then: string, issue: string): string =>
      `if (${test}) { ${then} } else { decoding.failType(${issue}, ${value}, ${path}); ${value} = undefined; }`
    if (cursor.only === 'rules' && !isCollection(type) && type.is !== 'foreign') return rules()

    switch (type.is) {
      case 'list': {
        const code = this.#collection(node, value, cursor, this.#items(node, layout, value, cursor))
        return when(`Array.isArray(${value})`, code, source.constant(NOT_AN_ARRAY))
      }
      case 'map': {
        const code = this.#collection(node, value, cursor, this.#entries(node, type.key, layout, value, cursor))
        return when(source.isObject(value), code, source.constant(NOT_AN_OBJECT))
      }
      case 'foreign': {
        const check = source.constant(this.context.schemaChecks.of(node, this.context.direction))
        // The schema judges what a transform has made. Before that, a plain value need only be of its type.
        const isOfType = cursor.only === 'types' && scalarOf(type)?.inline?.(value)
        return `if (!${isOfType || false}) ${value} = ${source.constant(applySchemaCheck)}(${check}, ${value}, decoding, ${depth}, ${path});
          if (${value} === null) { ${this.rules.absentChain(steps, cursor)} } else if (${value} !== undefined) { ${rules()} }`
      }
      case 'struct':
      case 'union':
      case 'either': {
        const [before, schema] = [source.variable(), this.context.policy.schemas.composite(type.descriptor, layout)]
        return `const ${before} = decoding.count;
          ${value} = ${source.lazy(() => this.context.composite(schema))}(${value}, decoding, ${depth});
          if (decoding.count === ${before}) { ${rules()} } else { decoding.nest(${before}, ${path}); ${value} = undefined; }`
      }
      case 'scalar': {
        if (isAny(type)) {
          // Go rounds a number in an interface too.
          const isExact = this.context.direction !== 'output' && !isReadAsInGo(node)
          return `if (decoding.admits(${value}, ${depth}, ${path}, ${isExact})) { ${rules()} } else ${value} = undefined;`
        }
        const { scalar } = type
        const issueOf = (sent: unknown): Issue => typeIssue(scalar.expectedOf?.(sent) ?? scalar.expected)
        const issue = `${source.constant(issueOf)}(${value})`
        if (scalar.inline) return when(scalar.inline(value), rules(), issue)
        const read = source.variable()
        return `const ${read} = ${source.constant(scalar.read)}(${value});
          ${when(`${read} !== undefined`, `${value} = ${read}; ${rules()}`, issue)}`
      }
    }
  }

  /** Rules on size run before the items are looked at, so that a body that is too long is refused at once. */
  #collection(node: Node, value: string, cursor: Cursor, inside: string): string {
    const steps = activeSteps(node)
    const firstLate = steps.findIndex(({ reads, readsItems }) => reads ?? readsItems)
    const early = firstLate < 0 ? steps : steps.slice(0, firstLate)
    const late = firstLate < 0 ? [] : [...early.filter(({ omits }) => omits), ...steps.slice(firstLate)]
    const before = this.source.variable()
    return `const ${before} = decoding.count;
      if (depth + ${cursor.level} > decoding.maxDepth) decoding.failDepth([${cursor.path.join()}]);
      else { ${this.rules.chain([...fixedLength(bare(extrasOf(node).type)), ...early], value, cursor)} }
      if (decoding.count === ${before}) { ${inside} }
      if (decoding.count === ${before}) { ${this.rules.chain(late, value, cursor)} } else ${value} = undefined;`
  }

  #items(node: Node, layout: Layout, list: string, { path, level, only }: Cursor): string {
    const [index, item] = [this.source.variable(), this.source.variable()]
    return `${list} = ${list}.slice();
      for (let ${index} = 0; ${index} < ${list}.length && !decoding.full; ${index}++) {
        let ${item} = ${list}[${index}];
        ${this.value(itemNodeOf(node), layout, item, { path: [...path, index], level: level + 1, only })}
        ${list}[${index}] = ${item};
      }`
  }

  #entries(node: Node, { read, expected }: Scalar, layout: Layout, map: string, { path, level, only }: Cursor): string {
    const { keySteps = [] } = extrasOf(node)
    const copy = this.source.variable()
    const key = this.source.variable()
    const entry = this.source.variable()
    const before = this.source.variable()
    const cursor = { path: [...path, key], level: level + 1, only }
    const aboutKey = keySteps.map((step) => ({ ...step, message: `as a key, ${step.message}` }))
    const notAKey = this.rules.fail({ rule: 'type', message: `as a key, must be ${expected}` }, cursor)
    const keyValue = this.source.variable()
    return `const ${copy} = {};
      for (const ${key} of Object.keys(${map})) {
        if (decoding.full) break;
        let ${entry} = ${map}[${key}];
        const ${before} = decoding.count;
        const ${keyValue} = ${this.source.constant(read)}(${key});
        if (${keyValue} === undefined) { ${notAKey} } else { ${this.rules.chain(aboutKey, keyValue, cursor)} }
        if (decoding.count === ${before}) { ${this.value(itemNodeOf(node), layout, entry, cursor)} }
        ${this.source.constant(setOwn)}(${copy}, ${key}, ${entry});
      }
      ${map} = ${copy};`
  }
}

function fixedLength(type: BareType): Step[] {
  if (type.is !== 'list' || type.length === undefined) return []
  const { length } = type
  return [
    {
      use: { name: 'len', param: String(length) },
      test: (items: unknown[]) => items.length === length,
      message: `must have exactly ${counted(length, 'item')}`,
    },
  ]
}
