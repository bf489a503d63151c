// Keeps account of a field's tags. A tag, or an option in one, that no framework has taken gets a note.
import { carriesChecks } from '../library.js'

/** Tags for storage, configuration and other formats, which cannot touch an API. */
const HARMLESS = new Set(
  `db sql gorm xorm bun pg boil bson redis dynamodbav firestore datastore spanner
  yaml toml ini hcl env envconfig mapstructure koanf conf csv msgpack cbor protobuf protobuf_key protobuf_val`.split(
    /\s+/,
  ),
)

/** Tags that would check or change a value, if the framework read them. */
export const isActing = (tag: string): boolean =>
  carriesChecks(tag) || ['validate', 'default', 'mod', 'schema', 'requires', 'time_format'].includes(tag)

/** A blank or `-` switches a known tag off, and swag's `optional` is no rule. An unknown tag may mean anything by them. */
const isIdle = (tag: string, value: string): boolean =>
  HARMLESS.has(tag) ||
  (isActing(tag) && ['', '-'].includes(value)) ||
  (['validate', 'binding'].includes(tag) && value === 'optional')

export const spelled = (tag: string, value: string): string => `${tag}:${JSON.stringify(value)}`

export type Splitter = (text: string) => string[]

export const atCommas: Splitter = (text) => text.split(',')

/** A tag that holds a name and then options. */
export class OptionList {
  readonly name: string
  readonly #options: readonly string[]
  readonly #taken = new Set<string>()

  constructor([name = '', ...options]: readonly string[]) {
    this.name = name
    this.#options = options
  }

  /** Asking for an option takes it, so ask only for what is then carried over. */
  take(flag: string): boolean {
    this.#taken.add(flag)
    return this.#options.includes(flag)
  }

  /** What follows the last option that starts so, as `carry` makes it. If that gives nothing, it is not taken. */
  value<T = string>(prefix: string, carry = (text: string): T | undefined => text as T): T | undefined {
    const option = this.#options.findLast((each) => each.startsWith(prefix))
    const carried = option === undefined ? undefined : carry(option.slice(prefix.length))
    if (carried !== undefined) this.#taken.add(option as string)
    return carried
  }

  /** For a second tag that says the same as the one that is carried over. */
  takeAs(other: OptionList): void {
    for (const option of other.#taken) this.#taken.add(option)
  }

  /** `omitempty` and `omitzero` mean nothing where they are not asked for: a request has no use for them. */
  get left(): string[] {
    return this.#options.filter((option) => !this.#taken.has(option) && !/^\s*$|^omit(?:empty|zero)$/.test(option))
  }
}

export class TagLedger {
  readonly #taken = new Set<string>()
  readonly #lists = new Map<string, OptionList>()

  constructor(readonly tags: ReadonlyMap<string, string>) {}

  /** The whole tag, which the caller carries over. An empty one counts as none. */
  take(tag: string): string | undefined {
    this.#taken.add(tag)
    return this.tags.get(tag) || undefined
  }

  /** Takes the tag's name. Each of its options is left until it is asked for. */
  list(tag: string, split: Splitter = atCommas): OptionList {
    const list = this.#lists.get(tag) ?? new OptionList(split(this.take(tag) ?? ''))
    this.#lists.set(tag, list)
    return list
  }

  tagsLeft(): [tag: string, value: string][] {
    return [...this.tags].filter(([tag, value]) => !this.#taken.has(tag) && !isIdle(tag, value))
  }

  optionsLeft(): [tag: string, option: string][] {
    return [...this.#lists].flatMap(([tag, { left }]) => left.map((option): [string, string] => [tag, option]))
  }
}
