import { labelOf } from '../../descriptor/descriptors.js'
import { keyTypeOf } from '../../descriptor/go-type.js'
import type { Parent } from '../../rules/rule.js'
import { zeroOf } from '../../rules/zero.js'
import type { SchemaBuilder } from '../../schema/schema-builder.js'
import {
  isDemanded,
  isOnSide,
  type Member,
  type ObjectSchema,
  type StructSchema,
  type UnionSchema,
} from '../../schema/struct-schema.js'
import { extrasOf, type Node } from '../../tags/schema-extras.js'
import type { Layout } from '../../tags/wire-name.js'
import { SCALARS } from '../../types/catalogue.js'
import type { Scalar } from '../../types/scalar.js'
import { FunctionCache, Source, literal } from '../source.js'
import type { SchemaChecks } from '../typebox/schema-checks.js'
import {
  asArray,
  encodeAny,
  encoderOf,
  entriesOf,
  isEmpty,
  isZeroGiven,
  modelReader,
  scalarWriter,
  spoken,
} from './given-forms.js'
import { escapeString, writeFloat } from './json-text.js'
import { Mismatch, thrower } from './mismatch.js'

/** Gives JSON text, or throws on a value that the schema does not describe. */
export type Encode = (value: unknown) => string

/** Code for a value's JSON. A `bare` one is the inside of a string, whose quotes join the text around it. */
interface Text {
  readonly code: string
  readonly bare?: boolean
}

// What an object's text ends with so far. Each join of two strings costs, so a closing quote waits for the next key.
const [NOTHING, VALUE, OPEN_STRING] = [0, 1, 2]

/** Compiles schemas into functions that write the declared fields as JSON, under their wire names. */
export class Encoders {
  readonly #structs = new FunctionCache<StructSchema, Encode>()
  readonly #roots = new FunctionCache<Node, Encode>()

  constructor(
    readonly schemas: SchemaBuilder,
    readonly schemaChecks: SchemaChecks,
  ) {}

  struct(schema: StructSchema): Encode {
    return this.#structs.get(schema, () => ('variants' in schema ? this.#union(schema) : this.#object(schema)))
  }

  root(node: Node): Encode {
    return this.#roots.get(node, () => this.#value(node, 'json', 'the response'))
  }

  #value(node: Node, layout: Layout, label: string): Encode {
    const source = new Source()
    return source.compile(
      'value',
      `${encoded(node, 'value', label, source)} return ${inQuotes(this.#text(node, layout, 'value', label, source))};`,
    )
  }

  #union({ struct, variants }: UnionSchema): Encode {
    const encoders = variants.map(({ name, tag, object }) => ({
      name,
      field: tag.field.name,
      encode: this.struct(object),
    }))
    const fail = thrower(
      `${labelOf(struct)}: ${struct.key} must be one of ${variants.map(({ name }) => name).join(', ')}`,
    )
    const encode = (value: unknown): string | undefined =>
      encoders.find(({ name, field }) => (value as Parent | undefined)?.[field] === name)?.encode(value)
    return (value) => encode(value) ?? encode(spoken(value)) ?? fail(value)
  }

  #object(object: ObjectSchema): Encode {
    const source = new Source()
    const members = object.members.filter((member) => isOnSide(member, 'output'))
    const readModel = source.constant(modelReader(object.members.map(({ field }) => field.name)))
    return source.compile(
      'given',
      `
      const value = typeof given?.toJSON === "function" ? ${readModel}(given) : given;
      if (!${source.isObject('value')}) ${source.constant(thrower(`${labelOf(object.struct)} must be an object`))}(given);
      let text = "", end = ${NOTHING}, key;
      try {
        ${members.map((member) => this.#member(object, member, source)).join('\n')}
      } catch (thrown) { throw ${source.constant(Mismatch.under)}(thrown, key); }
      return text + ${afterEnd('{}', '}')};`,
    )
  }

  #member(object: ObjectSchema, member: Member, source: Source): string {
    const { field, node, key, layout } = member
    const { type, omitEmpty, omitZero, mustBeSent } = extrasOf(node)
    const label = `${labelOf(object.struct)}: field ${field.name}`
    const value = source.variable()
    const required = isDemanded(object, member) && (!type.byGo || mustBeSent === true)
    const sendsZero = type.byGo && !field.isPartial && (required || !(omitEmpty ?? omitZero))
    const zero = this.schemas.allowsNull(type, layout) ? null : zeroOf(type)

    const { code, bare } = this.#text(node, layout, value, label, source)
    const named = (suffix: string): string => afterEnd(`{${literal(key)}:${suffix}`, `,${literal(key)}:${suffix}`)
    const general = `text += ${named(bare ? '"' : '')}; text += ${code};`
    const write =
      type.scalar === SCALARS.bool && !type.typebox
        ? `if (${value} === true) text += ${named('true')}; else if (${value} === false) text += ${named('false')}; else { ${general} }`
        : general

    const kept = [`${value} !== undefined`]
    const isZeroValue = (given: unknown): boolean => isZeroGiven(given, type, this.schemas.vocabulary)
    if (omitEmpty && !required) kept.push(`!${source.constant(isEmpty)}(${value}, ${source.constant(type)})`)
    if (omitZero && !required) kept.push(`!${source.constant(isZeroValue)}(${value})`)
    return `key = ${literal(field.name)};
      let ${value} = ${source.property('value', field.name)}; ${encoded(node, value, label, source)}
      ${sendsZero ? `if (${value} === undefined) ${value} = ${source.constant(zero)};` : ''}
      if (${kept.join(' && ')}) { ${write} end = ${bare ? OPEN_STRING : VALUE}; }
      ${required ? `else ${source.constant(thrower(`${label} is required`))}();` : ''}`
  }

  #text(node: Node, layout: Layout, value: string, label: string, source: Source): Text {
    const { type, required } = extrasOf(node)
    const text = this.#notNull(node, layout, value, label, source)
    const isNullable = this.schemas.allowsNull(type, layout)
    if (required && !type.byGo && (isNullable || type.kind === 'any')) {
      return {
        ...text,
        code: `(${value} === null ? ${source.constant(thrower(`${label} is required`))}(null) : ${text.code})`,
      }
    }
    return isNullable ? { code: `(${value} === null || ${value} === undefined ? "null" : ${inQuotes(text)})` } : text
  }

  #notNull(node: Node, layout: Layout, value: string, label: string, source: Source): Text {
    const { type } = extrasOf(node)
    const call = (write: unknown, argument = value): string => `${source.constant(write)}(${argument})`

    if (type.typebox) return { code: call(this.#typebox(node, label)) }
    switch (type.kind) {
      case 'slice':
        return { code: call(this.#items(node, layout, label, type.length)) }
      case 'map':
        return { code: call(this.#entries(node, layout, label)) }
      case 'struct':
        return { code: call(this.struct(this.schemas.struct(type.struct, layout))) }
      case 'any':
        return { code: call(encodeAny, `${value}, ${literal(label)}`) }
    }
    const { inline, schema } = type.scalar
    const converted = call(scalarWriter(type.scalar, label, type.byGo))
    const wire = inline ? `(${inline(value)} ? ${value} : ${converted})` : converted
    if (schema.type === 'string') return { code: call(escapeString, wire), bare: true }
    return { code: schema.type === 'number' ? call(writeFloat, wire) : wire }
  }

  #items(node: Node, layout: Layout, label: string, length: number | undefined): Encode {
    const source = new Source()
    const [itemNode, itemLabel] = [extrasOf(node).item as Node, `${label}: each item`]
    const { code, bare } = this.#text(itemNode, layout, 'item', itemLabel, source)
    const quote = bare ? '"' : ''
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

  #entries(node: Node, layout: Layout, label: string): Encode {
    const { type, item } = extrasOf(node)
    const encode = this.#value(item as Node, layout, `${label}: each value`)
    const { read, expected } = keyTypeOf(type).scalar as Scalar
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
    const check = this.schemaChecks.of(node, 'output')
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

/** Code that puts in the variable what a named type's `encode` makes of it. */
function encoded(node: Node, value: string, label: string, source: Source): string {
  const encode = encoderOf(extrasOf(node).type, label)
  return encode ? `${value} = ${source.constant(encode)}(${value});` : ''
}

function inQuotes({ code, bare }: Text): string {
  return bare ? `'"' + ${code} + '"'` : `"" + ${code}`
}

/** Code that picks the next piece of an object's text by what came before it. */
function afterEnd(first: string, later: string): string {
  return `(end === ${NOTHING} ? ${literal(first)} : end === ${VALUE} ? ${literal(later)} : ${literal(`"${later}`)})`
}
