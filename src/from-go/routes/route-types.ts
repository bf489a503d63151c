// A route's schema in the making, and the types that it needs beside Go's own.
import { remember } from '../library.js'
import { ANY, definitionOf, fieldOf, named, structOf, targetOf, typeName } from '../frameworks/draft.js'
import type { Definition, DraftField, DraftStruct, DraftType } from '../frameworks/draft.js'
import { capitalised } from '../read/declarations.js'
import type { Workspace } from '../read/workspace.js'
import { freeName } from '../translate/names.js'
import { ownerIn } from '../translate/scope.js'
import type { Translation } from '../translate/translate.js'
import type { DeclaredRoute, Shape } from './declared.js'
import type { ReadRoute } from './read.js'
import { keyOf } from './url.js'

/** A route that is being drafted. */
export interface Route extends ReadRoute {
  readonly types: RouteTypes
}

/** A DTO's place in a schema. */
export class Described {
  constructor(
    readonly type: DraftType,
    readonly description?: string,
  ) {}
}

/** Server-sent events: of one type, or of one for each name. */
export class Streamed {
  constructor(readonly of: DraftType | Map<string, DraftType>) {}
}

export type Part = string | number | boolean | null | Described | Streamed | readonly Part[] | Schema

export interface Schema {
  [key: string]: Part | undefined
}

/** For a DTO of a route's own. The notes stay with the original. */
export const copyOf = (field: DraftField): DraftField => ({ ...field, notes: [] })

/** The struct whose `fields` can be spread. */
export function structIn(given: DraftType): DraftStruct | undefined {
  const type = targetOf(given)
  const inner = type.is === 'reference' ? type.to.type : type
  return inner.is === 'struct' ? inner.struct : undefined
}

/** With those that it spreads. */
export function fieldsIn({ spreads = [], fields }: DraftStruct): DraftField[] {
  const all = [...spreads.flatMap((type) => fieldsIn(structIn(type) as DraftStruct)), ...fields]
  return [...new Map(all.filter(({ type }) => type).map((field) => [field.key, field])).values()]
}

export const jsonNameOf = ({ key, tags }: DraftField): string => tags.json?.[0] || key

/** A word for a type, from which names are made. */
export function labelOf(given: DraftType): string {
  const type = targetOf(given)
  if (type.is === 'reference') return capitalised(type.to.name) + type.args.map((arg) => `Of${labelOf(arg)}`).join('')
  if (type.is === 'struct') return 'Object'
  if (!('of' in type)) return capitalised(keyOf(type.name))
  return labelOf(type.of) + { ptr: '', slice: 'List', map: 'Map' }[type.is]
}

export class RouteTypes {
  readonly definitions: Definition[] = []
  readonly #made = new Map<string, Definition>()
  readonly #renamed = new Set<Definition>()
  readonly #taken: Set<string>

  constructor(
    readonly translation: Translation,
    readonly workspace: Workspace,
  ) {
    this.#taken = new Set(translation.definitions.map(({ name }) => name))
  }

  /** Structs without a name in one function are told apart by numbers, unless a route says what each is for. */
  nameAfter(key: string, { uses }: DeclaredRoute): void {
    for (const use of uses) {
      const { type } = this.translation.used.get(use) ?? {}
      if (type?.is !== 'reference' || !use.role || use.role === 'item' || this.#renamed.has(type.to)) continue
      const { to } = type
      if (!to.declaration.isUnnamed || to.name === to.declaration.name) continue
      const role = use.role === 'body' ? 'request' : use.role
      to.name = freeName([capitalised(key).replace(/^\d/, 'Route$&') + capitalised(role)], this.#taken)
      this.#renamed.add(to)
    }
  }

  /** Two uses with the same name and the same content share one export. */
  exported(name: string, type: DraftType, { place }: DeclaredRoute): DraftType {
    const written = (key: string, value: Definition): unknown =>
      key === 'place' ? undefined : key === 'to' ? value.name : value
    const to = remember(this.#made, JSON.stringify([name, type], written), () => {
      const declaration = { ...ownerIn(this.workspace.file(place.file)), name, place }
      this.definitions.push(definitionOf(declaration, type, { name: freeName([name], this.#taken) }))
      return this.definitions.at(-1) as Definition
    })
    return { is: 'reference', to, args: [] }
  }

  typeOf(shape: Shape, route: DeclaredRoute): DraftType {
    if (shape.is === 'name') return named(shape.name)
    if (shape.is === 'go') return this.translation.used.get(shape.use)?.type ?? ANY
    if (shape.is !== 'composed') {
      const of = this.typeOf(shape.of, route)
      if (shape.is === 'map') return { is: 'map', of, key: 'string' }
      return typeName(of) === 'byte' ? named('[]byte') : { is: 'slice', of }
    }

    const base = this.typeOf(shape.base, route)
    // A struct that is not known has other fields too, which a DTO would drop.
    if (shape.base.is === 'go' && typeName(base) === 'any') return base
    const struct = structIn(base)
    const known = struct ? fieldsIn(struct) : []
    const keys = new Set(known.map(({ key }) => key))
    const fields = shape.fields.flatMap(([name, inner]) => {
      const type = this.typeOf(inner, route)
      const old = known.find((field) => jsonNameOf(field) === name)
      if (old?.type && typeName(type) !== undefined && typeName(type) === typeName(old.type)) return []
      const key = old?.key ?? freeName([keyOf(name) || 'field'], keys)
      const json = old ? old.tags.json?.filter((item, at) => at === 0 || item !== 'string') : [key === name ? '' : name]
      const validate = old?.tags.validate?.includes('required') ? ['required'] : undefined
      const tags = { json: json?.join() ? json : undefined, validate, doc: old?.tags.doc }
      return { ...fieldOf(key, type, tags, route.place), kept: old?.kept }
    })
    if (fields.length === 0) return base
    const name = `${struct ? labelOf(base) : 'Object'}Of${fields.map(({ type }) => labelOf(type as DraftType)).join('And')}`
    return this.exported(name, structOf(fields, struct && { maker: struct.maker, spreads: [base] }), route)
  }

  /** A whole body must be a descriptor, which the name of a scalar is not. */
  whole(given: DraftType, route: DeclaredRoute): DraftType {
    const type = targetOf(given)
    return type.is === 'name' ? this.exported(`${labelOf(type).replace(/^Byte$/, 'Bytes')}Body`, type, route) : type
  }
}
