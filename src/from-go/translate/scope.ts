// Follows the names in a type to what they stand for.
import type { Handler } from '../frameworks/detect.js'
import { MOST_DEPTH, type Found, type GoFile, type SourceLine } from '../read/declarations.js'
import type { TypeDeclaration, TypeExpression } from '../read/declarations.js'
import { functionNamesOf, type Node } from '../read/syntax.js'

/** A type, with what gives its names their meaning. */
export interface Scoped {
  readonly type: TypeExpression
  readonly owner: TypeDeclaration
  /** What the owner's type parameters stand for. One that is not here stands for itself. */
  readonly args?: ReadonlyMap<string, Scoped>
}

/** A type that a route names. Its `role` is huma's input or output, or swaggo's part of a request, or an item in that. */
export interface TypeUse {
  readonly scoped: Scoped
  readonly place: SourceLine
  readonly role?: 'input' | 'output' | 'request' | 'body' | 'item'
  /** A huma route has none. */
  readonly handler?: Handler
}

/** Stands for the owner of a type that is written in a file or a function, and in no declaration. */
export function ownerIn(file: GoFile, func?: Node): TypeDeclaration {
  const [place, within] = [{ file: file.path, line: 1 }, func && functionNamesOf(func).whole]
  return { name: '', parameters: [], isAlias: false, type: { is: 'interface' }, doc: '', place, file, within }
}

export const insideOf = (owner: TypeDeclaration): Scoped => ({ type: owner.type, owner })

/** A type after its aliases and parameters. */
export interface Followed extends Scoped {
  /** Set when it is the name of a declared type. `inside` is what that is declared as. */
  readonly declared?: { readonly declaration: TypeDeclaration; readonly inside: Scoped }
  /** Set when it is any other name. */
  readonly foreign?: Exclude<Found, TypeDeclaration>
  readonly parameter?: string
}

export function follow({ type, owner, args }: Scoped, steps = 0): Followed {
  // Taken apart, as the caller may have made it from another Followed.
  const given = { type, owner, args }
  if (type.is !== 'name') return given
  if (steps > MOST_DEPTH) return { ...given, foreign: { spelled: type.name } }
  if (!type.qualifier && owner.parameters.includes(type.name)) {
    const arg = args?.get(type.name)
    return arg ? follow(arg, steps + 1) : { ...given, parameter: type.name }
  }
  const found = owner.file.find(type, owner.within)
  if ('spelled' in found) return { ...given, foreign: found }
  const any: TypeExpression = { is: 'interface' }
  const passed = found.parameters.map((name, at) => [name, { type: type.args[at] ?? any, owner, args }] as const)
  const inside = { type: found.type, owner: found, args: new Map(passed) }
  if (found.isAlias && found.type.is !== 'struct') return follow(inside, steps + 1)
  return { ...given, declared: { declaration: found, inside } }
}

/** Past the declared names too, as `type Admin User` leads to the struct. */
export function followAll(given: Scoped): Followed {
  let followed = follow(given)
  for (let steps = 0; followed.declared && steps < MOST_DEPTH; steps++) {
    followed = follow(followed.declared.inside)
  }
  return followed
}

export const withoutPointer = (given: Scoped): Scoped =>
  given.type.is === 'pointer' ? { ...given, type: given.type.of } : given

/** A struct without a name has one too, unless it needs its function's type parameters. */
export function declarationOf(given: Scoped): TypeDeclaration | undefined {
  const { type, owner, declared } = follow(given)
  const unnamed = declared || owner.parameters.length > 0 ? [] : owner.file.types
  return declared?.declaration ?? unnamed.find((each) => each.type === type)
}
