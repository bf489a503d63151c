// Writes the code that checks one value and turns it into what the handler sees, in one pass.
import { keyTypeOf, type GoType } from '../../descriptor/go-type.js'
import { setOwn } from '../../descriptor/records.js'
import type { Step } from '../../rules/rule-plan.js'
import { counted } from '../../rules/size.js'
import { nilOf, zeroOf } from '../../rules/zero.js'
import type { Direction } from '../../schema/one-sided.js'
import type { SchemaBuilder } from '../../schema/schema-builder.js'
import type { StructSchema } from '../../schema/struct-schema.js'
import { extrasOf, type Node } from '../../tags/schema-extras.js'
import type { Layout } from '../../tags/wire-name.js'
import type { Scalar } from '../../types/scalar.js'
import type { Decoding, Fault, Path } from '../decoding.js'
import type { Source } from '../source.js'
import type { SchemaCheck, SchemaChecks } from '../typebox/schema-checks.js'
import { standingSteps } from '../typebox/unenforced.js'
import type { Place, RuleWriter } from './rule-writer.js'
import { freshZero, zeroCount } from './zero-value.js'

/** `depth` is the level that the value has if it is an array or an object; a body's is 1. */
export type Decode = (value: unknown, decoding: Decoding, depth: number) => unknown

export interface DecoderContext {
  readonly schemas: SchemaBuilder
  readonly schemaChecks: SchemaChecks
  readonly direction: Direction
  struct(schema: StructSchema): Decode
}

export const REQUIRED: Fault = { rule: 'required', message: 'is required' }

export const NOT_AN_OBJECT = typeFault('an object')
const NOT_AN_ARRAY = typeFault('an array')

export function typeFault(expected: string): Fault {
  return { rule: 'type', message: `must be ${expected}` }
}

export function applySchemaCheck(
  check: SchemaCheck,
  value: unknown,
  decoding: Decoding,
  depth: number,
  path: Path,
): unknown {
  if (!decoding.admits(value, depth, path)) return undefined
  const result = check(value)
  if (!result.issue) return result.value
  decoding.fail(result.issue.fault, [...path, ...result.issue.path])
  return undefined
}

/** The code leaves the decoded value in the variable that held the raw one, or undefined when its type was wrong. */
export class ValueWriter {
  constructor(
    readonly context: DecoderContext,
    readonly source: Source,
    readonly rules: RuleWriter,
  ) {}

  value(node: Node, layout: Layout, value: string, place: Place): string {
    const { type, required, steps } = extrasOf(node)
    const isNull = type.byGo ? `(${value} ?? null) === null` : `${value} === null`
    const present = this.#withEdits(node, value, place, this.#transformed(node, layout, value, place))
    if (required || (type.byGo && type.kind === 'file' && !type.pointer)) {
      return `if (${isNull}) { ${this.rules.fail(REQUIRED, place)} ${value} = undefined; } else { ${present} }`
    }
    if (this.holdsNull(type, layout)) {
      return `if (${isNull}) { ${value} = null; ${this.rules.absentChain(steps, place)} } else { ${present} }`
    }
    return type.byGo ? this.#orZero(node, value, place, present) : present
  }

  holdsNull(type: GoType, layout: Layout): boolean {
    return this.context.schemas.allowsNull(type, layout) || (type.kind === 'any' && !type.typebox)
  }

  /** A zero that JSON can say is decoded as if it had been sent. Any other meets only the rules. */
  #orZero(node: Node, value: string, place: Place, present: string): string {
    const { type } = extrasOf(node)
    const nil = nilOf(type)
    if (!nil && (type.scalar?.inline ?? type.typebox ?? !type.scalar)) {
      const zero = zeroOf(type)
      // An array's items are copied one by one, but a TypeBox check hands on the very value.
      const fresh = type.typebox ? JSON.stringify(zero) : this.source.constant(zero)
      const count = `decoding.countZeros(${zeroCount(type, this.context.schemas, false)});`
      return `if ((${value} ?? null) === null) { ${value} = ${fresh}; ${count} } ${present}`
    }
    const fresh = this.source.constant(() => freshZero(type, this.context.schemas))
    // Go writes an address that is not set as "", and reads it back.
    const isBlank = type.scalar?.zero === '' ? ` || ${value} === ""` : ''
    return `if ((${value} ?? null) === null${isBlank}) {
        ${value} = ${fresh}(); decoding.countZeros(1); ${this.rules.chain(standingSteps(node), nil ? this.source.constant(nil) : value, place)}
      } else { ${present} }`
  }

  /** Keywords that a custom tag added speak of the raw value, and are checked once all else holds. */
  #withEdits(node: Node, value: string, { path, level, only }: Place, code: string): string {
    const check =
      extrasOf(node).type.typebox || only === 'rules'
        ? undefined
        : this.context.schemaChecks.of(node, this.context.direction)
    if (!check) return code
    const [raw, before] = [this.source.variable(), this.source.variable()]
    const apply = this.source.constant(applySchemaCheck)
    return `const ${raw} = ${value}, ${before} = decoding.count; ${code}
      if (decoding.count === ${before}) ${apply}(${this.source.constant(check)}, ${raw}, decoding, depth + ${level}, [${path.join()}]);`
  }

  #transformed(node: Node, layout: Layout, value: string, place: Place): string {
    const { transforms } = extrasOf(node)
    if (!transforms || this.context.direction === 'output' || place.only === 'rules') {
      return this.#present(node, layout, value, place)
    }
    const before = this.source.variable()
    return `const ${before} = decoding.count; { ${this.#present(node, layout, value, { ...place, only: 'types' })} }
      if (decoding.count === ${before}) {
        ${transforms.map((transform) => `${value} = ${this.source.constant(transform)}(${value});`).join('')}
        ${place.only ? '' : this.#present(node, layout, value, { ...place, only: 'rules' })}
      }`
  }

  #present(node: Node, layout: Layout, value: string, place: Place): string {
    const { source } = this
    const { type } = extrasOf(node)
    const [path, depth] = [`[${place.path.join()}]`, `depth + ${place.level}`]
    const steps = standingSteps(node)
    const rules = (): string => this.rules.chain(steps, value, place)
    const refuse = (fault: string): string => `decoding.failType(${fault}, ${value}, ${path}); ${value} = undefined;`

    if ('item' in type && !type.typebox) {
      const code = this.#collection(node, layout, value, place)
      const [test, fault] =
        type.kind === 'slice' ? [`Array.isArray(${value})`, NOT_AN_ARRAY] : [source.isObject(value), NOT_AN_OBJECT]
      return `if (${test}) { ${code} } else { ${refuse(source.constant(fault))} }`
    }
    if (place.only === 'rules') return rules()
    if (type.typebox) {
      const check = source.constant(this.context.schemaChecks.of(node, this.context.direction))
      return `${value} = ${source.constant(applySchemaCheck)}(${check}, ${value}, decoding, ${depth}, ${path});
        if (${value} === null) { ${this.rules.absentChain(steps, place)} } else if (${value} !== undefined) { ${rules()} }`
    }
    if (type.kind === 'struct') {
      const before = source.variable()
      const decode = source.constant(this.context.struct(this.context.schemas.struct(type.struct, layout)))
      return `const ${before} = decoding.count; ${value} = ${decode}(${value}, decoding, ${depth});
        if (decoding.count === ${before}) { ${rules()} } else { decoding.nest(${before}, ${path}); ${value} = undefined; }`
    }
    if (type.kind === 'any') {
      return `if (decoding.admits(${value}, ${depth}, ${path})) { ${rules()} } else ${value} = undefined;`
    }

    const scalar = type.scalar as Scalar
    const faultOf = (sent: unknown): Fault => typeFault(scalar.expectedOf?.(sent) ?? scalar.expected)
    const otherwise = refuse(`${source.constant(faultOf)}(${value})`)
    if (scalar.inline) return `if (${scalar.inline(value)}) { ${rules()} } else { ${otherwise} }`
    const read = source.variable()
    return `const ${read} = ${source.constant(scalar.read)}(${value});
      if (${read} !== undefined) { ${value} = ${read}; ${rules()} } else { ${otherwise} }`
  }

  /** Rules on size run before the items are looked at, so that a body that is too long is refused at once. */
  #collection(node: Node, layout: Layout, value: string, place: Place): string {
    const { type } = extrasOf(node)
    const steps = standingSteps(node)
    const firstLate = steps.findIndex(({ reads, readsItems }) => reads ?? readsItems)
    const early = firstLate < 0 ? steps : steps.slice(0, firstLate)
    const late = firstLate < 0 ? [] : [...early.filter(({ omits }) => omits), ...steps.slice(firstLate)]
    const before = this.source.variable()
    const inside =
      type.kind === 'slice' ? this.#items(node, layout, value, place) : this.#entries(node, layout, value, place)
    return `const ${before} = decoding.count;
      if (depth + ${place.level} > decoding.maxDepth) decoding.failDepth([${place.path.join()}]);
      else { ${this.rules.chain([...fixedLength(type), ...early], value, place)} }
      if (decoding.count === ${before}) { ${inside} }
      if (decoding.count === ${before}) { ${this.rules.chain(late, value, place)} } else ${value} = undefined;`
  }

  #items(node: Node, layout: Layout, list: string, { path, level, only }: Place): string {
    const [index, item] = [this.source.variable(), this.source.variable()]
    return `${list} = ${list}.slice();
      for (let ${index} = 0; ${index} < ${list}.length && !decoding.full; ${index}++) {
        let ${item} = ${list}[${index}];
        ${this.value(extrasOf(node).item as Node, layout, item, { path: [...path, index], level: level + 1, only })}
        ${list}[${index}] = ${item};
      }`
  }

  #entries(node: Node, layout: Layout, map: string, { path, level, only }: Place): string {
    const { type, item, keySteps = [] } = extrasOf(node)
    const copy = this.source.variable()
    const key = this.source.variable()
    const entry = this.source.variable()
    const before = this.source.variable()
    const place = { path: [...path, key], level: level + 1, only }
    const aboutKey = keySteps.map((step) => ({ ...step, message: `as a key, ${step.message}` }))
    const { read, expected } = keyTypeOf(type).scalar as Scalar
    const notAKey = this.rules.fail({ rule: 'type', message: `as a key, must be ${expected}` }, place)
    const keyValue = this.source.variable()
    return `const ${copy} = {};
      for (const ${key} of Object.keys(${map})) {
        if (decoding.full) break;
        let ${entry} = ${map}[${key}];
        const ${before} = decoding.count;
        const ${keyValue} = ${this.source.constant(read)}(${key});
        if (${keyValue} === undefined) { ${notAKey} } else { ${this.rules.chain(aboutKey, keyValue, place)} }
        if (decoding.count === ${before}) { ${this.value(item as Node, layout, entry, place)} }
        ${this.source.constant(setOwn)}(${copy}, ${key}, ${entry});
      }
      ${map} = ${copy};`
  }
}

function fixedLength(type: GoType): Step[] {
  if (type.kind !== 'slice' || type.length === undefined) return []
  const { length } = type
  return [
    {
      use: { name: 'len', param: String(length) },
      test: (items: unknown[]) => items.length === length,
      message: `must have exactly ${counted(length, 'item')}`,
    },
  ]
}
