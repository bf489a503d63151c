// Lays out an object's decoder, and the object that it makes, so that a field costs the same in a wide struct.
import { BYTES } from '../../model/zero.js'
import { literal, type Source } from '../source.js'

/** V8 does not optimise a function that checks a few hundred fields. */
const FIELDS_IN_A_PART = 32
/** V8 makes a hash table of an object that gains more fields than these. */
const [MOST_ADDED, MOST_FROM_CONSTRUCTOR] = [128, 500]

interface Slot {
  readonly name: string
  readonly key: string
  readonly isAlwaysSet: boolean
}

/** V8 keeps as much room in a constructor's objects as the first seven have used. */
function withRoom(Maker: new (all: boolean) => object): unknown {
  for (let made = 0; made < 8; made++) new Maker(true)
  return Maker
}

export class ObjectShape {
  /** The code that follows the rules of all fields. */
  readonly lastly: string[] = []
  /** The bytes that a field takes beyond its slot. */
  readonly overhead: number
  readonly #isWide: boolean
  /** The fields that the constructor sets. They end at the first that may be absent, so the keys keep their order. */
  readonly #preset: readonly Slot[]

  /** `width` also counts the fields that cannot be sent. */
  constructor(
    readonly source: Source,
    readonly slots: readonly Slot[],
    width: number,
  ) {
    this.#isWide = slots.length > FIELDS_IN_A_PART
    const end = slots.findIndex(({ isAlwaysSet }) => !isAlwaysSet)
    this.#preset = this.#isWide && width <= MOST_FROM_CONSTRUCTOR ? slots.slice(0, end < 0 ? undefined : end) : []
    const isHashTable = width - this.#preset.length > MOST_ADDED || width > MOST_FROM_CONSTRUCTOR
    // Past 64 fields, each takes about twice as long to fill in, so it counts twice.
    this.overhead = isHashTable ? BYTES.entry : width > 2 * FIELDS_IN_A_PART ? BYTES.slot : 0
  }

  /** Code for a new plain object. From a constructor V8 learns how many fields it gets, where `{}` has room for four. */
  create(): string {
    const { source, slots } = this
    const sets = (some: readonly Slot[]): string =>
      some.map(({ name }) => `this[${literal(name)}] = undefined;`).join('')
    const maker = (body: string): string => `Object.assign(function (all) { ${body} }, { prototype: Object.prototype })`
    const plain = source.shared(maker(sets(this.#preset)))
    if (!this.#isWide) return `new ${plain}()`
    const rest = slots.slice(this.#preset.length)
    if (rest.length <= FIELDS_IN_A_PART || slots.length > MOST_FROM_CONSTRUCTOR) return `new ${plain}(), held = []`
    // Room for every field is only for an object that was sent many, or each `{}` would take kilobytes.
    const roomy = source.shared(
      `${source.constant(withRoom)}(${maker(`${sets(this.#preset)} if (all) { ${sets(rest)} }`)})`,
    )
    const counts = rest.map(
      ({ key }) => `if (value[${literal(key)}] !== undefined && ++count > ${FIELDS_IN_A_PART}) return true;`,
    )
    const hasMany = source.shared(`function (value) { let count = 0; ${counts.join('')} return false; }`)
    return `${hasMany}(value) ? new ${roomy}(false) : new ${plain}(), held = []`
  }

  /** Code that keeps `value`, to be put in `target` once the rules of all fields have run. */
  setLastly(target: string, value: string): string {
    const kept = this.#isWide ? `held[${this.lastly.length}]` : value
    this.lastly.push(`${target} = ${kept};`)
    return this.#isWide ? `${kept} = ${value};` : ''
  }

  /** Joins the code of several fields. `defers` says whether it adds to `later`. */
  inParts(fields: readonly string[], defers = false): string {
    if (!this.#isWide) return fields.join('\n')
    const variables = `value, decoding, depth, start, parent, held${defers ? ', later' : ''}`
    return Array.from({ length: Math.ceil(fields.length / FIELDS_IN_A_PART) }, (_, part) => {
      const body = fields.slice(part * FIELDS_IN_A_PART, (part + 1) * FIELDS_IN_A_PART).join('\n')
      return `${this.source.shared(`function (${variables}) {\n${body}\n}`)}(${variables});`
    }).join('\n')
  }
}
