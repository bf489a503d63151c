import { own, setOwn } from '../../descriptor/records.js'
import { refuseAsync } from '../../rules/define-rule.js'
import type { Parent } from '../../rules/rule.js'
import type { Direction } from '../../schema/one-sided.js'
import type { SchemaBuilder } from '../../schema/schema-builder.js'
import {
  dependenciesOn,
  isOnSide,
  isRequiredOn,
  type Member,
  type ObjectSchema,
  type StructSchema,
  type UnionSchema,
} from '../../schema/struct-schema.js'
import { extrasOf, type Node } from '../../tags/schema-extras.js'
import { perLayout, wireName, type Layout } from '../../tags/wire-name.js'
import type { Decoding, Fault } from '../decoding.js'
import { FunctionCache, Source, literal } from '../source.js'
import type { SchemaChecks } from '../typebox/schema-checks.js'
import { converterOf, fieldsConverter } from './handler-value.js'
import { RuleWriter } from './rule-writer.js'
import {
  NOT_AN_OBJECT,
  REQUIRED,
  ValueWriter,
  applySchemaCheck,
  type Decode,
  type DecoderContext,
} from './value-writer.js'

const UNKNOWN_KEY: Fault = { rule: 'additionalProperties', message: 'is not allowed' }

/** A lone value has no parent. A custom rule that asks for one gives no verdict on it. */
const NO_PARENT: Parent = new Proxy(
  {},
  {
    get: () => {
      throw NO_PARENT
    },
  },
)

function runAlone(later: readonly (() => void)[]): void {
  for (const check of later) {
    try {
      check()
    } catch (thrown) {
      if (thrown !== NO_PARENT) throw thrown
    }
  }
}

/** Compiles schemas into functions that check, rename and fill defaults in one pass. */
export class Decoders implements DecoderContext {
  readonly #structs = new FunctionCache<StructSchema, Decode>()
  readonly #nodes = perLayout(() => new FunctionCache<Node, Decode>())

  constructor(
    readonly schemas: SchemaBuilder,
    readonly schemaChecks: SchemaChecks,
    readonly direction: Direction,
  ) {}

  struct(schema: StructSchema): Decode {
    return this.#structs.get(schema, () => ('variants' in schema ? this.#union(schema) : this.#object(schema)))
  }

  /** For a value outside any DTO: a whole body, or a default. */
  node(node: Node, layout: Layout): Decode {
    return this.#nodes[layout].get(node, () => {
      const source = new Source()
      const rules = new RuleWriter(source, (names) => (names.length === 0 ? [] : undefined))
      const code = new ValueWriter(this, source, rules).value(node, layout, 'value', { path: [], level: 0 })
      const convert = this.direction === 'input' && converterOf(extrasOf(node).type)
      return source.compile(
        'value, decoding, depth',
        `const start = decoding.count${rules.defers ? `, later = [], parent = ${source.constant(NO_PARENT)}` : ''};
        ${code}
        ${rules.defers ? `${source.constant(runAlone)}(later);` : ''}
        return ${convert ? `decoding.count === start ? ${source.constant(convert)}(value, decoding, []) : undefined` : 'value'};`,
      )
    })
  }

  #union({ struct: { key }, variants }: UnionSchema): Decode {
    const decoders = new Map<unknown, Decode>(variants.map(({ name, object }) => [name, this.struct(object)]))
    const names = variants.map(({ name }) => name)
    const unknown: Fault = {
      rule: 'oneof',
      param: names.join(' '),
      message: `must be one of ${names.map(literal).join(', ')}`,
    }
    return (value, decoding, depth) => {
      if (typeof value !== 'object' || value === null || Array.isArray(value)) {
        return decoding.failType(NOT_AN_OBJECT, value, [])
      }
      const name = own(value as Parent, key) ?? undefined
      const decode = decoders.get(name)
      return decode ? decode(value, decoding, depth) : decoding.fail(name === undefined ? REQUIRED : unknown, [key])
    }
  }

  #object(object: ObjectSchema): Decode {
    const source = new Source()
    const members = object.members.filter((member) => isOnSide(member, this.direction))
    const rules = new RuleWriter(source, (names) => {
      const read = members.filter(({ field }) => names.includes(field.name))
      // A response lacks its writeOnly fields, so a rule that reads one has nothing to say about it.
      return this.direction === 'output' && read.length < new Set(names).size ? undefined : read.map(({ key }) => key)
    })
    const values = new ValueWriter(this, source, rules)
    const fields = members.map((member) => this.#member(object, member, values)).join('\n')
    const dependencies = dependenciesOn(object, this.direction).map(([trigger, needed]) => {
      const fault = { rule: 'requires', param: trigger.wire, message: `is required when ${trigger.wire} is present` }
      return `if (${source.property('value', trigger.key)} !== undefined && ${source.property('value', needed.key)} === undefined &&
        !decoding.failedAt(start, [${literal(needed.key)}])) ${rules.fail(fault, { path: [literal(needed.key)], level: 0 })}`
    })
    const edits = this.schemaChecks.of(object.node, this.direction)
    const [convert, unknownKeys, tagChecks] =
      this.direction === 'input' ? [fieldsConverter(members), unknownKeysOf(object), this.#tagChecks(object)] : []

    return source.compile(
      'value, decoding, depth',
      `
      if (!${source.isObject('value')}) return decoding.failType(${source.constant(NOT_AN_OBJECT)}, value, []);
      if (depth > decoding.maxDepth || decoding.full) return decoding.failDepth([]);
      const start = decoding.count, parent = {}${rules.defers ? ', later = []' : ''};
      ${fields}
      ${rules.defers ? 'for (const check of later) decoding.attempt(start, check);' : ''}
      ${convert ? `${source.constant(convert)}(parent, decoding, start);` : ''}
      ${dependencies.join('\n')}
      ${unknownKeys ? `${source.constant(unknownKeys)}(value, parent, decoding, depth);` : ''}
      ${edits ? `if (decoding.count === start) ${source.constant(applySchemaCheck)}(${source.constant(edits)}, value, decoding, depth, []);` : ''}
      ${tagChecks ? `if (decoding.runsTagChecks) ${source.constant(tagChecks)}(parent, decoding, start);` : ''}
      return parent;`,
    )
  }

  #member(object: ObjectSchema, member: Member, values: ValueWriter): string {
    const { source, rules } = values
    const { key, node, field, layout } = member
    const value = source.variable()
    const place = { path: [literal(key)], level: 1 }
    const fill = this.direction === 'input' ? node.default : undefined
    const freshDefault = (): string =>
      typeof fill === 'object' ? `JSON.parse(${literal(JSON.stringify(fill))})` : source.constant(fill)
    const whenAbsent = isRequiredOn(object, member, this.direction)
      ? rules.fail(REQUIRED, place)
      : field.isPartial
        ? ''
        : rules.absentChain(extrasOf(node).steps, place)
    const store = `parent[${literal(field.name)}] = ${value};`
    // An absent field that is named like a member of Object must not read as that member.
    const shadows = field.name in Object.prototype
    return `let ${value} = ${source.property('value', key)};
      ${fill === undefined ? '' : `if (${value} === undefined) ${value} = ${freshDefault()};`}
      if (${value} === undefined) { ${whenAbsent} } else { ${values.value(node, layout, value, place)} ${shadows ? '' : store} }
      ${shadows ? store : ''}`
  }

  /** The `check` of each custom tag: on every field that has its metadata and no error yet, and last on `_`. */
  #tagChecks({
    parsed,
    members,
  }: ObjectSchema): ((parent: Parent, decoding: Decoding, start: number) => void) | undefined {
    const checks = [...parsed.fields, ...(parsed.self ? [parsed.self] : [])].flatMap((field) =>
      [...field.metadata].flatMap(([name, meta]) => {
        const tag = this.schemas.vocabulary.tags.get(name)
        if (!tag?.check) return []
        const path =
          field === parsed.self
            ? []
            : [members.find((member) => member.field === field)?.key ?? wireName(field, 'json')]
        return [{ field, tag, meta, path }]
      }),
    )
    if (checks.length === 0) return undefined
    return (parent, decoding, start) => {
      for (const { field, tag, meta, path } of checks) {
        if (path.length === 0 ? decoding.count > start : decoding.failedAt(start, path)) continue
        decoding.attempt(start, () => {
          const value = path.length === 0 ? parent : own(parent, field.name)
          const message = refuseAsync(
            tag.check?.(meta, value, { field, parent, request: decoding.request }),
            `tag "${tag.name}"`,
          )
          if (typeof message === 'string') decoding.fail({ rule: tag.name, message }, path)
        })
      }
    }
  }
}

type UnknownKeys = (value: Parent, decoded: Record<string, unknown>, decoding: Decoding, depth: number) => void

/** What `additionalProperties` asks for. Unset, unknown keys are simply never copied. */
function unknownKeysOf({ node, members, parsed }: ObjectSchema): UnknownKeys | undefined {
  if (node.additionalProperties === undefined) return undefined
  const keeps = node.additionalProperties !== false
  const declared = new Set([...members.map(({ key }) => key), ...(keeps ? parsed.fields.map(({ name }) => name) : [])])
  return (value, decoded, decoding, depth) => {
    for (const key of Object.keys(value)) {
      if (decoding.full) return
      if (declared.has(key) || value[key] === undefined) continue
      if (!keeps) decoding.fail(UNKNOWN_KEY, [key])
      else if (decoding.admits(value[key], depth + 1, [key])) setOwn(decoded, key, value[key])
    }
  }
}
