// What a function's type parameters stand for in one call.
import type { TypeExpression } from '../../read/declarations.js'
import { follow, withoutPointer, type Scoped } from '../../translate/scope.js'
import { Func, Scope, Unknown, typeOf, type Value } from './values.js'

/** The types that a function takes, and those that it gives. */
export function typesOf(func: Func): [taken: Scoped[], given: Scoped[]] {
  const [{ parameters, results }, scope] = [func.signature, scopeOf(func, [])]
  return [parameters.map(({ type }) => scope.typeAt(type)), results.map((type) => scope.typeAt(type))]
}

/** A handler's input and output. A named function type, such as `Handler[I, O]`, gives them as its arguments. */
export function messagesOf(handler: Value | undefined): (Scoped | undefined)[] {
  if (handler instanceof Func) {
    const [taken, given] = typesOf(handler)
    return [taken[1], given[0]].map((type) => type && withoutPointer(follow(type)))
  }
  const named = handler instanceof Unknown && handler.type && follow(handler.type)
  return named && named.type.is === 'name' ? named.type.args.map((type) => ({ ...named, type })) : []
}

/** The scope of a function's body, before it has any variables. */
export function scopeOf(func: Func, args: readonly Value[]): Scope {
  const { scope, signature, typeArguments } = func
  const [names, types] = [[...signature.typeParameters], new Map(scope.types)]
  const written = ({ type }: { type: Func['node'] }): TypeExpression => scope.typeAt(type).type

  function match(pattern: TypeExpression | undefined, given: Scoped | undefined): void {
    if (!pattern || !given) return
    if (pattern.is === 'name' && !pattern.qualifier && names.includes(pattern.name)) {
      if (!types.has(pattern.name)) types.set(pattern.name, given)
      return
    }
    const actual = withoutPointer(follow(given))
    if (pattern.is === 'pointer') match(pattern.of, actual)
    else if ('of' in pattern && 'of' in actual.type) match(pattern.of, { ...actual, type: actual.type.of })
    else if (pattern.is === 'name' && actual.type.is === 'name') {
      actual.type.args.forEach((type, at) => match(pattern.args[at], { ...actual, type }))
    }
  }

  if (signature.receiver) {
    const self = withoutPointer(scope.typeAt(signature.receiver.type)).type
    if (self.is === 'name') names.push(...self.args.flatMap((each) => (each.is === 'name' ? each.name : [])))
    match(self, typeOf(func.receiver))
  }
  if (names.length === 0) return scope.inner()
  typeArguments.forEach((type, at) => types.set(names[at] ?? '', type))
  for (const [at, parameter] of signature.parameters.entries()) {
    const [arg, pattern] = [args[at], written(parameter)]
    if (!(arg instanceof Func)) match(pattern, typeOf(arg))
    else if (pattern.is === 'name') messagesOf(arg).forEach((type, at) => match(pattern.args[at], type))
    else if (pattern.is === 'function') {
      const actual = typesOf(arg)
      typesOf(new Func(parameter.type, scope)).forEach((list, side) =>
        list.forEach(({ type }, at) => match(type, actual[side]?.[at])),
      )
    }
  }
  return new Scope(scope.file, scope.chunk, scope, { ...scope.owner, parameters: names }, types)
}
