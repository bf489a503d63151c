// Follows Go's statements from `main` as far as constants lead, so that a route may be put together by wrappers,
// helpers and loops. Nothing is run: what only a running program knows is Unknown.
import type { SyntaxNode } from '@lezer/common'
import { remember } from '../../../util/remember.js'
import { childrenOf, findAll } from '../../read/chunks.js'
import { literalOf } from '../../read/constants.js'
import type { SourceLine } from '../../read/declarations.js'
import type { Package } from '../../read/workspace.js'
import { follow, followAll, withoutPointer, type Scoped } from '../../translate/scope.js'
import { scopeOf } from './generics.js'
import type { Code, Program } from './program.js'
import { standardCall, standardConstant } from './standard-library.js'
import { expressionOf, type Expression } from './syntax.js'
import type { Scope } from './values.js'
import { Foreign, Func, Joined, Pointer, Struct, UNKNOWN, Unknown } from './values.js'
import { copied, operate, pointedAt, typeOf, type Value } from './values.js'

/** What the walker leaves to the reader of a library. */
export interface Library {
  /** Its import path. */
  readonly path: string
  /** Undefined for a call that means nothing to it. */
  call(callee: Foreign, args: readonly Value[]): Value | undefined
  made(literal: Struct): void
}

/** One call that is being followed. */
interface Activation {
  readonly func?: Func
  /** The call inside it that is under way. */
  site?: SourceLine
  result?: Value
}

/** What ends a block early. */
type Jump = 'return' | 'break' | 'continue' | undefined

/** A function that does not matter by itself is followed for its result, if it is this short, and this near to one that does. */
const [SHORT, NEAR] = [2000, 3]
const MOST_CALLS = 200_000

export class Walker {
  readonly #stack: Activation[] = [{}]
  readonly #entered = new Set<unknown>()
  readonly #literals: Func[] = []
  readonly #globals = new Map<Package, Map<string, Value>>()
  /** The arguments with which a method of an interface was called, by its name. */
  readonly #dispatched = new Map<string, (readonly Value[])[]>()
  #calls = 0

  constructor(
    readonly program: Program,
    readonly library: Library,
  ) {}

  get #top(): Activation {
    return this.#stack.at(-1) as Activation
  }

  /** The calls that are under way, the innermost first. Those inside a generic function, which is a wrapper, come last. */
  get sites(): SourceLine[] {
    const isWrapper = ({ func }: Activation): number => Number(Boolean(func?.signature.typeParameters.length))
    const all = this.#stack.toReversed().sort((a, b) => isWrapper(a) - isWrapper(b))
    return all.flatMap(({ site }) => site ?? [])
  }

  get isExhausted(): boolean {
    return this.#calls > MOST_CALLS
  }

  /** From the roots, and then from all that matters but was not reached. */
  walk(): void {
    const { program } = this
    for (const code of [...program.roots, ...program.relevant.values()]) {
      const func = code.name ? program.funcOf(code) : undefined
      const calls = (code.receiver && this.#dispatched.get(code.name ?? '')) || []
      const [first = []] = calls
      const args = first.map((arg, at) => (calls.every((each) => each[at] === arg) ? arg : UNKNOWN))
      if (func && !this.#entered.has(code.chunk)) this.call(func, args)
      if (!func) this.#declareGlobals(code)
      for (let literal = this.#literals.shift(); literal; literal = this.#literals.shift()) {
        if (!this.#entered.has(literal) && program.isRelevant(literal)) this.call(literal, [])
      }
    }
  }

  #declareGlobals({ file, chunk }: Code): void {
    for (const spec of findAll(this.program.treeOf(chunk), ({ name }) => name === 'VarSpec')) {
      this.#global(this.program.workspace.packageOf(file), chunk.textOf(spec.getChild('DefName')))
    }
  }

  call(callee: Value, args: readonly Value[]): Value {
    if (callee instanceof Foreign) {
      const known = standardCall(callee.name, args) ?? this.library.call(callee, args)
      if (known !== undefined) return known
      if (callee.receiver !== undefined) remember(this.#dispatched, callee.name, () => []).push(args)
    }
    if (!(callee instanceof Func)) return unfollowed(args, UNKNOWN)

    const { signature, node } = callee
    const scope = scopeOf(callee, args, this.program.workspace)
    const byType = signature.results[0] ? valueOfType(signature.results[0], scope) : UNKNOWN
    const body = node.getChild('Block')
    if (!body || !this.#follows(callee, args)) return unfollowed(args, byType)

    this.#entered.add(node.name === 'FunctionLiteral' ? callee : scope.chunk)
    const given = [callee.receiver, ...args]
    for (const [at, parameter] of [signature.receiver, ...signature.parameters].entries()) {
      if (!parameter) continue
      const value = parameter.isVariadic && args.length > 0 ? given.slice(at).map((each) => each ?? null) : given[at]
      const isShared = at === 0 && parameter.type.name === 'PointerType' && value instanceof Struct
      scope.variables.set(
        parameter.name,
        isShared ? new Pointer(value) : known(value, valueOfType(parameter.type, scope)),
      )
    }
    this.#stack.push({ func: callee })
    this.#run(body, scope)
    return known(this.#stack.pop()?.result, byType)
  }

  #follows(func: Func, args: readonly Value[]): boolean {
    const { node, scope } = func
    const isOpen = this.#stack.some(
      (each) => each.func?.scope.chunk === scope.chunk && each.func.node.from === node.from,
    )
    if (isOpen || this.#stack.length > 100 || ++this.#calls > MOST_CALLS) return false
    if (this.program.isRelevant(func)) return true
    const isNear = this.#stack
      .slice(-NEAR)
      .some((each) => !each.func || this.program.central.has(each.func.scope.chunk))
    return (
      node.to - node.from < SHORT &&
      (isNear || args.some((arg) => arg instanceof Unknown && arg.constructor !== Unknown))
    )
  }

  #run(node: SyntaxNode, scope: Scope): Jump {
    const parts = childrenOf(node)
    switch (node.name) {
      case 'Block':
        return this.#runAll(parts, scope.inner())
      case 'VarDecl':
      case 'ConstDecl':
      case 'SpecList':
        return node.getChild(':=') ? this.#declare(node, scope) : this.#runAll(parts, scope)
      case 'VarSpec':
      case 'ConstSpec':
        return this.#declare(node, scope)
      case 'Assignment':
        return this.#assign(node, scope)
      case 'ReturnStatement': {
        const [value = UNKNOWN] = parts.map((part) => this.#value(part, scope))
        const { result } = this.#top
        // Of several returns, one that gives nothing is mostly a failure's.
        const [first = value, last = first] = [result, value].filter(
          (each) => ![undefined, null, ''].includes(each as null),
        )
        const isOpen = first !== last && [first, last].some((each) => typeof each !== 'object')
        this.#top.result = isOpen ? UNKNOWN : last
        return 'return'
      }
      case 'GotoStatement':
        return node.getChild('continue') ? 'continue' : 'break'
      case 'IfStatement':
        return this.#if(parts, scope.inner())
      case 'SwitchStatement':
        return this.#switch(parts, scope.inner())
      case 'ForStatement':
        return this.#for(parts, scope.inner())
      default:
        if (node.name.endsWith('Statement') || node.name.endsWith('Block')) this.#runAll(parts, scope)
        else this.#value(node, scope)
        return undefined
    }
  }

  #runAll(nodes: readonly SyntaxNode[], scope: Scope): Jump {
    for (const node of nodes) {
      const jump = this.#run(node, scope)
      if (jump) return jump
    }
    return undefined
  }

  /** Each of the ways that the program may take is followed. */
  #maybe(ways: readonly (readonly SyntaxNode[])[], scope: Scope): undefined {
    for (const way of ways) this.#runAll(way, Object.assign(scope.inner(), { isDoubtful: true }))
  }

  #if(parts: SyntaxNode[], scope: Scope): Jump {
    const ways = parts.splice(parts.findIndex(({ name }) => name === 'Block'))
    const condition = parts.pop()
    this.#runAll(parts, scope)
    const holds = operate(this.#value(condition, scope), '||', false)
    if (typeof holds === 'boolean') return this.#runAll(ways.slice(Number(!holds)).slice(0, 1), scope)
    return this.#maybe(
      ways.map((way) => [way]),
      scope,
    )
  }

  #switch(parts: SyntaxNode[], scope: Scope): Jump {
    const cases: { tests: SyntaxNode[]; way: SyntaxNode[] }[] = []
    for (const part of childrenOf(parts.pop() as SyntaxNode)) {
      if (part.name === 'Case') cases.push({ tests: childrenOf(part), way: [] })
      else cases.at(-1)?.way.push(part)
    }
    const tag = /Decl|Statement|Assignment/.test(parts.at(-1)?.name ?? 'Decl') ? undefined : parts.pop()
    this.#runAll(parts, scope)
    const subject = tag ? this.#value(tag, scope) : true
    const verdicts = cases.map(({ tests }) => tests.map((test) => operate(subject, '==', this.#value(test, scope))))
    if (verdicts.flat().includes(UNKNOWN)) {
      return this.#maybe(
        cases.map(({ way }) => way),
        scope,
      )
    }
    const chosen = cases.find((_, at) => verdicts[at]?.includes(true)) ?? cases.find(({ tests }) => tests.length === 0)
    const jump = this.#runAll(chosen?.way ?? [], scope)
    return jump === 'break' ? undefined : jump
  }

  #for(parts: SyntaxNode[], scope: Scope): Jump {
    const [body, clause] = [parts.slice(-1), parts.find(({ name }) => name === 'RangeClause')]
    const names = clause?.getChildren('DefName').map((name) => scope.chunk.textOf(name)) ?? []
    const over = clause ? this.#value(childrenOf(clause).at(-1), scope) : UNKNOWN
    const rounds: Value[][] | undefined =
      over instanceof Struct
        ? [...over.fields]
        : over === null || Array.isArray(over)
          ? (over ?? []).map((item, at) => [BigInt(at), item])
          : undefined
    for (const round of rounds ?? [[]]) {
      const inner = scope.inner()
      names.forEach((name, at) => inner.variables.set(name, known(round[at], UNKNOWN)))
      const jump = rounds ? this.#runAll(body, inner) : this.#maybe([body], inner)
      if (jump && jump !== 'continue') return jump === 'return' ? jump : undefined
    }
    return undefined
  }

  #declare(spec: SyntaxNode, scope: Scope): undefined {
    const equals = (spec.getChild('=') ?? spec.getChild(':='))?.from ?? Infinity
    const rest = childrenOf(spec).filter(({ name }) => name !== 'DefName')
    const values = rest.filter(({ from }) => from > equals).map((node) => this.#value(node, scope))
    const type = rest.find(({ from }) => from < equals)
    const byType = type ? valueOfType(type, scope) : UNKNOWN
    // Any other variable without a value is mostly filled by code that is not followed.
    const isEmpty = values.length === 0 && scope.outer && /^(?:\[\]|huma\.Operation$)/.test(scope.chunk.textOf(type))
    for (const [at, name] of spec.getChildren('DefName').entries()) {
      scope.variables.set(scope.chunk.textOf(name), isEmpty ? null : known(values[at], byType))
    }
  }

  #assign(node: SyntaxNode, scope: Scope): undefined {
    const sign = node.getChild('=') ?? node.getChild('UpdateOp')
    const operator = scope.chunk.textOf(sign).slice(0, -1)
    const parts = childrenOf(node).filter(({ name }) => name !== 'UpdateOp')
    const values = parts.filter(({ from }) => sign && from > sign.from).map((part) => this.#value(part, scope))
    for (const [at, part] of parts.filter(({ from }) => sign && from < sign.from).entries()) {
      const [target, given] = [expressionOf(part, scope.chunk), values[at] === undefined ? UNKNOWN : values[at]]
      const before = this.#evaluate(target, scope)
      const value = operator ? operate(before, operator, given) : given
      // A list in a variable may be of routes, which are better written than lost.
      const isField = 'of' in target && target.of !== undefined
      const isData = typeof value !== 'object' || value instanceof Joined || (isField && Array.isArray(value))
      const isInDoubt = isData && before !== value && scope.mayNotReach(/\w*/.exec(scope.chunk.textOf(part))?.[0] ?? '')
      this.#store(target, isInDoubt ? UNKNOWN : known(value, before instanceof Unknown ? before : UNKNOWN), scope)
    }
  }

  #store(target: Expression, value: Value, scope: Scope): void {
    if (!('node' in target)) return
    const { node, of } = target
    if (!of) {
      const name = scope.chunk.textOf(node)
      const globals = remember(this.#globals, this.program.workspace.packageOf(scope.file), () => new Map())
      return void (scope.holderOf(name)?.variables ?? globals).set(name, value)
    }
    const last = childrenOf(node).at(-1)
    const key = node.name === 'SelectorExpr' ? scope.chunk.textOf(last) : this.#value(last, scope)
    let holder = pointedAt(this.#evaluate(of, scope))
    if (holder === null || holder?.constructor === Unknown) {
      const isOpen = holder !== null
      holder = Object.assign(new Struct(typeOf(holder), scope.placeOf(node)), { isOpen })
      this.#store(of, holder, scope)
    }
    if (holder instanceof Struct && typeof key === 'string') holder.fields.set(key, value)
  }

  #value(node: SyntaxNode | undefined, scope: Scope): Value {
    return node ? this.#evaluate(expressionOf(node, scope.chunk), scope) : UNKNOWN
  }

  #evaluate(expression: Expression, scope: Scope): Value {
    if ('operator' in expression) {
      const { operator, left, right } = expression
      const value = this.#evaluate(right, scope)
      if (left) return operate(this.#evaluate(left, scope), operator, value)
      if (operator === '&') return value instanceof Struct ? new Pointer(value) : value
      if (operator === '*') return pointedAt(value) as Value
      return operator === '!' ? operate(value, '==', false) : operate(0n, operator, value)
    }
    const { node, of } = expression
    const [text, parts] = [(): string => scope.chunk.textOf(node), childrenOf(node)]
    switch (node.name) {
      case 'VariableName':
        return this.#variable(text(), scope)
      case 'Nil':
        return null
      case 'Bool':
        return text() === 'true'
      case 'String':
      case 'Number':
        return literalOf(text()) ?? UNKNOWN
      case 'ParenthesizedExpr':
      case 'Conversion':
        return this.#value(parts.at(-1), scope)
      case 'FunctionLiteral':
        this.#literals.push(new Func(node, scope))
        return this.#literals.at(-1) as Func
      case 'TypedLiteral':
        return this.#literal(parts.at(-1) as SyntaxNode, scope.typeAt(parts[0] as SyntaxNode), scope)
      case 'SelectorExpr':
        return of ? this.#select(of, scope.chunk.textOf(parts.at(-1)), scope) : UNKNOWN
      case 'CallExpr':
        return this.#callAt(node, of, scope)
      case 'TypeAssertion':
        return of ? this.#evaluate(of, scope) : UNKNOWN
      case 'IndexExpr': {
        const [holder, key] = [of && this.#evaluate(of, scope), this.#value(parts.at(-1), scope)]
        if (Array.isArray(holder) && typeof key === 'bigint') return known(holder[Number(key)], UNKNOWN)
        return holder instanceof Struct && typeof key === 'string' ? (holder.fields.get(key) ?? null) : UNKNOWN
      }
      case 'ParameterizedExpr': {
        const generic = of && this.#evaluate(of, scope)
        const types = childrenOf(parts.at(-1) as SyntaxNode).map((type) => scope.typeAt(type))
        if (generic instanceof Func) return new Func(generic.node, generic.scope, generic.name, undefined, types)
        return generic instanceof Foreign ? new Foreign(generic.name, undefined, types) : UNKNOWN
      }
      default:
        return UNKNOWN
    }
  }

  #variable(name: string, scope: Scope): Value {
    const holder = scope.holderOf(name)
    if (holder) return holder.variables.get(name) as Value
    const value = this.#global(this.program.workspace.packageOf(scope.file), name)
    return value === undefined ? new Foreign(name) : value
  }

  #global(home: Package, name: string): Value | undefined {
    const globals = remember(this.#globals, home, () => new Map<string, Value>())
    if (globals.has(name)) return globals.get(name)
    const known = home.valueOf(name) ?? this.program.functionIn(home, name)
    const { spec, scope } = (known === undefined && this.program.specIn(home, name)) || {}
    if (!spec || !scope) return home.types.has(name) ? new Foreign('string') : known
    // It is unknown while it is worked out, which ends a circle.
    globals.set(name, UNKNOWN)
    this.#declare(spec, scope)
    for (const [each, value] of scope.variables) globals.set(each, value)
    return globals.get(name)
  }

  #select(of: Expression, name: string, scope: Scope): Value {
    const { program } = this
    const given = this.#evaluate(of, scope)
    if (given instanceof Foreign && 'node' in of && !of.of) {
      const { source, own, packageName } = program.workspace.importOf(given.name, scope.file)
      // The library is known by its names, also where go.mod leads to its source.
      const value =
        own && !source?.path.startsWith(this.library.path)
          ? this.#global(own, name)
          : standardConstant(`${packageName}.${name}`)
      return value ?? new Foreign(`${packageName}.${name}`)
    }
    const holder = pointedAt(given)
    const type = typeOf(holder)
    const member = type && program.memberOf(type, name)
    if (holder instanceof Struct && holder.fields.has(name)) {
      return known(holder.fields.get(name), member && 'owner' in member ? new Unknown(member) : UNKNOWN, false)
    }
    if (member && 'chunk' in member) return program.funcOf(member, given) ?? UNKNOWN
    // A method may be taken from nil, as in a program that only prints the document.
    if (holder === null && program.named(name).some(({ receiver }) => receiver)) return new Foreign(name, null)
    if (holder === null || (holder instanceof Struct && !holder.isOpen && (member || !this.#isOwn(type)))) return null
    return member ? new Unknown(member) : new Foreign(name, given)
  }

  #isOwn(type: Scoped | undefined): boolean {
    return Boolean(type && !follow(withoutPointer(type), this.program.workspace).foreign)
  }

  #callAt(node: SyntaxNode, of: Expression | undefined, scope: Scope): Value {
    const list = node.getChild('Arguments')
    const parts = list ? childrenOf(list) : []
    // These take a type.
    if (!of) return parts[0]?.name === 'MapType' ? new Struct(undefined, scope.placeOf(node)) : null
    if ('node' in of && scope.chunk.textOf(of.node) === 'new') {
      const [name = '', qualifier] = scope.chunk.textOf(parts[0]).split('.').reverse()
      return new Unknown({ type: { is: 'name', name, qualifier, args: [] }, owner: scope.owner, args: scope.types })
    }
    const callee = this.#evaluate(of, scope)
    const args = parts.map((part) => this.#value(part, scope))
    const spread = list?.getChild('...') ? args.pop() : null
    args.push(...(Array.isArray(spread) ? spread : spread === null ? [] : [UNKNOWN]))
    this.#top.site = scope.placeOf(list ?? node)
    return this.call(callee, args)
  }

  /** An inner literal may leave out its type, which is then that of the items. */
  #literal(node: SyntaxNode, type: Scoped | undefined, scope: Scope): Value {
    const bare = type && followAll(type, this.program.workspace)
    const items = bare && 'of' in bare.type ? withoutPointer({ ...bare, type: bare.type.of }) : undefined
    const entries = node.getChildren('Element').map((element, at): [Value, Value] => {
      const [key, last] = [element.getChild('Key')?.firstChild, childrenOf(element).at(-1)]
      const value = last?.name === 'LiteralValue' ? this.#literal(last, items, scope) : copied(this.#value(last, scope))
      if (!key) return [bare?.type.is === 'struct' ? (bare.type.fields[at]?.name ?? null) : null, value]
      return [key.name === 'VariableName' && !items ? scope.chunk.textOf(key) : this.#value(key, scope), value]
    })
    const isList = items ? bare?.type.is !== 'map' : entries[0]?.[0] === null
    if (isList) return entries.map(([, value]) => value)
    const fields = entries.map(([key, value]) => [typeof key === 'object' ? '' : String(key), value] as const)
    const struct = new Struct(items ? bare : type, scope.placeOf(node), new Map(fields))
    this.library.made(struct)
    return struct
  }
}

const valueOfType = (node: SyntaxNode, scope: Scope): Value =>
  node.name === 'FunctionType' ? new Func(node, scope) : new Unknown(scope.typeAt(node))

/** The value, unless even less is known of it than its type tells. */
function known(value: Value | undefined, byType: Value, isCopied = true): Value {
  const isBlank =
    value === undefined ||
    value === UNKNOWN ||
    (value === null && byType instanceof Func) ||
    (value instanceof Foreign && byType !== UNKNOWN)
  return isBlank ? byType : isCopied ? copied(value) : value
}

function unfollowed(args: readonly Value[], result: Value): Value {
  for (const arg of args) if (arg instanceof Pointer) arg.to.isOpen = true
  return result
}
