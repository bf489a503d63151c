import { labelOf } from '../../descriptor/descriptors.js'
import { mistakeAt } from '../../descriptor/tag-error.js'
import type { Parent } from '../../model/memo.js'
import { bare, isAny, scalarOf, typeboxOf } from '../../model/type.js'
import { findLayer } from '../../model/walk.js'
import { zeroOf } from '../../model/zero.js'
import { BARRED_BY, isForOtherSide, type Travel } from '../../schema/one-sided.js'
import type { Policy } from '../../schema/policy.js'
import {
  isOnSide,
  isReadAsInGo,
  type CompositeSchema,
  type Member,
  type ObjectSchema,
} from '../../schema/struct-schema.js'
import { extrasOf, type Node } from '../../tags/schema-extras.js'
import type { Layout } from '../../tags/wire-name.js'
import { SCALARS } from '../../types/catalogue.js'
import type { Scalar } from '../../types/scalar.js'
import { remember } from '../../util/remember.js'
import type { Codec } from '../codec.js'
import type { SchemaChecks } from '../schema-checks.js'
import { Source, literal } from '../source.js'
import { eitherEncoder, unionEncoder } from './choosers.js'
import {
  asArray,
  encodeAny,
  encoderOf,
  entriesOf,
  isEmpty,
  isZeroGiven,
  modelReader,
  scalarWriter,
} from './given-forms.js'
import { escapeString, writeFloat } from './json-text.js'
import { Mismatch, thrower, type Encode } from './mismatch.js'

/** Code for a value's JSON. An `unquoted` one is the inside of a string, whose quotes join the text around it. */
interface Text {
  readonly code: string
  readonly unquoted?: boolean
}

const WHOLE = { input: 'request', output: 'response', both: 'value' }

// What an object's text ends with so far. Each join of two strings costs, so a closing quote waits for the next key.
const [NOTHING, VALUE, OPEN_STRING] = [0, 1, 2]

/** Compiles schemas into functions that write the declared fields as JSON, under their wire names. */
export class Encoders {
  readonly #composites = new WeakMap<CompositeSchema, Encode>()
  readonly #roots = new WeakMap<Node, Encode>()

  constructor(
    readonly policy: Policy,
    readonly schemaChecks: SchemaChecks,
    readonly travel: Travel,
  ) {}

  composite(schema: CompositeSchema): Encode {
    return remember(this.#composites, schema, () => {
      switch (schema.is) {
        case 'struct':
          return this.#object(schema)
        case 'union':
          return unionEncoder(schema, (object) => this.composite(object))
        case 'either':
          return eitherEncoder(schema, this.travel, (node) =>
            this.#value(node, schema.layout, labelOf(schema.descriptor)),
          )
      }
    })
  }

  root(node: Node): Encode {
    return remember(this.#roots, node, () =>
      this.#value(sendable(node, this.travel), 'json', `the ${WHOLE[this.travel]}`),
    )
  }

  #value(node: Node, layout: Layout, label: string): Encode {
    const source = new Source()
    return source.compile(
      'value',
      `${encoded(node, 'value', label, source)} return ${inQuotes(this.#text(node, layout, 'value', label, source))};`,
    )
  }

  #object(object: ObjectSchema): Encode {
    const source = new Source()
    const members = object.members.filter((member) => isOnSide(member, this.travel))
    const keepsOthers = this.travel !== 'output' && Boolean(object.node.additionalProperties)
    const readModel = source.constant(modelReader(object.members.map(({ field }) => field.name)))
    return source.compile(
      'given',
      `
      const value = typeof given?.toJSON === "function" ? ${readModel}(given) : given;
      if (!${source.isObject('value')}) ${source.constant(thrower(`${labelOf(object.descriptor)} must be an object`))}(given);
      let text = "", end = ${NOTHING}, key;
      try {
        ${members.map((member) => this.#member(object, member, source)).join('\n')}
      } catch (thrown) { throw ${source.constant(Mismatch.under)}(thrown, key); }
      ${keepsOthers ? `for (const entry of ${source.constant(otherEntries(object))}(value)) { text += ${afterEnd('{', ',')} + entry; end = ${VALUE}; }` : ''}
      return text + ${afterEnd('{}', '}')};`,
    )
  }

  #member(object: ObjectSchema, member: Member, source: Source): string {
    const { field, node, key, layout } = member
    const { type, omitEmpty, omitZero } = extrasOf(node)
    const label = `${labelOf(object.descriptor)}: field ${field.name}`
    const value = source.variable()
    const absent = this.policy.writeAbsent(object, member, this.travel)
    const mayOmit = this.policy.mayOmit(object, member, this.travel)
    const zero = (): string =>
      this.policy.writeNull(node, layout) === 'null' ? 'null' : source.lazy(() => zeroOf(type))

    const { code, unquoted } = this.#text(node, layout, value, label, source)
    const named = (suffix: string): string => afterEnd(`{${literal(key)}:${suffix}`, `,${literal(key)}:${suffix}`)
    const general = `text += ${named(unquoted ? '"' : '')}; text += ${code};`
    const write =
      scalarOf(type) === SCALARS.bool && !typeboxOf(type)
        ? `if (${value} === true) text += ${named('true')}; else if (${value} === false) text += ${named('false')}; else { ${general} }`
        : general

    const kept = [`${value} !== undefined`]
    const hidesZero = mayOmit && this.policy.hidesZero(object, member, this.travel)
    if ((omitEmpty && mayOmit) || hidesZero) {
      kept.push(`!${source.constant(isEmpty)}(${value}, ${source.constant(type)})`)
    }
    if ((omitZero && mayOmit) || hidesZero) {
      kept.push(`!${source.constant(isZeroGiven)}(${value}, ${source.constant(type)})`)
    }
    return `key = ${literal(field.name)};
      let ${value} = ${source.property('value', field.name)}; ${encoded(node, value, label, source)}
      ${absent === 'zero' ? `if (${value} === undefined) ${value} = ${zero()};` : ''}
      if (${kept.join(' && ')}) { ${write} end = ${unquoted ? OPEN_STRING : VALUE}; }
      ${absent === 'refuse' ? `else ${source.constant(thrower(`${label} is required`))}();` : ''}`
  }

  #text(node: Node, layout: Layout, value: string, label: string, source: Source): Text {
    const text = this.#notNull(node, layout, value, label, source)
    switch (this.policy.writeNull(node, layout)) {
      case 'refuse': {
        const fail = source.constant(thrower(`${label} is required`))
        return { ...text, code: `(${value} === null ? ${fail}(null) : ${text.code})` }
      }
      case 'null':
        return { code: `(${value} === null || ${value} === undefined ? "null" : ${inQuotes(text)})` }
      case 'judge':
        return text
    }
  }

  #notNull(node: Node, layout: Layout, value: string, label: string, source: Source): Text {
    const type = bare(extrasOf(node).type)
    const call = (write: unknown, argument = value): string => `${source.constant(write)}(${argument})`
    switch (type.is) {
      case 'foreign':
        return { code: call(this.#typebox(node, label)) }
      case 'list':
        return { code: call(this.#items(node, layout, label, type.length)) }
      case 'map':
        return { code: call(this.#entries(node, type.key, layout, label)) }
      case 'struct':
      case 'union':
      case 'either': {
        const schema = this.policy.schemas.composite(type.descriptor, layout)
        return { code: `${source.lazy(() => this.composite(schema))}(${value})` }
      }
      case 'scalar': {
        if (isAny(type)) return { code: call(encodeAny, `${value}, ${literal(label)}`) }
        const { inline, schema } = type.scalar
        const converted = call(scalarWriter(type.scalar, label, isReadAsInGo(node)))
        const wire = inline ? `(${inline(value)} ? ${value} : ${converted})` : converted
        if (schema.type === 'string') return { code: call(escapeString, wire), unquoted: true }
        return { code: schema.type === 'number' ? call(writeFloat, wire) : wire }
      }
    }
  }

  #items(node: Node, layout: Layout, label: string, length: number | undefined): Encode {
    const source = new Source()
    const [itemNode, itemLabel] = [extrasOf(node).item as Node, `${label}: each item`]
    const { code, unquoted } = this.#text(itemNode, layout, 'item', itemLabel, source)
    const quote = unquoted ? '"' : ''
    const fail = thrower(`${label} must be an array${length === undefined ? '' : ` of ${length}`}`)
    return source.compile(
      'given',
      `
      const list = Array.isArray(given) ? given : ${source.constant(asArray)}(given);
      if (!Array.isArray(list)${length === undefined ? '' : ` || list.length !== ${length}`}) ${source.constant(fail)}(given);
      if (list.length === 0) return "[]";
      let text = ${literal(`[${quote}`)}, index = 0;
      try {
        for (; index < list.length; index++) {
          let item = list[index]; ${encoded(itemNode, 'item', itemLabel, source)}
          if (index > 0) text += ${literal(`${quote},${quote}`)};
          text += ${code};
        }
      } catch (thrown) { throw ${source.constant(Mismatch.under)}(thrown, index); }
      return text + ${literal(`${quote}]`)};`,
    )
  }

  #entries(node: Node, { read, expected }: Scalar, layout: Layout, label: string): Encode {
    const encode = this.#value(extrasOf(node).item as Node, layout, `${label}: each value`)
    const fail = thrower(`${label} must be an object`)
    return (map) => {
      let text = ''
      for (const [key, entry] of entriesOf(map) ?? fail(map)) {
        if (entry === undefined) continue
        if (read(key) === undefined) throw new Mismatch(`${label} must have only keys that are ${expected}`, map)
        try {
          text += `${text ? ',"' : '"'}${escapeString(key)}":${encode(entry)}`
        } catch (thrown) {
          throw Mismatch.under(thrown, key)
        }
      }
      return `{${text}}`
    }
  }

  #typebox(node: Node, label: string): Encode {
    const check = this.schemaChecks.of(node, this.travel)
    return (value) => {
      // Through JSON first, so that the schema judges what would be sent: a Date's text, no undefined.
      const json: unknown = JSON.parse(encodeAny(value, label))
      const result = check?.(json)
      if (!result?.issue) return JSON.stringify(result?.value)
      const { path, fault } = result.issue
      const found = path.reduce((inner, key) => (inner as Parent | null)?.[key], json)
      const mismatch = new Mismatch(`${label}${path.map((key) => `/${key}`).join('')} ${fault.message}`, found)
      throw path.reduceRight(Mismatch.under, mismatch)
    }
  }
}

const encoders = new WeakMap<Codec, Partial<Record<Travel, Encoders>>>()

/** They are no part of the codec, so that a bundle which only checks values is without them. */
export function encodersOf(codec: Codec, travel: Travel = 'output'): Encoders {
  return (remember(encoders, codec, (): Partial<Record<Travel, Encoders>> => ({}))[travel] ??= new Encoders(
    codec.policy,
    codec.schemaChecks,
    travel,
  ))
}

/** Throws on a whole value that is private. In a DTO, such a field is left out. */
export function sendable(node: Node, travel: Travel = 'output'): Node {
  if (travel === 'both') return node
  const mark = BARRED_BY[travel]
  // Most are a DTO, whose node holds nothing to search.
  if (!(extrasOf(node).type.is === 'struct' ? node[mark] : isForOtherSide(node, travel))) return node
  const named = findLayer(extrasOf(node).type, (type) => 'descriptor' in type)?.descriptor
  throw mistakeAt(
    { dto: named?.name, source: named },
    `a ${mark} value cannot be a whole ${WHOLE[travel]}, or the items of one; as a field of a DTO it is left out`,
  )
}

/** The keys that `additionalProperties=true` has let in, each as `"key":value`. */
function otherEntries({ descriptor, members }: ObjectSchema): (value: Parent) => string[] {
  const declared = new Set([...Object.keys(descriptor.fields), ...members.map(({ key }) => key)])
  const label = `${labelOf(descriptor)}: each undeclared field`
  return (value) =>
    Object.entries(value)
      .filter(([key, entry]) => !declared.has(key) && entry !== undefined)
      .map(([key, entry]) => `${literal(key)}:${encodeAny(entry, label)}`)
}

/** Code that puts in the variable what a named type's `encode` makes of it. */
function encoded(node: Node, value: string, label: string, source: Source): string {
  const encode = encoderOf(extrasOf(node).type, label)
  return encode ? `${value} = ${source.constant(encode)}(${value});` : ''
}

function inQuotes({ code, unquoted }: Text): string {
  return unquoted ? `'"' + ${code} + '"'` : `"" + ${code}`
}

/** Code that picks the next piece of an object's text by what came before it. */
function afterEnd(first: string, later: string): string {
  return `(end === ${NOTHING} ? ${literal(first)} : end === ${VALUE} ? ${literal(later)} : ${literal(`"${later}`)})`
}
