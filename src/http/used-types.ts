import { isDeepStrictEqual } from 'node:util'
import {
  Dto,
  Either,
  NamedType,
  Union,
  labelOf,
  type Composite,
  type Named,
  type TagMap,
} from '../descriptor/descriptors.js'
import { mistakeAt, originOf } from '../descriptor/tag-error.js'
import { readingOf, resolveType } from '../model/resolve.js'
import {
  MISPLACED_STREAM,
  childrenOf,
  innermost,
  isStream,
  itemStreamOf,
  namedOf,
  type DataType,
} from '../model/type.js'
import { isBarredFrom, type OneWay } from '../schema/references.js'
import type { SchemaBuilder } from '../schema/schema-builder.js'
import type { ParsedField } from '../tags/parsed-dto.js'
import { layoutInside, perLayout, type Layout } from '../tags/wire-name.js'
import { remember } from '../util/remember.js'
import { walk } from '../util/walk.js'

const FILE_IN_JSON = "a file cannot travel as JSON; it needs body: 'multipart', and a stream body: 'file'"

/** A type in one place of a request or a response. `field` is the nearest one around it. */
interface Use {
  readonly type: DataType
  readonly layout: Layout
  /** It stands in a multipart body, at any depth. */
  readonly inMultipart: boolean
  readonly field?: ParsedField
}

/** The DTOs and named types of one app. It sees to it that a name means one of them, and that each can be sent where it is used. */
export class UsedTypes {
  readonly #named = new Map<string, Named>()
  readonly #twins = new Map<Named, Set<Named>>()
  readonly #seen = perLayout(() => ({
    input: new Set<Composite>(),
    output: new Set<Composite>(),
    multipart: new Set<Composite>(),
  }))

  constructor(readonly schemas: SchemaBuilder) {}

  get names(): Iterable<string> {
    return this.#named.keys()
  }

  hasName(name: string): boolean {
    return this.#named.has(name)
  }

  addName(struct: Named): void {
    if (struct.name === undefined) return
    const known = this.#named.get(struct.name)
    if (known && !sameDescriptor(known, struct, this.#twins)) {
      const what = known instanceof NamedType || struct instanceof NamedType ? 'types' : 'DTOs'
      const places = [known, struct].map((each) => originOf(each)?.location ?? 'an unknown place').join(' and ')
      const reason = `two different ${what} are named ${struct.name}, from ${places}`
      throw mistakeAt({ dto: labelOf(struct), owner: struct }, reason)
    }
    this.#named.set(struct.name, known ?? struct)
  }

  /** Adds all that a type reaches. Throws a plain Error when the type itself cannot be sent. */
  add(type: DataType, sentAs: Layout | 'multipart', direction: OneWay): void {
    walk<Use>(
      { type, layout: sentAs === 'multipart' ? 'form' : sentAs, inMultipart: sentAs === 'multipart' },
      (use) => use.field?.blaming('type', () => this.#visit(use, direction)) ?? this.#visit(use, direction),
    )
  }

  #visit(use: Use, direction: OneWay): Use[] {
    const { type, layout, inMultipart } = use
    if (type.kind === 'file' && layout !== 'form' && (!inMultipart || isStream(type))) throw new Error(FILE_IN_JSON)
    if (itemStreamOf(type)) throw new Error(MISPLACED_STREAM)
    const named = namedOf(type)
    if (named instanceof NamedType) this.addName(named)
    else if (named) {
      const seen = this.#seen[layout][inMultipart ? 'multipart' : direction]
      if (seen.has(named)) return []
      seen.add(named)
      this.addName(named)
      if (type.is === 'struct') return this.#fieldsOf(type.descriptor, use, direction)
      this.schemas.composite(named, layout)
    }
    return childrenOf(type).map((child) => ({ ...use, type: child }))
  }

  #fieldsOf(dto: Dto, { layout, inMultipart }: Use, direction: OneWay): Use[] {
    const isPlain = ({ dataType, kind }: ParsedField): boolean => dataType.is === 'scalar' && kind !== 'file'
    return this.schemas
      .checkedFields(dto, layout)
      .filter((field) => !isPlain(field))
      .map((field) => {
        const isFile = innermost(field.dataType).kind === 'file'
        const mayBeFile = isFile && (layout === 'form' || isBarredFrom(this.schemas.field(field), direction))
        return { type: field.dataType, layout: mayBeFile ? 'form' : layoutInside(layout, field), inMultipart, field }
      })
  }
}

/**
 * Whether two descriptors say the same, as those do that one factory makes twice.
 * `met` keeps the pairs that are known to, so that linked DTOs are compared once.
 */
function sameDescriptor(first: Named, second: Named, met: Map<Named, Set<Named>>): boolean {
  if (first === second) return true
  // Each pair is taken for equal when it is met, and compared in its turn.
  const pairs: [Named, Named][] = []
  function assume(a: Named, b: Named): true {
    const twins = remember(met, a, () => new Set([a]))
    if (!twins.has(b)) pairs.push([a, b])
    twins.add(b)
    return true
  }

  const sameDeclared = (a: unknown, b: unknown): boolean => sameType(resolveType(a), resolveType(b))

  function sameField(a: TagMap, b: TagMap): boolean {
    return (
      isDeepStrictEqual(readingOf(a), readingOf(b)) &&
      sameEntries(a, b, (x, y, key) => x === y || (key === 'type' && sameDeclared(x, y)))
    )
  }

  function sameType(a: DataType, b: DataType): boolean {
    switch (a.is) {
      case 'struct':
      case 'union':
      case 'either':
      case 'named':
        return b.is === a.is && assume(a.descriptor, b.descriptor)
      case 'nullable':
        return b.is === a.is && sameType(a.of, b.of)
      case 'list':
        return (
          b.is === a.is && isDeepStrictEqual([a.length, a.stream], [b.length, b.stream]) && sameType(a.item, b.item)
        )
      case 'map':
        return b.is === a.is && isDeepStrictEqual(a.key.schema, b.key.schema) && sameType(a.item, b.item)
      case 'scalar':
      case 'foreign':
        return isDeepStrictEqual(a, b)
    }
  }

  function sameContents(a: Named, b: Named): boolean {
    switch (a.descriptor) {
      case 'dto':
        return b instanceof Dto && sameEntries(a.fields, b.fields, sameField)
      case 'union':
        return b instanceof Union && a.key === b.key && sameEntries(a.variants, b.variants, assume)
      case 'either':
        return (
          b instanceof Either &&
          a.members.length === b.members.length &&
          a.members.every((each, at) => sameDeclared(each, b.members[at]))
        )
      case 'type': {
        const rest = ({ values, conversion }: NamedType): unknown => [
          values,
          `${conversion.decode}`,
          `${conversion.encode}`,
        ]
        return b instanceof NamedType && isDeepStrictEqual(rest(a), rest(b)) && sameField(a.tags, b.tags)
      }
    }
  }

  assume(first, second)
  for (const [a, b] of pairs) {
    if (a.name === b.name && sameContents(a, b)) continue
    met.clear()
    return false
  }
  return true
}

function sameEntries<T>(
  a: Readonly<Record<string, T>>,
  b: Readonly<Record<string, T>>,
  same: (a: T, b: T, key: string) => boolean,
): boolean {
  const keys = Object.keys(a)
  return (
    keys.length === Object.keys(b).length &&
    keys.every((key) => Object.hasOwn(b, key) && same(a[key] as T, b[key] as T, key))
  )
}
