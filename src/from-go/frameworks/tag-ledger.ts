// Keeps account of a field's tags. A tag, or an option in one, that no framework has taken gets a note.
import { carriesChecks, remember } from '../library.js'

/** Tags for storage, configuration and other formats, which cannot touch an API. */
const HARMLESS = `db sql gorm xorm bun pg boil bson redis dynamodbav firestore datastore spanner yaml toml ini hcl env
  envconfig mapstructure koanf conf csv msgpack cbor protobuf protobuf_key protobuf_val`.split(/\s+/)

/** Tags that would check or change a value, if the framework read them. */
const isActing = (tag: string): boolean =>
  carriesChecks(tag) || ['validate', 'default', 'mod', 'schema', 'requires', 'time_format'].includes(tag)

/** A blank or `-` switches a known tag off. swag's `optional` is no rule, and its hints say what the type says. */
const isIdle = (tag: string, value: string): boolean =>
  [...HARMLESS, 'swaggertype'].includes(tag) ||
  (tag === 'extensions' && /^(?:!?x-(?:nullable|omitempty)[, ]*)*$/.test(value)) ||
  (isActing(tag) && ['', '-'].includes(value)) ||
  (['validate', 'binding'].includes(tag) && value === 'optional')

export type Splitter = (text: string) => string[]

/** A comma in single quotes belongs to its option, as in encoding/json/v2's `format:'Jan 2, 2006'`. */
export const splitJson: Splitter = (text) =>
  [...`${text},`.matchAll(/((?:format:'[^']*')?[^,]*),/g)].map(([, option = '']) => option)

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
    return this.peek(tag)
  }

  /** A look at a tag, which does not count as carrying it over. */
  peek(tag: string): string | undefined {
    return this.tags.get(tag) || undefined
  }

  /** Takes the tag's name. Each of its options is left until it is asked for. */
  list(tag: string, split: Splitter = (text) => text.split(',')): OptionList {
    return remember(this.#lists, tag, () => new OptionList(split(this.take(tag) ?? '')))
  }

  /** The tags that are not taken, each also as it is spelled. */
  get left(): [tag: string, text: string][] {
    const left = [...this.tags].filter(([tag, value]) => !this.#taken.has(tag) && !isIdle(tag, value))
    return left.map(([tag, value]) => [tag, `${tag}:${JSON.stringify(value)}`])
  }

  /** `unread` words the note for a tag that could act. */
  notes(unread?: (tag: string, text: string) => string): string[] {
    const notes = this.left.map(
      ([tag, text]) => (isActing(tag) && unread?.(tag, text)) || `the tag ${text} is not carried over`,
    )
    for (const [tag, { left }] of this.#lists) {
      for (const option of left) notes.push(`the option "${option}" of its ${tag} tag is not carried over`)
    }
    return notes
  }
}
