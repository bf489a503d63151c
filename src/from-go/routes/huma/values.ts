// What can be known of a Go value without running the program.
import { operate as arithmetic } from '../../read/constants.js'
import type { Constant, GoFile, SourceLine, TypeDeclaration } from '../../read/declarations.js'
import { signatureOf, type Node, type Signature } from '../../read/syntax.js'
import { ownerIn, type Scoped } from '../../translate/scope.js'

/** `null` is the zero value of any type. */
export type Value = Constant | null | Value[] | Unknown | Struct | Pointer | Func | Foreign

export class Unknown {
  constructor(readonly type?: Scoped) {}
}

export const UNKNOWN = new Unknown()

/** Text that is joined from parts, of which one is not known. `tail` is the rest, if only the first part is unknown. */
export class Joined extends Unknown {
  constructor(readonly tail?: string) {
    super()
  }
}

/** A struct or a map. */
export class Struct {
  /** Code that was not followed may have filled it. */
  isOpen = false

  /** `origin` is the literal that it was copied from. */
  constructor(
    readonly type: Scoped | undefined,
    readonly origin: SourceLine,
    readonly fields = new Map<string, Value>(),
  ) {}
}

export class Pointer {
  constructor(readonly to: Struct) {}
}

/** Something of a library's, such as `huma.Register`, or a method that the source does not hold. */
export class Foreign {
  constructor(
    readonly name: string,
    readonly receiver?: Value,
    readonly typeArguments: readonly Scoped[] = [],
  ) {}
}

/** A block of code: its variables, and what its type parameters stand for. */
export class Scope {
  readonly variables = new Map<string, Value>()
  /** It stands under a condition that cannot be decided. */
  isDoubtful = false

  constructor(
    readonly file: GoFile,
    /** The top-level declaration that it stands in. */
    readonly chunk: Node,
    readonly outer?: Scope,
    readonly owner: TypeDeclaration = outer?.owner ?? ownerIn(file),
    readonly types: ReadonlyMap<string, Scoped> = outer?.types ?? new Map(),
  ) {}

  inner(): Scope {
    return new Scope(this.file, this.chunk, this)
  }

  holderOf(name: string): Scope | undefined {
    return this.variables.has(name) ? this : this.outer?.holderOf(name)
  }

  /** Whether the program may pass over this block while a variable lives. */
  mayNotReach(variable: string): boolean {
    return !this.variables.has(variable) && (this.isDoubtful || (this.outer?.mayNotReach(variable) ?? false))
  }

  typeAt(node: Node): Scoped {
    return { type: this.file.typeAt(node), owner: this.owner, args: this.types }
  }
}

/** A function, or only its type. */
export class Func {
  #signature?: Signature

  constructor(
    readonly node: Node,
    readonly scope: Scope,
    readonly name = '',
    readonly receiver?: Value,
    readonly typeArguments: readonly Scoped[] = [],
  ) {}

  get signature(): Signature {
    return (this.#signature ??= signatureOf(this.node))
  }
}

export const pointedAt = (value: Value | undefined): Value | undefined => (value instanceof Pointer ? value.to : value)

export function typeOf(given: Value | undefined): Scoped | undefined {
  const value = pointedAt(given)
  return value instanceof Struct || value instanceof Unknown ? value.type : undefined
}

/** Go copies a struct wherever it is assigned or passed, and shares a map. */
export function copied(value: Value): Value {
  if (!(value instanceof Struct) || value.type?.type.is !== 'name') return value
  return Object.assign(new Struct(value.type, value.origin, new Map(value.fields)), { isOpen: value.isOpen })
}

const isPlain = (value: Value): value is Constant | null => value === null || typeof value !== 'object'

export function operate(left: Value, operator: string, right: Value): Value {
  if (operator === '&&' || operator === '||') {
    const deciding = operator === '||'
    if ([left, right].some((each) => isPlain(each) && Boolean(each) === deciding)) return deciding
    return isPlain(left) && isPlain(right) ? !deciding : UNKNOWN
  }
  if ([left, right].some((each) => each instanceof Unknown || each instanceof Foreign)) {
    if (operator !== '+') return UNKNOWN
    const before = left instanceof Joined ? left.tail : ''
    return new Joined(typeof right === 'string' && before !== undefined ? before + right : undefined)
  }
  if (operator === '==' || operator === '!=') return ((left || null) === (right || null)) === (operator === '==')
  if (!isPlain(left) || !isPlain(right) || typeof left === 'number' || typeof right === 'number') return UNKNOWN
  if (typeof left === 'string' || typeof right === 'string') {
    return operator === '+' ? `${left ?? ''}${right ?? ''}` : UNKNOWN
  }
  const [a, b] = [BigInt(left ?? 0), BigInt(right ?? 0)]
  return { '<': a < b, '>': a > b, '<=': a <= b, '>=': a >= b }[operator] ?? arithmetic(a, operator, b) ?? UNKNOWN
}
