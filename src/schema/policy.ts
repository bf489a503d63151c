// What absent and null mean. It is decided here alone; the decoder, the encoder and the document act on the decision.
import type { Dto } from '../descriptor/descriptors.js'
import {
  bare,
  dtoOf,
  isAny,
  isEither,
  isPointer,
  scalarOf,
  typeboxOf,
  type Field,
  type Reading,
} from '../model/type.js'
import { hasZero, zeroOf } from '../model/zero.js'
import { failsOnNull } from '../rules/rule-plan.js'
import type { ParsedField } from '../tags/parsed-dto.js'
import { extrasOf, isGuarded, type Node } from '../tags/schema-extras.js'
import { travels, type Layout } from '../tags/wire-name.js'
import { remember } from '../util/remember.js'
import type { Direction } from './references.js'
import type { SchemaBuilder } from './schema-builder.js'
import { dependenciesOn, goesIn, isDemanded, type Member, type ObjectSchema } from './struct-schema.js'

/** What only the codec can tell: whether a value passes. */
export interface Judge {
  accepts(node: Node, layout: Layout, value: unknown): boolean
  canSend(node: Node, value: unknown): boolean
}

/** `judge` leaves null to the type, which mostly refuses it. */
export type NullMeaning = 'refuse' | 'null' | 'zero' | 'judge'

/** After `rules` the field stays absent, unless a rule such as `required_if` objects. */
export type AbsentMeaning = 'refuse' | 'default' | 'zero' | 'rules' | 'absent'

export const takesZero = ({ byGo, partial }: Reading): boolean => byGo && !partial

/** An absent union is read as `{}`, which lacks its key. An absent `either` stays absent, as a nil interface does. */
const meetsZero = ({ reading, dataType }: Field): boolean =>
  takesZero(reading) && (isPointer(dataType) || !isEither(dataType))

export class Policy {
  readonly #sendableZeros = new WeakMap<Dto, boolean>()

  constructor(
    readonly schemas: SchemaBuilder,
    readonly judge: Judge,
  ) {}

  readNull(node: Node, layout: Layout): NullMeaning {
    const { type, required, reading } = extrasOf(node)
    if (required || (reading.byGo && type.kind === 'file' && !isPointer(type))) return 'refuse'
    if (this.schemas.allowsNull(type, layout) || isAny(type)) return 'null'
    return reading.byGo && !isEither(type) ? 'zero' : 'judge'
  }

  readAbsent(object: ObjectSchema, member: Member, direction: Direction): AbsentMeaning {
    const { node, field } = member
    if (direction === 'output' && isGuarded(node)) return 'absent'
    if (direction !== 'output' && node.default !== undefined) return 'default'
    if (isDemanded(object, member)) return 'refuse'
    return field.reading.partial ? 'absent' : meetsZero(field) ? 'zero' : 'rules'
  }

  /** What a client makes of a field that a response lacks. It takes all that the server may leave out. */
  readAbsentAsClient(object: ObjectSchema, member: Member): AbsentMeaning {
    const { field, node } = member
    if (isGuarded(node)) return 'absent'
    if (this.writeAbsent(object, member) === 'refuse' || this.isAlwaysSent(object, member)) return 'refuse'
    if (field.reading.byGo) return this.fillsUnsent(field) ? 'zero' : 'absent'
    return field.reading.partial ? 'absent' : 'rules'
  }

  /** Whether a field that is null is read as one that was not sent. */
  readsNullAsAbsent({ node, layout, field: { reading } }: Member, absent: AbsentMeaning): boolean {
    if (!reading.byGo || absent === 'refuse' || absent === 'zero') return false
    return absent === 'default' || ['zero', 'judge'].includes(this.readNull(node, layout))
  }

  writeNull(node: Node, layout: Layout): Exclude<NullMeaning, 'zero'> {
    const { type, required, reading } = extrasOf(node)
    const isNullable = this.schemas.allowsNull(type, layout)
    if (required && !reading.byGo && (isNullable || type.kind === 'any')) return 'refuse'
    return isNullable ? 'null' : 'judge'
  }

  /** Whether the response always has this header. One that is null is not sent. */
  alwaysSendsHeader(object: ObjectSchema, member: Member): boolean {
    if (isGuarded(member.node)) return false
    const { type, documented } = extrasOf(member.node)
    const ofNull = this.writeNull(member.node, member.layout)
    const mayBeNull = ofNull === 'null' || (ofNull === 'judge' && isAny(type))
    return documented?.required ?? (!mayBeNull && this.writeAbsent(object, member) !== 'absent')
  }

  /** For a field that is not hidden. One that is hidden is neither demanded nor filled in. */
  writeAbsent(object: ObjectSchema, member: Member, direction: Direction = 'output'): 'refuse' | 'zero' | 'absent' {
    // The reader fills in defaults and zeros.
    if (direction !== 'output') return this.readAbsent(object, member, direction) === 'refuse' ? 'refuse' : 'absent'
    const { omitEmpty, omitZero, reading } = extrasOf(member.node)
    const isAlwaysSent = this.isAlwaysSent(object, member)
    if (!takesZero(reading) || (!isAlwaysSent && (omitEmpty ?? omitZero))) return isAlwaysSent ? 'refuse' : 'absent'
    if (this.#canSendZero(member.node)) return 'zero'
    return this.#mustBeThere(object, member) ? 'refuse' : 'absent'
  }

  /** Whether `omitempty` and `omitzero` act. They do not where the reader would take the absence for another value. */
  mayOmit(object: ObjectSchema, member: Member, direction: Direction): boolean {
    if (direction === 'output') return !this.isAlwaysSent(object, member)
    if (dependenciesOn(object, direction).some(([, needed]) => needed.key === member.key)) return false
    const absent = this.readAbsent(object, member, direction)
    return absent === 'zero' || (absent === 'rules' && direction === 'input')
  }

  /** A zero that was filled in must not be written as if it had been sent, where that would make other fields required. */
  hidesZero(object: ObjectSchema, member: Member, direction: Direction): boolean {
    const isTrigger =
      direction !== 'output' && dependenciesOn(object, direction).some(([{ key }]) => key === member.key)
    return isTrigger && this.readAbsent(object, member, direction) === 'zero'
  }

  /** Whether `omitempty` and `omitzero` are overruled. In Go, `required` says nothing of a response. */
  isAlwaysSent(object: ObjectSchema, member: Member): boolean {
    const { reading, mustBeSent } = extrasOf(member.node)
    return isDemanded(object, member) && (!reading.byGo || mustBeSent === true)
  }

  /** A null is refused, or is left out as empty. */
  neverSendsNull(node: Node, layout: Layout): boolean {
    const { type, omitEmpty, omitZero, mustBeSent, required, reading } = extrasOf(node)
    const mayOmit = !mustBeSent && (reading.byGo || !required)
    return this.writeNull(node, layout) === 'refuse' || (mayOmit && Boolean(omitEmpty || omitZero) && isPointer(type))
  }

  /** Whether a field that a request cannot set has its zero in the handler. One that could not be sent back stays absent. */
  fillsUnsent(field: ParsedField): boolean {
    if (!takesZero(field.reading)) return false
    return travels(field, 'json') ? this.#canSendZero(this.schemas.field(field)) : hasZero(field.dataType)
  }

  /** Whether the document rules null out, although the type may allow it. */
  statesNotNull(node: Node): boolean {
    const { required, steps } = extrasOf(node)
    return required === true || failsOnNull(steps)
  }

  isRequiredOn(object: ObjectSchema, member: Member, direction: Direction): boolean {
    if (direction === 'output') return isDemanded(object, member) && !isGuarded(member.node)
    return member.node.default === undefined && this.#mustBeThere(object, member)
  }

  /** A component for both directions says what a request must have. One for responses says what is always sent. */
  isDocumentedAsRequired(object: ObjectSchema, member: Member, direction: Direction): boolean {
    const said = extrasOf(member.node).documented?.required
    return (
      said ??
      (direction === 'output'
        ? this.writeAbsent(object, member) !== 'absent'
        : this.isRequiredOn(object, member, 'input'))
    )
  }

  /** Whether a response may hold the empty value of the node's type, as `omitempty` lets it through or Go fills it in. */
  maySendEmpty(node: Node, isItem: boolean): boolean {
    const { type, steps, reading, omitEmpty, omitZero, mustBeSent } = extrasOf(node)
    const zero = zeroOf(bare(type))
    if (!mustBeSent && (omitEmpty || (omitZero && scalarOf(type) && !isPointer(type)))) return false
    if (zero === null || (typeboxOf(type) && !this.judge.canSend(node, zero))) return false
    if (takesZero(reading) && !isItem && !isPointer(type) && !(omitZero && !mustBeSent)) return true
    const stop = steps.find(({ omits, keywords, test }) => (omits ?? keywords) && !test(zero as never, {}))
    return stop === undefined || stop.omits === true
  }

  /** In a `goStruct`, that is also so when the rules refuse the zero. */
  #mustBeThere(object: ObjectSchema, member: Member): boolean {
    if (isDemanded(object, member)) return true
    const { field, node, layout } = member
    const isJudged = goesIn(member, 'input') ? meetsZero(field) : this.fillsUnsent(field)
    return isJudged && !this.judge.accepts(node, layout, undefined)
  }

  #canSendZero(node: Node): boolean {
    const { type } = extrasOf(node)
    if (this.schemas.allowsNull(type, 'json')) return true
    const dto = dtoOf(type)
    if (!dto) return typeboxOf(type) ? this.judge.canSend(node, zeroOf(type)) : hasZero(type)
    return remember(this.#sendableZeros, dto, () => {
      // A struct that contains itself is refused elsewhere.
      this.#sendableZeros.set(dto, true)
      const object = this.schemas.object(dto, 'json')
      return object.members.every((each) => !goesIn(each, 'output') || this.writeAbsent(object, each) !== 'refuse')
    })
  }
}
