// The components of one document. A name can depend on all that the document holds, so references start as placeholders.
import { randomUUID } from 'node:crypto'
import { TagError } from '../descriptor/tag-error.js'
import { freeName } from '../schema/draft-2020.js'
import { mapSubschemas, type JsonSchema } from '../schema/json-schema.js'
import type { Direction } from '../schema/references.js'
import { remember } from '../util/remember.js'
import { walk } from '../util/walk.js'

const PREFIX = '#/components/schemas/'

export interface Identity {
  /** The same for each use of one component. */
  readonly key: unknown
  readonly name: string
  /** The user chose the name. Any other gives way to one that is taken. */
  readonly isFixed?: boolean
  /** For a union's variant: the name of its DTO, which it takes if nothing else has a claim to it. */
  readonly variantOf?: string
}

interface Version {
  readonly pointer: string
  readonly build: () => JsonSchema
  schema?: JsonSchema
}

/** A component, as each direction that uses it sees it. */
interface Entry extends Identity {
  readonly index: number
  readonly versions: Partial<Record<Direction, Version>>
}

export function nameClash(name: string): TagError {
  return new TagError({ dto: name, reason: 'the OpenAPI document already has another component of this name' })
}

/** A difference in these alone does not split a component. */
function withoutProse({
  description: _a,
  example: _b,
  examples: _c,
  'x-validate': _d,
  'x-struct-tags-reader': _e,
  ...schema
}: JsonSchema): JsonSchema {
  return mapSubschemas(schema, withoutProse)
}

export class ComponentSet {
  readonly #entries = new Map<unknown, Entry>()
  readonly #byPointer = new Map<unknown, Entry>()
  readonly #unbuilt: Version[] = []
  readonly #mark = randomUUID()

  constructor(readonly isNameTaken: (name: string) => boolean) {}

  /** The placeholder for a reference. `build` runs later and once, so it may refer to its own component. */
  refer(identity: Identity, direction: Direction, build: () => JsonSchema): string {
    const entry = remember(
      this.#entries,
      identity.key,
      () => ({ ...identity, index: this.#entries.size, versions: {} }) as Entry,
    )
    if (!entry.versions[direction]) {
      const version = (entry.versions[direction] = {
        pointer: `${PREFIX}${this.#mark}-${direction}-${entry.index}`,
        build,
      })
      this.#byPointer.set(version.pointer, entry)
      this.#unbuilt.push(version)
    }
    return entry.versions[direction].pointer
  }

  /** Whether anything so far refers to the component. */
  has(key: unknown): boolean {
    // Building one may add more; an array's iterator sees those too.
    for (const version of this.#unbuilt) version.schema = version.build()
    this.#unbuilt.length = 0
    return this.#entries.has(key)
  }

  /** Names the components, puts the names in the document's references, and gives the components. */
  finish(document: JsonSchema): Map<string, JsonSchema> {
    this.has(undefined)
    const split = this.#split()
    const entries = [...this.#entries.values()]
    const claims = new Map<string, number>()
    for (const { variantOf, isFixed, name } of entries) {
      const claimed = isFixed ? name : variantOf
      if (claimed !== undefined) claims.set(claimed, (claims.get(claimed) ?? 0) + 1)
    }
    const ownName = ({ isFixed, name, variantOf }: Entry): string | undefined =>
      isFixed ? name : claims.get(variantOf ?? '') === 1 ? variantOf : undefined

    const [schemas, pointers] = [new Map<string, JsonSchema>(), new Map<unknown, string>()]
    const isTaken = (name: string): boolean => schemas.has(name) || this.isNameTaken(name)
    for (const entry of [...entries.filter(ownName), ...entries.filter((each) => !ownName(each))]) {
      const isSplit = split.has(entry)
      const name =
        ownName(entry) ?? freeName(entry.name, (each) => isTaken(each) || (isSplit && isTaken(`${each}Input`)))
      if (isSplit && isTaken(`${name}Input`)) {
        const reason = `its requests need the component ${name}Input, but the OpenAPI document has another of that name`
        throw new TagError({ dto: name, reason })
      }
      for (const [direction, { pointer, schema }] of Object.entries(entry.versions)) {
        const full = isSplit && direction === 'input' ? `${name}Input` : name
        pointers.set(pointer, PREFIX + full)
        if (!schemas.has(full)) schemas.set(full, schema as JsonSchema)
      }
    }
    walk<object>([document, ...schemas.values()], (holder) =>
      Object.entries(holder).flatMap(([key, value]) => {
        if (typeof value === 'string' && pointers.has(value)) Reflect.set(holder, key, pointers.get(value))
        return typeof value === 'object' && value !== null ? [value] : []
      }),
    )
    return schemas
  }

  /** The components whose two directions differ, themselves or in one that they refer to. */
  #split(): Set<Entry> {
    const split = new Set<Entry>()
    const referrers = new Map<Entry, Entry[]>()
    for (const entry of this.#entries.values()) {
      const { input, output } = entry.versions
      if (!input || !output) continue
      const [request, response] = [input, output].map(({ schema }) =>
        JSON.stringify(withoutProse(schema as JsonSchema), (_key, value) => {
          const target = this.#byPointer.get(value)
          if (target) remember(referrers, target, () => []).push(entry)
          return target ? `${this.#mark}-${target.index}` : value
        }),
      )
      if (request !== response) split.add(entry)
    }
    for (const entry of split) referrers.get(entry)?.forEach((each) => split.add(each))
    return split
  }
}
