// Follows Go's statements from `main` as far as constants lead, so that a route may be put together by wrappers,
// helpers and loops. Nothing is run: what only a running program knows is Unknown.
import { remember } from '../../library.js'
import { constantIn } from '../../read/constants.js'
import { typeIn, type Package, type SourceLine } from '../../read/declarations.js'
import { literalOf } from '../../read/go-text.js'
import { childrenOf, declaredNames, indexedParts, namesOf, partOf, specsOf, type Node } from '../../read/syntax.js'
import { follow, followAll, withoutPointer, type Scoped } from '../../translate/scope.js'
import { scopeOf } from './generics.js'
import type { Program } from './program.js'
import { standardCall, standardConstant } from './standard-library.js'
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
      const globals = code.chunk.type === 'var_declaration' ? specsOf(code.chunk) : []
      for (const spec of globals) this.#global(code.file.home, namesOf(spec)[0] ?? '')
      for (let literal = this.#literals.shift(); literal; literal = this.#literals.shift()) {
        if (!this.#entered.has(literal) && program.isRelevant(literal)) this.call(literal, [])
      }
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
    const scope = scopeOf(callee, args)
    const byType = signature.results[0] ? valueOfType(signature.results[0], scope) : UNKNOWN
    const body = partOf(node, 'body')
    if (!body || !this.#follows(callee, args)) return unfollowed(args, byType)

    this.#entered.add(node.type === 'func_literal' ? callee : scope.chunk)
    const given = [callee.receiver, ...args]
    for (const [at, parameter] of [signature.receiver, ...signature.parameters].entries()) {
      if (!parameter) continue
      const value = parameter.isVariadic && args.length > 0 ? given.slice(at).map((each) => each ?? null) : given[at]
      const isShared = at === 0 && parameter.type.type === 'pointer_type' && value instanceof Struct
      const own = isShared ? new Pointer(value) : known(value, valueOfType(parameter.type, scope))
      scope.variables.set(parameter.name, own)
    }
    this.#stack.push({ func: callee })
    this.#run(body, scope)
    return known(this.#stack.pop()?.result, byType)
  }

  #follows(func: Func, args: readonly Value[]): boolean {
    const { node, scope } = func
    const isOpen = this.#stack.some((each) => each.func?.scope.chunk === scope.chunk && each.func.node.id === node.id)
    if (isOpen || this.#stack.length > 100 || ++this.#calls > MOST_CALLS) return false
    if (this.program.isRelevant(func)) return true
    const isNear = this.#stack.slice(-NEAR).some(({ func }) => !func || this.program.central.has(func.scope.chunk))
    const takesMount = args.some((arg) => arg instanceof Unknown && arg.constructor !== Unknown)
    return node.endIndex - node.startIndex < SHORT && (isNear || takesMount)
  }

  #run(node: Node, scope: Scope): Jump {
    const parts = childrenOf(node)
    switch (node.type) {
      case 'block':
        return this.#runAll(parts, scope.inner())
      case 'statement_list':
        return this.#runAll(parts, scope)
      case 'var_declaration':
      case 'const_declaration':
        return void specsOf(node).forEach((spec) => this.#declare(spec, scope))
      case 'short_var_declaration':
        return this.#declare(node, scope)
      case 'assignment_statement':
        return this.#assign(node, scope)
      case 'return_statement': {
        const [value = UNKNOWN] = childrenOf(parts[0]).map((part) => this.#value(part, scope))
        const { result } = this.#top
        // Of several returns, one that gives nothing is mostly a failure's.
        const [first = value, last = first] = [result, value].filter(
          (each) => ![undefined, null, ''].includes(each as null),
        )
        const isOpen = first !== last && [first, last].some((each) => typeof each !== 'object')
        this.#top.result = isOpen ? UNKNOWN : last
        return 'return'
      }
      case 'continue_statement':
        return 'continue'
      case 'break_statement':
      case 'goto_statement':
        return 'break'
      case 'if_statement':
        return this.#if(node, this.#initialised(node, scope))
      case 'expression_switch_statement':
        return this.#switch(node, this.#initialised(node, scope))
      case 'for_statement':
        return this.#for(parts, scope.inner())
      default:
        if (/_(?:statement|case)$/.test(node.type)) this.#runAll(parts, scope)
        else this.#value(node, scope)
        return undefined
    }
  }

  #runAll(nodes: readonly Node[], scope: Scope): Jump {
    for (const node of nodes) {
      const jump = this.#run(node, scope)
      if (jump) return jump
    }
    return undefined
  }

  /** Each of the ways that the program may take is followed. */
  #maybe(ways: readonly (readonly Node[])[], scope: Scope): undefined {
    for (const way of ways) this.#runAll(way, Object.assign(scope.inner(), { isDoubtful: true }))
  }

  #initialised(statement: Node, outer: Scope): Scope {
    const scope = outer.inner()
    this.#runAll(statement.childrenForFieldName('initializer'), scope)
    return scope
  }

  #if(node: Node, scope: Scope): Jump {
    const ways = ['consequence', 'alternative'].map((field) => node.childrenForFieldName(field))
    const holds = operate(this.#value(partOf(node, 'condition'), scope), '||', false)
    return typeof holds === 'boolean' ? this.#runAll(ways[Number(!holds)] ?? [], scope) : this.#maybe(ways, scope)
  }

  #switch(node: Node, scope: Scope): Jump {
    const cases = childrenOf(node).filter(({ type }) => type.endsWith('_case'))
    const ways = cases.map((each) => childrenOf(each).filter(({ type }) => type === 'statement_list'))
    const subject = partOf(node, 'value') ? this.#value(partOf(node, 'value'), scope) : true
    const matches = (test: Node): Value => operate(subject, '==', this.#value(test, scope))
    const verdicts = cases.map((each) => childrenOf(partOf(each, 'value')).map(matches))
    if (verdicts.flat().includes(UNKNOWN)) return this.#maybe(ways, scope)
    const matching = ways[verdicts.findIndex((each) => each.includes(true))]
    const jump = this.#runAll(matching ?? ways[cases.findIndex(({ type }) => type === 'default_case')] ?? [], scope)
    return jump === 'break' ? undefined : jump
  }

  #for(parts: Node[], scope: Scope): Jump {
    const [body, clause] = [parts.slice(-1), parts.find(({ type }) => type === 'range_clause')]
    const names = clause ? declaredNames(clause) : []
    const over = this.#value(partOf(clause, 'right'), scope)
    const items = over === null ? [] : Array.isArray(over) ? over : undefined
    const rounds = over instanceof Struct ? [...over.fields] : items?.map((item, at): Value[] => [BigInt(at), item])
    for (const round of rounds ?? [[]]) {
      const inner = scope.inner()
      names.forEach((name, at) => inner.variables.set(name, known(round[at], UNKNOWN)))
      const jump = rounds ? this.#runAll(body, inner) : this.#maybe([body], inner)
      if (jump && jump !== 'continue') return jump === 'return' ? jump : undefined
    }
    return undefined
  }

  #declare(spec: Node, scope: Scope): undefined {
    const [left, type] = [partOf(spec, 'left'), partOf(spec, 'type')]
    const values = childrenOf(partOf(spec, left ? 'right' : 'value')).map((node) => this.#value(node, scope))
    const byType = type ? valueOfType(type, scope) : UNKNOWN
    // Any other variable without a value is mostly filled by code that is not followed.
    const isEmpty = values.length === 0 && scope.outer && /^(?:\[\]|huma\.Operation$)/.test(type?.text ?? '')
    for (const [at, name] of declaredNames(spec).entries()) {
      scope.variables.set(name, isEmpty ? null : known(values[at], byType))
    }
  }

  #assign(node: Node, scope: Scope): undefined {
    const operator = partOf(node, 'operator')?.text.slice(0, -1)
    const values = childrenOf(partOf(node, 'right')).map((part) => this.#value(part, scope))
    for (const [at, target] of childrenOf(partOf(node, 'left')).entries()) {
      const [before, given] = [this.#value(target, scope), values[at] === undefined ? UNKNOWN : values[at]]
      const value = operator ? operate(before, operator, given) : given
      // A list in a variable may be of routes, which are better written than lost.
      const isField = /^(?:selector|index)_/.test(target.type)
      const isData = typeof value !== 'object' || value instanceof Joined || (isField && Array.isArray(value))
      const isInDoubt = isData && before !== value && scope.mayNotReach(/\w*/.exec(target.text)?.[0] ?? '')
      this.#store(target, isInDoubt ? UNKNOWN : known(value, before instanceof Unknown ? before : UNKNOWN), scope)
    }
  }

  #store(node: Node, value: Value, scope: Scope): void {
    if (node.type === 'identifier') {
      const name = node.text
      const globals = remember(this.#globals, scope.file.home, () => new Map())
      return void (scope.holderOf(name)?.variables ?? globals).set(name, value)
    }
    const [of, last] = childrenOf(node)
    if (!of || !last) return
    const key = node.type === 'selector_expression' ? last.text : this.#value(last, scope)
    let holder = pointedAt(this.#value(of, scope))
    if (holder === null || holder?.constructor === Unknown) {
      const isOpen = holder !== null
      holder = Object.assign(new Struct(typeOf(holder), scope.file.placeOf(node)), { isOpen })
      this.#store(of, holder, scope)
    }
    if (holder instanceof Struct && typeof key === 'string') holder.fields.set(key, value)
  }

  #value(node: Node | undefined, scope: Scope): Value {
    if (!node) return UNKNOWN
    const [first, second] = childrenOf(node) as [Node, Node]
    switch (node.type) {
      case 'identifier':
      case 'type_identifier':
      case 'package_identifier':
        return this.#variable(node.text, scope)
      case 'nil':
        return null
      case 'binary_expression':
        return operate(this.#value(first, scope), partOf(node, 'operator')?.text ?? '', this.#value(second, scope))
      case 'unary_expression': {
        const [operator = '', value] = [partOf(node, 'operator')?.text, this.#value(first, scope)]
        if (operator === '&') return value instanceof Struct ? new Pointer(value) : value
        if (operator === '*') return pointedAt(value) as Value
        return operator === '!' ? operate(value, '==', false) : operate(0n, operator, value)
      }
      case 'parenthesized_expression':
      case 'type_assertion_expression':
        return this.#value(first, scope)
      case 'func_literal':
        this.#literals.push(new Func(node, scope))
        return this.#literals.at(-1) as Func
      case 'composite_literal':
        return this.#literal(second, scope.typeAt(first), scope)
      case 'selector_expression':
      case 'qualified_type':
        return this.#select(first, second.text, scope)
      case 'call_expression':
        return this.#callAt(node, childrenOf(partOf(node, 'arguments')), scope)
      // `F[T](x)` is parsed as a conversion.
      case 'type_conversion_expression':
        return first.type === 'generic_type' ? this.#callAt(node, [second], scope) : this.#value(second, scope)
      case 'index_expression':
      case 'generic_type':
      case 'type_instantiation_expression':
        return this.#indexed(this.#value(first, scope), indexedParts(node).slice(1), scope)
      default:
        return literalOf(node) ?? UNKNOWN
    }
  }

  #indexed(holder: Value, inside: readonly Node[], scope: Scope): Value {
    const types = (): Scoped[] => inside.map((type) => scope.typeAt(type))
    if (holder instanceof Func) return new Func(holder.node, holder.scope, holder.name, undefined, types())
    if (holder instanceof Foreign && holder.receiver === undefined) return new Foreign(holder.name, undefined, types())
    const key = this.#value(inside[0], scope)
    if (Array.isArray(holder) && typeof key === 'bigint') return known(holder[Number(key)], UNKNOWN)
    return holder instanceof Struct && typeof key === 'string' ? (holder.fields.get(key) ?? null) : UNKNOWN
  }

  #variable(name: string, scope: Scope): Value {
    const holder = scope.holderOf(name)
    if (holder) return holder.variables.get(name) as Value
    const value = this.#global(scope.file.home, name)
    return value === undefined ? new Foreign(name) : value
  }

  #global(home: Package, name: string): Value | undefined {
    const globals = remember(this.#globals, home, () => new Map<string, Value>())
    if (globals.has(name)) return globals.get(name)
    const known = constantIn(home, name) ?? this.program.functionIn(home, name)
    const { spec, scope } = (known === undefined && this.program.specIn(home, name)) || {}
    if (!spec || !scope) return typeIn(home, name) ? new Foreign('string') : known
    // It is unknown while it is worked out, which ends a circle.
    globals.set(name, UNKNOWN)
    this.#declare(spec, scope)
    for (const [each, value] of scope.variables) globals.set(each, value)
    return globals.get(name)
  }

  #select(of: Node, name: string, scope: Scope): Value {
    const { program } = this
    const given = this.#value(of, scope)
    if (given instanceof Foreign && of.type.endsWith('identifier')) {
      const { source, own, packageName } = scope.file.importOf(given.name)
      // The library is known by its names, also where go.mod leads to its source.
      const isOwn = own && !source?.path.startsWith(this.library.path)
      const value = isOwn ? this.#global(own, name) : standardConstant(`${packageName}.${name}`)
      return value ?? new Foreign(`${packageName}.${name}`)
    }
    const holder = pointedAt(given)
    const type = typeOf(holder)
    const member = type && program.memberOf(type, name)
    if (holder instanceof Struct && holder.fields.has(name)) {
      return known(holder.fields.get(name), member && 'owner' in member ? new Unknown(member) : UNKNOWN, false)
    }
    if (member && 'chunk' in member) return program.funcOf(member, given)
    // A method may be taken from nil, as in a program that only prints the document.
    if (holder === null && program.named(name).some(({ receiver }) => receiver)) return new Foreign(name, null)
    const isOwn = type && !follow(withoutPointer(type)).foreign
    if (holder === null || (holder instanceof Struct && !holder.isOpen && (member || !isOwn))) return null
    return member ? new Unknown(member) : new Foreign(name, given)
  }

  #callAt(node: Node, parts: readonly Node[], scope: Scope): Value {
    const [of, generic] = [childrenOf(node)[0] as Node, partOf(node, 'type_arguments')]
    if (of.text === 'make') {
      return parts[0]?.type === 'map_type' ? new Struct(undefined, scope.file.placeOf(node)) : null
    }
    if (/^new_?$/.test(of.text) && parts[0]) return new Unknown(scope.typeAt(parts[0]))
    const named = this.#value(of, scope)
    const callee = generic ? this.#indexed(named, childrenOf(generic).flatMap(childrenOf), scope) : named
    const isSpread = (part?: Node): boolean => part?.type === 'variadic_argument'
    const args = parts.map((part) => this.#value(isSpread(part) ? childrenOf(part)[0] : part, scope))
    const spread = isSpread(parts.at(-1)) ? args.pop() : null
    args.push(...(Array.isArray(spread) ? spread : spread === null ? [] : [UNKNOWN]))
    this.#top.site = scope.file.placeOf(partOf(node, 'arguments') ?? node)
    return this.call(callee, args)
  }

  /** An inner literal may leave out its type, which is then that of the items. */
  #literal(node: Node, type: Scoped | undefined, scope: Scope): Value {
    const bare = type && followAll(type)
    const items = bare && 'of' in bare.type ? withoutPointer({ ...bare, type: bare.type.of }) : undefined
    const entries = childrenOf(node).map((element, at): [Value, Value] => {
      const [key] = childrenOf(partOf(element, 'key'))
      const [last] = childrenOf(partOf(element, 'value') ?? element)
      const value =
        last?.type === 'literal_value' ? this.#literal(last, items, scope) : copied(this.#value(last, scope))
      if (!key) return [bare?.type.is === 'struct' ? (bare.type.fields[at]?.name ?? null) : null, value]
      return [key.type === 'identifier' && !items ? key.text : this.#value(key, scope), value]
    })
    const isList = items ? bare?.type.is !== 'map' : entries[0]?.[0] === null
    if (isList) return entries.map(([, value]) => value)
    const fields = entries.map(([key, value]) => [typeof key === 'object' ? '' : String(key), value] as const)
    const struct = new Struct(items ? bare : type, scope.file.placeOf(node), new Map(fields))
    this.library.made(struct)
    return struct
  }
}

const valueOfType = (node: Node, scope: Scope): Value =>
  node.type === 'function_type' ? new Func(node, scope) : new Unknown(scope.typeAt(node))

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
