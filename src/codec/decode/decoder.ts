// Generates the decoder of each DTO, union and `either`. The last two pick one member from the value, and try no other.
import { jsonKindOf } from '../../model/either.js'
import { isPrimitive, ownTypeOf, scalarOf, typeboxOf } from '../../model/type.js'
import { BYTES, keepTravelled, nilOf, type Parent, type Zeros } from '../../model/zero.js'
import { expectedBy, hasKey, pickedBy } from '../../schema/either-schema.js'
import { takesZero, type Policy } from '../../schema/policy.js'
import type { Direction } from '../../schema/references.js'
import {
  dependenciesOn,
  goesIn,
  isReadAsInGo,
  type Choice,
  type CompositeSchema,
  type EitherSchema,
  type Member,
  type ObjectSchema,
  type UnionSchema,
} from '../../schema/struct-schema.js'
import { extrasOf, isGuarded, type Node } from '../../tags/schema-extras.js'
import { perLayout, type Layout } from '../../tags/wire-name.js'
import { isRecord, own } from '../../util/records.js'
import { remember } from '../../util/remember.js'
import { bytesOfDefault } from '../allowance.js'
import {
  DEFAULT_LIMITS,
  Decoding,
  NOT_AN_OBJECT,
  REQUIRED,
  requiredBy,
  typeIssue,
  type Decode,
  type Issue,
} from '../decoding.js'
import type { SchemaChecks } from '../schema-checks.js'
import { Source, literal } from '../source.js'
import { converterOf, fieldsConverter } from './handler-value.js'
import {
  keysInAnyCase,
  markFilled,
  markMisnamed,
  tagChecksOf,
  unknownKeysOf,
  withZeroAllowed,
} from './object-checks.js'
import { ObjectShape } from './object-shape.js'
import { RuleWriter, ValueWriter, applySchemaCheck, type DecoderContext } from './value-writer.js'

export function unionDecoder(
  { descriptor: { key }, variants }: UnionSchema,
  decoderOf: (object: ObjectSchema) => Decode,
): Decode {
  const decoders = new Map<unknown, Decode>(variants.map(({ name, object }) => [name, decoderOf(object)]))
  const names = variants.map(({ name }) => name)
  const inAnyCase = variants.every(({ tag }) => isReadAsInGo(tag.node)) ? keysInAnyCase([key], [key]) : undefined
  const unknown: Issue = {
    rule: 'oneof',
    param: names.join(' '),
    message: `must be one of ${names.map(literal).join(', ')}`,
  }
  return (value, decoding, depth) => {
    if (!isRecord(value)) return decoding.failType(NOT_AN_OBJECT, value, [])
    const name = own(inAnyCase?.(value) ?? value, key) ?? undefined
    const decode = decoders.get(name)
    return decode ? decode(value, decoding, depth) : decoding.fail(name === undefined ? REQUIRED : unknown, [key])
  }
}

export function eitherDecoder(schema: EitherSchema, direction: Direction, decoderOf: (node: Node) => Decode): Decode {
  const decoders = new Map(schema.choices.map((choice) => [choice, decoderOf(choice.node)]))
  const expected = expectedBy(schema, direction)
  const none = typeIssue(expected)
  // Only DTOs share a kind of JSON, and need their keys looked at.
  const byKind = new Map<string, Decode>()
  for (const [{ json, keys }, decode] of decoders) if (keys[direction].length === 0) byKind.set(json, decode)
  return (value, decoding, depth) => {
    const only = byKind.get(jsonKindOf(value))
    if (only) return only(value, decoding, depth)
    const picked = pickedBy(value, schema, direction)
    if (picked.length === 1) return decoders.get(picked[0] as Choice)?.(value, decoding, depth)
    const keys = picked.slice(0, 2).map(({ keys }) => keys[direction].find((key) => hasKey(value as Parent, key))?.wire)
    const issue = picked.length === 0 ? none : typeIssue(`${expected}, and not have both ${keys.join(' and ')}`)
    return decoding.failType(issue, value, [])
  }
}

const RECEIVE = 'decoding.allowance.receive(value);'

const isByGo = ({ node }: Member): boolean => isReadAsInGo(node)

/** Go reads null as a struct with nothing set. */
function takesNull({ members }: ObjectSchema): boolean {
  const sent = members.filter((member) => goesIn(member, 'input'))
  return members.length > 0 && (sent.length > 0 ? sent : members).every(isByGo)
}

/** The parent of a value outside any DTO. A custom rule that reads a property of it is skipped. */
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
  readonly #composites = new WeakMap<CompositeSchema, Decode>()
  readonly #nodes = perLayout(() => new WeakMap<Node, Decode>())

  constructor(
    readonly policy: Policy,
    readonly zeros: Zeros,
    readonly schemaChecks: SchemaChecks,
    readonly direction: Direction,
    /** No type's `decode` runs, as the value is for no handler. */
    readonly onlyJudges = false,
  ) {}

  get #isClient(): boolean {
    return this.direction === 'output' && !this.onlyJudges
  }

  composite(schema: CompositeSchema): Decode {
    return remember(this.#composites, schema, () => {
      switch (schema.is) {
        case 'struct':
          return this.#object(schema)
        case 'union':
          return unionDecoder(schema, (object) => this.composite(object))
        case 'either':
          return eitherDecoder(schema, this.direction, (node) => this.#lone(node, schema.layout, ''))
      }
    })
  }

  /** For a value outside any DTO: a whole body, or a default. */
  node(node: Node, layout: Layout): Decode {
    return remember(this.#nodes[layout], node, () => this.#lone(node, layout, RECEIVE))
  }

  #lone(node: Node, layout: Layout, first: string): Decode {
    const source = new Source()
    const rules = new RuleWriter(source, this.direction, (names) => (names.length === 0 ? [] : undefined))
    const code = new ValueWriter(this, source, rules).value(node, layout, 'value', { path: [], level: 0 })
    const convert = !this.onlyJudges && converterOf(extrasOf(node).type)
    return source.compile(
      'value, decoding, depth',
      `${first} const start = decoding.count${rules.defers ? `, later = [], parent = ${source.constant(NO_PARENT)}` : ''};
        ${code}
        ${rules.defers ? `${source.constant(runAlone)}(later);` : ''}
        return ${convert ? `decoding.count === start ? ${source.constant(convert)}(value, decoding, []) : undefined` : 'value'};`,
    )
  }

  /** Whether a lone value passes, as far as that can be told without its neighbours. */
  accepts(node: Node, layout: Layout, value: unknown): boolean {
    const decoding = new Decoding(DEFAULT_LIMITS, undefined, false)
    this.node(node, layout)(value, decoding, 1)
    return decoding.count === 0
  }

  #object(object: ObjectSchema): Decode {
    const source = new Source()
    const sent = object.members.filter((member) => goesIn(member, this.direction))
    const members = this.#isClient ? sent.map(withZeroAllowed) : sent
    const rules = new RuleWriter(source, this.direction, (names) => {
      const read = members.filter(({ field }) => names.includes(field.name))
      // A response lacks its writeOnly and hidden fields, so a rule that reads one has nothing to say about it.
      const mayLack = read.length < new Set(names).size || read.some(({ node }) => isGuarded(node))
      return this.direction === 'output' && mayLack ? undefined : read.map(({ key }) => key)
    })
    const values = new ValueWriter(this, source, rules)
    const shape = new ObjectShape(
      source,
      members.map((member) => ({
        name: member.field.name,
        key: member.key,
        isAlwaysSet: ['default', 'zero', 'refuse'].includes(this.#absent(object, member)),
      })),
      object.parsed.fields.length,
    )
    const fields = members.map((member) => markFilled(member, this.#member(object, member, values, shape), source))
    // A server writes zeros and omits empty values with no regard for `requires`.
    const dependencies = (this.#isClient ? [] : dependenciesOn(object, this.direction)).map(([trigger, needed]) => {
      const issue = requiredBy(trigger.wire)
      return `if (${source.property('value', trigger.key)} !== undefined && ${source.property('value', needed.key)} === undefined &&
        !decoding.failedAt(start, [${literal(needed.key)}])) ${rules.fail(issue, { path: [literal(needed.key)], level: 0 })}`
    })
    const edits = this.schemaChecks.of(object.node, this.direction)
    const convert = !this.onlyJudges && fieldsConverter(members)
    const [unknownKeys, tagChecks] =
      this.direction === 'output' ? [] : [unknownKeysOf(object), tagChecksOf(object, this.policy.schemas.vocabulary)]

    const inAnyCase = object.members.filter((member) => isByGo(member) && !member.isText && member.layout === 'json')
    const keysOf = (some: readonly Member[]): string[] => some.map(({ key }) => key)

    return source.compile(
      'value, decoding, depth',
      `
      if (depth === 0) ${RECEIVE}
      ${takesNull(object) ? 'if (value === null) value = {};' : ''}
      if (!${source.isObject('value')}) return decoding.failType(${source.constant(NOT_AN_OBJECT)}, value, []);
      if (depth > decoding.maxDepth || decoding.full) return decoding.failDepth([]);
      ${inAnyCase.length > 0 ? `value = ${source.constant(keysInAnyCase(keysOf(inAnyCase), keysOf(object.members)))}(value);` : ''}
      const start = decoding.count, parent = ${shape.create()}${rules.defers ? ', later = []' : ''};
      ${shape.inParts(fields, rules.defers)}
      ${this.#unsentFields(object, members, shape)}
      ${rules.defers ? 'for (const check of later) decoding.attempt(start, check);' : ''}
      ${shape.inParts(shape.lastly)}
      ${convert ? `${source.constant(convert)}(parent, decoding, start);` : ''}
      ${dependencies.join('\n')}
      ${unknownKeys ? `${source.constant(unknownKeys)}(value, parent, decoding, depth);` : ''}
      ${edits ? `if (decoding.count === start) ${source.constant(applySchemaCheck)}(${source.constant(edits)}, value, decoding, depth, []);` : ''}
      ${tagChecks ? `if (decoding.runsTagChecks) ${source.constant(tagChecks)}(value, parent, decoding, start);` : ''}
      return parent;`,
    )
  }

  #absent(object: ObjectSchema, member: Member): ReturnType<Policy['readAbsent']> {
    return this.#isClient
      ? this.policy.readAbsentAsClient(object, member)
      : this.policy.readAbsent(object, member, this.direction)
  }

  #member(object: ObjectSchema, member: Member, values: ValueWriter, shape: ObjectShape): string {
    const { source, rules } = values
    const { key, node, field, layout } = member
    const [value, wasNil] = [source.variable(), source.variable()]
    const cursor = { path: [literal(key)], level: 1 }
    const target = `parent[${literal(field.name)}]`
    const absent = this.#absent(object, member)
    const read = `let ${value} = ${source.property('value', key)};
      ${this.direction === 'output' ? '' : markMisnamed(object, member, value, source)}
      ${this.policy.readsNullAsAbsent(member, absent) ? `${value} ??= undefined;` : ''}`

    // While the rules of other fields run, they can tell nil from empty.
    const nil = takesZero(field.reading) && nilOf(field.dataType)
    const check = `${nil ? `const ${wasNil} = (${value} ?? null) === null;` : ''} ${values.value(node, layout, value, cursor)}
      ${target} = ${nil ? `${wasNil} ? ${source.constant(nil)} : ` : ''}${value}; ${nil ? shape.setLastly(target, value) : ''}`
    // An absent field that is named like a member of Object must not read as that member.
    const unless = (code: string): string =>
      `${read} if (${value} === undefined) { ${code} ${field.name in Object.prototype ? `${target} = undefined;` : ''} } else { ${check} }`

    const isConverted = converterOf(extrasOf(node).type) !== undefined
    const overhead =
      shape.overhead + (isConverted ? BYTES.instance : 0) + (typeboxOf(field.dataType) ? BYTES.instance : 0)
    switch (absent) {
      case 'default': {
        const given: unknown = node.default
        const isSlot =
          isPrimitive(field.dataType) && !ownTypeOf(field.dataType)?.conversion && !extrasOf(node).transforms
        const fresh =
          typeof given === 'object' ? `JSON.parse(${literal(JSON.stringify(given))})` : source.constant(given)
        return `${read} if (${value} === undefined && decoding.mayFill(${overhead + (isSlot ? BYTES.slot : Math.max(BYTES.instance, bytesOfDefault(given)))})) ${value} = ${fresh}; ${check}`
      }
      case 'zero': {
        const isNull = this.policy.readNull(node, layout) === 'null'
        // Any other zero counts where it is made.
        const bytes = overhead + (isNull ? BYTES.slot : 0)
        return `${read} ${bytes ? `if (${value} === undefined) decoding.mayFill(${bytes});` : ''} ${check}`
      }
      case 'refuse':
        return unless(rules.fail(REQUIRED, cursor))
      case 'rules':
        return unless(rules.absentChain(extrasOf(node).steps, cursor))
      case 'absent':
        return unless('')
    }
  }

  /** A `goStruct` also has the fields that cannot be sent. */
  #unsentFields({ parsed }: ObjectSchema, members: readonly Member[], shape: ObjectShape): string {
    if (this.direction === 'output') return ''
    const { source } = shape
    const sent = new Set(members.map(({ field }) => field))
    const unsent = parsed.fields.filter((field) => !sent.has(field) && this.policy.fillsUnsent(field))
    const zeros = unsent.map((field) => {
      const { bytes, make } = this.zeros.ofField(field)
      return `if (decoding.mayFill(${shape.overhead + bytes})) parent[${literal(field.name)}] = ${source.constant(make)}();`
    })
    // Rules must see these fields as zero, which a filled-in `[]` or the result of a type's `decode` is not.
    const misleads = unsent.some(({ dataType }) => !scalarOf(dataType) || ownTypeOf(dataType)?.conversion)
    return (misleads ? `${source.constant(keepTravelled)}(parent, decoding.memo);` : '') + shape.inParts(zeros)
  }
}
