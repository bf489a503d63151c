import { labelOf } from '../../descriptor/descriptors.js'
import { isPrimitive, isWideInt } from '../../descriptor/go-type.js'
import type { Parent } from '../../rules/rule.js'
import { isZero } from '../../rules/zero.js'
import type { SchemaBuilder } from '../../schema/schema-builder.js'
import {
  isOnSide,
  isRequiredOn,
  type Member,
  type ObjectSchema,
  type StructSchema,
  type UnionSchema,
} from '../../schema/struct-schema.js'
import { extrasOf, type Node } from '../../tags/schema-extras.js'
import type { Layout } from '../../tags/wire-name.js'
import { FunctionCache, Source, literal } from '../source.js'
import type { SchemaChecks } from '../typebox/schema-checks.js'
import { describeType, isWritableTime, primitiveTest } from '../wire-text.js'
import { encodeAny, escapeString, isEmpty, thrower, writeBase64, writeFloat } from './json-text.js'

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
    return source.compile('value', `return ${quoted(this.#text(node, layout, 'value', label, source))};`)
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
    return (value) =>
      encoders.find(({ name, field }) => (value as Parent | undefined)?.[field] === name)?.encode(value) ?? fail()
  }

  #object(object: ObjectSchema): Encode {
    const source = new Source()
    const members = object.members.filter((member) => isOnSide(member, 'output'))
    return source.compile(
      'value',
      `
      if (!${source.isObject('value')}) ${source.constant(thrower(`${labelOf(object.struct)} must be an object`))}();
      let text = "", end = ${NOTHING};
      ${members.map((member) => this.#member(object, member, source)).join('\n')}
      return text + ${afterEnd('{}', '}')};`,
    )
  }

  #member(object: ObjectSchema, member: Member, source: Source): string {
    const { field, node, key, layout } = member
    const { type, quoted: isQuoted, omitEmpty, omitZero } = extrasOf(node)
    const label = `${labelOf(object.struct)}: field ${field.name}`
    const value = source.variable()
    const required = isRequiredOn(object, member, 'output')

    const { code, bare } = this.#text(node, layout, value, label, source)
    const named = (suffix: string): string => afterEnd(`{${literal(key)}:${suffix}`, `,${literal(key)}:${suffix}`)
    const write =
      type.kind === 'bool' && !type.pointer && !type.typebox && !isQuoted
        ? `text += ${value} === true ? ${named('true')} : ${value} === false ? ${named('false')} : ${code};`
        : `text += ${named(bare ? '"' : '')}; text += ${code};`

    const kept = [`${value} !== undefined`]
    if (omitEmpty && !required) kept.push(`!${source.constant(isEmpty)}(${value}, ${source.constant(type)})`)
    if (omitZero && !required) kept.push(`!${source.constant(isZero)}(${value}, ${source.constant(type)})`)
    return `const ${value} = ${source.property('value', field.name)};
      if (${kept.join(' && ')}) { ${write} end = ${bare ? OPEN_STRING : VALUE}; }
      ${required ? `else ${source.constant(thrower(`${label} is required`))}();` : ''}`
  }

  #text(node: Node, layout: Layout, value: string, label: string, source: Source): Text {
    const { type, required } = extrasOf(node)
    const text = this.#notNull(node, layout, value, label, source)
    const isNullable = this.schemas.allowsNull(type, layout)
    if (required && type.kind === 'any') {
      return { code: `(${value} === null ? ${source.constant(thrower(`${label} is required`))}() : ${text.code})` }
    }
    return isNullable && !required
      ? { code: `(${value} === null || ${value} === undefined ? "null" : ${quoted(text)})` }
      : text
  }

  #notNull(node: Node, layout: Layout, value: string, label: string, source: Source): Text {
    const { type, quoted: isQuoted } = extrasOf(node)
    const call = (write: unknown): string => `${source.constant(write)}(${value})`
    const guarded = (test: string, code: string, expected: string, bare = false): Text => ({
      code: `(${test} ? ${code} : ${source.constant(thrower(`${label} must be ${expected}`))}())`,
      bare,
    })

    if (type.typebox) return { code: call(this.#typebox(node, label)) }
    if (isQuoted && type.kind === 'int' && isWideInt(type)) {
      return guarded(
        `typeof ${value} === "bigint" && ${value} >= ${type.min}n && ${value} <= ${type.max}n`,
        value,
        `a bigint that fits ${type.name}`,
        true,
      )
    }
    if (isPrimitive(type)) {
      const isString = type.kind === 'string'
      const number = type.kind === 'float' ? call(writeFloat) : value
      const code = isString
        ? `${source.constant(escapeString)}(${isQuoted ? `JSON.stringify(${value})` : value})`
        : number
      return guarded(primitiveTest(type, value), code, describeType(type), isString || isQuoted)
    }
    switch (type.kind) {
      case 'time':
        return guarded(
          `${value} instanceof Date && ${call(isWritableTime)}`,
          `${value}.toISOString()`,
          'a valid Date',
          true,
        )
      case 'bytes':
        return guarded(`${value} instanceof Uint8Array`, call(writeBase64), 'a Buffer', true)
      case 'slice': {
        const length = type.length === undefined ? '' : ` && ${value}.length === ${type.length}`
        return guarded(
          `Array.isArray(${value})${length}`,
          call(this.#items(node, layout, label)),
          length ? `an array of ${type.length}` : 'an array',
        )
      }
      case 'map':
        return guarded(source.isObject(value), call(this.#entries(node, layout, label)), 'an object')
      case 'struct':
        return { code: call(this.struct(this.schemas.struct(type.struct, layout))) }
      case 'file':
        return guarded('false', '""', 'JSON, which a file is not')
      default:
        return { code: `${source.constant(encodeAny)}(${value}, ${literal(label)})` }
    }
  }

  #items(node: Node, layout: Layout, label: string): Encode {
    const source = new Source()
    const { code, bare } = this.#text(extrasOf(node).item as Node, layout, 'item', `${label}: each item`, source)
    const quote = bare ? '"' : ''
    return source.compile(
      'list',
      `
      if (list.length === 0) return "[]";
      let text = ${literal(`[${quote}`)};
      for (let index = 0; index < list.length; index++) {
        const item = list[index];
        if (index > 0) text += ${literal(`${quote},${quote}`)};
        text += ${code};
      }
      return text + ${literal(`${quote}]`)};`,
    )
  }

  #entries(node: Node, layout: Layout, label: string): Encode {
    const encode = this.#value(extrasOf(node).item as Node, layout, `${label}: each value`)
    return (map) => {
      let text = ''
      for (const [key, entry] of Object.entries(map as Parent)) {
        if (entry !== undefined) text += `${text ? ',"' : '"'}${escapeString(key)}":${encode(entry)}`
      }
      return `{${text}}`
    }
  }

  #typebox(node: Node, label: string): Encode {
    const check = this.schemaChecks.of(node, 'output')
    return (value) => {
      // Through JSON first, so that the schema judges what would be sent: a Date's text, no undefined.
      const result = check?.(JSON.parse(encodeAny(value, label)))
      if (result?.issue) {
        throw new TypeError(
          [label + result.issue.path.map((key) => `/${key}`).join(''), result.issue.fault.message].join(' '),
        )
      }
      return JSON.stringify(result?.value)
    }
  }
}

function quoted({ code, bare }: Text): string {
  return bare ? `'"' + ${code} + '"'` : `"" + ${code}`
}

/** Code that picks the next piece of an object's text by what came before it. */
function afterEnd(first: string, later: string): string {
  return `(end === ${NOTHING} ? ${literal(first)} : end === ${VALUE} ? ${literal(later)} : ${literal(`"${later}`)})`
}
