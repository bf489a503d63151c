import { labelOf } from '../../descriptor/descriptors.js'
import { mistakeAt } from '../../descriptor/tag-error.js'
import { bare, findLayer, hasDescriptor, isAny } from '../../model/type.js'
import { zeroOf, type Parent } from '../../model/zero.js'
import type { Policy } from '../../schema/policy.js'
import { BARRED_BY, isBarredFrom, type Direction } from '../../schema/references.js'
import {
  goesIn,
  isReadAsInGo,
  type CompositeSchema,
  type Member,
  type ObjectSchema,
} from '../../schema/struct-schema.js'
import { extrasOf, itemNodeOf, type Node } from '../../tags/schema-extras.js'
import type { Layout } from '../../tags/wire-name.js'
import type { Scalar } from '../../types/scalar.js'
import { remember } from '../../util/remember.js'
import type { Codec } from '../codec.js'
import type { SchemaChecks } from '../schema-checks.js'
import { Source, literal } from '../source.js'
import {
  asArray,
  eitherEncoder,
  encodeAny,
  encoderOf,
  entriesOf,
  hasFields,
  isEmpty,
  isZeroGiven,
  refuseMisnamed,
  scalarWriter,
  settlerOf,
  unionEncoder,
  viaToJSON,
} from './given-forms.js'
import { Mismatch, SOME_KEY, shownPath, thrower, type Encode, type Write } from './mismatch.js'
import { MARKS, output, packed } from './output.js'
import { visibilityOf } from './visibility.js'

const WHOLE = { input: 'request', output: 'response', both: 'value' }

/** Compiles schemas into functions that write the declared fields as JSON, under their wire names. */
export class Encoders {
  readonly #composites = new WeakMap<CompositeSchema, Write>()
  readonly #roots = new WeakMap<Node, Encode>()

  constructor(
    readonly policy: Policy,
    readonly schemaChecks: SchemaChecks,
    readonly direction: Direction,
  ) {}

  composite(schema: CompositeSchema): Encode {
    return asText(this.#composite(schema), viaToJSON)
  }

  #composite(schema: CompositeSchema): Write {
    return remember(this.#composites, schema, () => {
      switch (schema.is) {
        case 'struct':
          return this.#object(schema)
        case 'union':
          return unionEncoder(schema, (object) => this.#composite(object))
        case 'either':
          return eitherEncoder(schema, this.direction, (node) =>
            this.#value(node, schema.layout, labelOf(schema.descriptor)),
          )
      }
    })
  }

  root(node: Node): Encode {
    const label = `the ${WHOLE[this.direction]}`
    return remember(this.#roots, node, () =>
      asText(this.#value(sendable(node, this.direction), 'json', label), settlerOf(extrasOf(node).type, label)),
    )
  }

  /** Like each `Write` here, it takes a value whose `encode` and `toJSON` have run: see `settlerOf`. */
  #value(node: Node, layout: Layout, label: string): Write {
    const source = new Source()
    return source.compile('value', this.#code(node, layout, 'value', label, source))
  }

  #object(object: ObjectSchema): Write {
    const source = new Source()
    const members = object.members.filter((member) => goesIn(member, this.direction))
    const keepsOthers = this.direction !== 'output' && Boolean(object.node.additionalProperties)
    const out = source.constant(output)
    return source.compile(
      'value',
      `
      const isPlain = typeof value === "object" && value !== null && value.constructor === Object &&
        value.then === undefined && value[${source.constant(Symbol.asyncIterator)}] === undefined;
      if (!isPlain && !${source.constant(hasFields)}(value)) ${source.constant(thrower(`${labelOf(object.descriptor)} must be an object`))}(value);
      let mark = ${MARKS['{']}, key;
      try {
        ${members.map((member) => this.#ifVisible(member, this.#member(object, member, source), source)).join('\n')}
      } catch (thrown) { throw ${source.constant(Mismatch.under)}(thrown, key); }
      ${keepsOthers ? `for (const entry of ${source.constant(otherEntries(object))}(value)) { ${out}.mark(mark); ${out}.json(entry); mark = ${MARKS[',']}; }` : ''}
      if (mark === ${MARKS['{']}) ${out}.mark(mark);
      ${out}.mark(${MARKS['}']});`,
    )
  }

  #ifVisible(member: Member, code: string, source: Source): string {
    const isVisible = this.direction === 'output' && visibilityOf(member)
    return isVisible
      ? `if (${source.constant(isVisible)}(value, ${source.constant(output)}.request())) { ${code} }`
      : code
  }

  #member(object: ObjectSchema, member: Member, source: Source): string {
    const { field, node, key, wire, layout } = member
    const { type, omitEmpty, omitZero } = extrasOf(node)
    const label = `${labelOf(object.descriptor)}: field ${field.name}`
    const value = source.variable()
    const absent = this.policy.writeAbsent(object, member, this.direction)
    const mayOmit = this.policy.mayOmit(object, member, this.direction)
    const zero = (): string =>
      this.policy.writeNull(node, layout) === 'null' ? 'null' : source.lazy(() => zeroOf(type))

    const kept = [`${value} !== undefined`]
    const hidesZero = mayOmit && this.policy.hidesZero(object, member, this.direction)
    if ((omitEmpty && mayOmit) || hidesZero) {
      kept.push(`!${source.constant(isEmpty)}(${value}, ${source.constant(type)})`)
    }
    if ((omitZero && mayOmit) || hidesZero) {
      kept.push(`!${source.constant(isZeroGiven)}(${value}, ${source.constant(type)})`)
    }
    const refuse = source.constant((given: Parent) => refuseMisnamed(given, object, member))
    const start = `${keyCode(key, source)} mark = ${MARKS[',']};`
    const plain = kept.length === 1 && !encoderOf(type, label) && plainCode(node, value, source)
    return `key = ${literal(field.name)};
      let ${value} = ${source.property('value', field.name)};
      ${plain ? `if (${plain.test}) { ${start} ${plain.write} } else` : ''} {
      ${wire === field.name ? '' : `if (${value} === undefined && ${source.property('value', wire)} !== undefined) ${refuse}(value);`}
      ${settled(node, value, label, source)}
      ${absent === 'zero' ? `if (${value} === undefined) ${value} = ${zero()};` : ''}
      if (${kept.join(' && ')}) {
        ${start} ${this.#code(node, layout, value, label, source)}
      }
      ${absent === 'refuse' ? `else ${source.constant(thrower(`${label} is required`))}();` : ''}
      }`
  }

  #code(node: Node, layout: Layout, value: string, label: string, source: Source): string {
    const code = this.#notNull(node, layout, value, label, source)
    switch (this.policy.writeNull(node, layout)) {
      case 'refuse':
        return `if (${value} === null) ${source.constant(thrower(`${label} is required`))}(null); ${code}`
      case 'null':
        return `if (${value} === null || ${value} === undefined) ${source.constant(output)}.json("null"); else ${code}`
      case 'judge':
        return code
    }
  }

  #notNull(node: Node, layout: Layout, value: string, label: string, source: Source): string {
    const type = bare(extrasOf(node).type)
    const call = (write: unknown): string => `${source.constant(write)}(${value});`
    switch (type.is) {
      case 'foreign':
        return call(this.#typebox(node, label))
      case 'list':
        return call(this.#items(node, layout, label, type.length))
      case 'map':
        return call(this.#entries(node, type.key, layout, label))
      case 'struct':
      case 'union':
      case 'either': {
        const schema = this.policy.schemas.composite(type.descriptor, layout)
        return `${source.lazy(() => this.#composite(schema))}(${value});`
      }
      case 'scalar': {
        if (isAny(type)) return call((given: unknown) => output.json(encodeAny(given, label)))
        const converted = `${source.constant(scalarWriter(type.scalar, label, isReadAsInGo(node)))}(${value})`
        const plain = plainCode(node, value, source)
        return `${plain ? `if (${plain.test}) ${plain.write} else ` : ''}${scalarCode(type.scalar, converted, source)}`
      }
    }
  }

  #items(node: Node, layout: Layout, label: string, length: number | undefined): Write {
    const source = new Source()
    const [itemNode, itemLabel] = [itemNodeOf(node), `${label}: each item`]
    const out = source.constant(output)
    const fail = thrower(`${label} must be an array${length === undefined ? '' : ` of ${length}`}`)
    return source.compile(
      'given',
      `
      const list = Array.isArray(given) ? given : ${source.constant(asArray)}(given);
      if (!Array.isArray(list)${length === undefined ? '' : ` || list.length !== ${length}`}) ${source.constant(fail)}(given);
      ${out}.mark(${MARKS['[']});
      let index = 0;
      try {
        for (; index < list.length; index++) {
          let item = list[index]; ${settled(itemNode, 'item', itemLabel, source)}
          if (index > 0) ${out}.mark(${MARKS[',']});
          ${this.#code(itemNode, layout, 'item', itemLabel, source)}
        }
      } catch (thrown) { throw ${source.constant(Mismatch.under)}(thrown, index); }
      ${out}.mark(${MARKS[']']});`,
    )
  }

  #entries(node: Node, { read, expected }: Scalar, layout: Layout, label: string): Write {
    const [itemNode, itemLabel] = [itemNodeOf(node), `${label}: each value`]
    const write = this.#value(itemNode, layout, itemLabel)
    const settle = settlerOf(extrasOf(itemNode).type, itemLabel)
    const fail = thrower(`${label} must be an object`)
    return (map) => {
      let count = 0
      output.mark(MARKS['{'])
      for (const [key, given] of entriesOf(map) ?? fail(map)) {
        if (given === undefined) continue
        if (read(key) === undefined) throw new Mismatch(`${label} must have only keys that are ${expected}`, map)
        try {
          const entry = settle(given)
          if (entry === undefined) continue
          if (count++ > 0) output.mark(MARKS[','])
          output.string(key)
          output.mark(MARKS[':'])
          write(entry)
        } catch (thrown) {
          throw Mismatch.under(thrown, SOME_KEY)
        }
      }
      output.mark(MARKS['}'])
    }
  }

  #typebox(node: Node, label: string): Write {
    const check = this.schemaChecks.of(node, this.direction)
    return (value) => {
      // Through JSON first, so that the schema judges what would be sent: a Date's text, no undefined.
      const json: unknown = JSON.parse(encodeAny(value, label, true))
      const result = check?.(json)
      if (!result?.issue) return output.json(JSON.stringify(result?.value))
      const { path, message } = result.issue
      const found = path.reduce((inner, key) => (inner as Parent | null)?.[key], json)
      const shown = shownPath(this.policy.schemas, node, json, path)
      const mismatch = new Mismatch(`${label}${shown.map((key) => `/${key}`).join('')} ${message}`, found)
      throw shown.reduceRight(Mismatch.under, mismatch)
    }
  }
}

const encoders = new WeakMap<Codec, Partial<Record<Direction, Encoders>>>()

/** Kept outside `Codec`, so that a browser bundle that only decodes can drop the encoders. */
export function encodersOf(codec: Codec, direction: Direction = 'output'): Encoders {
  return (remember(encoders, codec, (): Partial<Record<Direction, Encoders>> => ({}))[direction] ??= new Encoders(
    codec.policy,
    codec.schemaChecks,
    direction,
  ))
}

/** Throws on a whole value that is private. In a DTO, such a field is left out. */
export function sendable(node: Node, direction: Direction = 'output'): Node {
  if (direction === 'both') return node
  const guard = direction === 'output' ? extrasOf(node).guards?.[0]?.[0] : undefined
  const mark = BARRED_BY[direction]
  // A DTO's node carries the mark itself, so start-up can skip the search through items.
  if (!guard && !(extrasOf(node).type.is === 'struct' ? node[mark] : isBarredFrom(node, direction))) return node
  const named = findLayer(extrasOf(node).type, hasDescriptor)?.descriptor
  throw mistakeAt(
    { dto: named?.name, tag: guard?.name, source: named },
    `a ${guard ? 'value that may be hidden' : `${mark} value`} cannot be a whole ${WHOLE[direction]}, or the items of one; as a field of a DTO it is left out`,
  )
}

/** The keys that `additionalProperties=true` has let in, each as `"key":value`. */
function otherEntries({ descriptor, members }: ObjectSchema): (value: Parent) => string[] {
  const declared = new Set([...Object.keys(descriptor.fields), ...members.map(({ key }) => key)])
  const label = `${labelOf(descriptor)}: each undeclared field`
  return (value) =>
    Object.entries(value)
      .filter(([key, entry]) => !declared.has(key) && entry !== undefined)
      .map(([key, entry]) => `${literal(key)}:${encodeAny(viaToJSON(entry), label)}`)
}

function scalarCode({ schema }: Scalar, wire: string, source: Source): string {
  return `${source.constant(output)}.${schema.type === 'integer' ? 'number' : schema.type}(${wire});`
}

/** For a value that is on the wire as it is in the handler. Most are, and they skip every other check. */
function plainCode(node: Node, value: string, source: Source): { test: string; write: string } | undefined {
  const type = bare(extrasOf(node).type)
  if (type.is !== 'scalar' || !type.scalar.inline || type.scalar.rewrites) return undefined
  return { test: type.scalar.inline(value), write: scalarCode(type.scalar, value, source) }
}

/** Code that does to the variable what `settlerOf` does, without a call for most values. */
function settled(node: Node, value: string, label: string, source: Source): string {
  const encode = encoderOf(extrasOf(node).type, label)
  return `${encode ? `${value} = ${source.constant(encode)}(${value});` : ''}
    if (typeof ${value} === "object" && ${value} !== null && ${value}.toJSON !== undefined) ${value} = ${source.constant(viaToJSON)}(${value});`
}

function asText(write: Write, settle: (value: unknown) => unknown): Encode {
  const whole: Write = (value) => write(settle(value))
  return (value, request) => output.capture(whole, value, request)
}

/** Code that writes the variable `mark`, and then a key with its colon. */
function keyCode(key: string, source: Source): string {
  const [out, text] = [source.constant(output), `${literal(key)}:`]
  const [head, tail] = [packed(text.slice(0, 16)), text.slice(16)]
  if (!head) return `${out}.mark(mark); ${out}.json(${literal(text)});`
  return `${out}.markAndPacked(mark, ${head.join()}); ${tail && `${out}.json(${literal(tail)});`}`
}
