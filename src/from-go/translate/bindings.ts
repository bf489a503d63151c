// The places where Go binds a request into a struct, and what the struct holds by then.
import { remember } from '../library.js'
import { calleeOf, globalOf, localOf, mentionsOf, receiverOf, type Declared } from '../read/code.js'
import { constantAt } from '../read/constants.js'
import type { GoFile, SourceLine, TypeDeclaration } from '../read/declarations.js'
import { childrenOf, functionNamesOf, partOf, signatureOf, type Node } from '../read/syntax.js'
import type { Workspace } from '../read/workspace.js'
import { declarationOf, followAll, ownerIn, withoutPointer, type Scoped } from './scope.js'

/** A path of Go names, and a constant's text. That is empty for a zero, and undefined for any other value. */
export type Preset = readonly [path: readonly string[], text: string | undefined]

export interface Binding {
  readonly place: SourceLine
  /** In the order in which they are set. */
  readonly presets: readonly Preset[]
}

interface Held {
  readonly type: Scoped
  readonly presets: readonly Preset[]
}

const BINDERS = String.raw`(?:Should|Must)?Bind(?:(?:JSON|XML|YAML|TOML|Plain|Query|Uri|Path|Header|Form|Body|With|And)\w*)?|(?:Body|Query|Params|ReqHeader|Cookie)Parser|Decode(?:JSON)?|Unmarshal|ReadJSON`

/** These bind only on fiber's `c.Bind()` and go-zero's `httpx`. */
const BINDERS_ON = String.raw`Body|JSON|XML|Form|Query|URI|Header|Cookie|All|Parse\w*`
const BINDING_RECEIVER = /\.Bind\(\)|^httpx$/
const NO_REQUESTS = /^(?:yaml|toml|viper|mapstructure|gob|pem)\b/

/** The types that a request is read from, and never bound into. */
const SOURCES = /^\*?(?:\w+\.(?:Context|Ctx)|(?:http|io)\.\w+|\[\]byte|string)$/

const UNKNOWN: Preset = [[], undefined]
const RECEIVER = -1

const withoutSign = (node: Node): Node => (node.type === 'unary_expression' && partOf(node, 'operand')) || node

function functionAround(node: Node): Node {
  const { parent } = node
  return parent && parent.type !== 'source_file' ? functionAround(parent) : node
}

/** Whether a node stands in a branch that never leads to the call: it returns, or the call is in its alternative. */
function isAside(node: Node, call: Node): boolean {
  const { parent } = node
  if (!parent) return false
  if (parent.endIndex < call.endIndex) {
    const last = node.type === 'statement_list' ? childrenOf(node).at(-1)?.type : undefined
    const isInClosure = (each: Node | null): boolean =>
      each !== null && each.endIndex < call.endIndex && (each.type === 'func_literal' || isInClosure(each.parent))
    if (last === 'fallthrough_statement') return false
    return (last === 'return_statement' && !isInClosure(parent)) || isAside(parent, call)
  }
  return node.type.endsWith('_case') || partOf(parent, 'consequence')?.id === node.id
}

function memberOf({ type, presets }: Held, name: string): Held {
  const struct = followAll(withoutPointer(type))
  const field = struct.type.is === 'struct' ? struct.type.fields.find((each) => each.name === name) : undefined
  const inside = presets.flatMap(([[first = name, ...rest], text]): Preset[] => (first === name ? [[rest, text]] : []))
  return { type: { ...struct, type: field?.type ?? { is: 'interface' } }, presets: inside }
}

const typeAt = (node: Node, file: GoFile): Scoped => ({
  type: file.typeAt(node),
  owner: ownerIn(file, functionAround(node)),
})

const pointer = ({ type, presets }: Held): Held => ({
  type: { ...type, type: { is: 'pointer', of: type.type } },
  presets,
})

export class Bindings {
  readonly of = new Map<TypeDeclaration, Binding[]>()
  /** The app's own functions that pass a parameter on to be bound, with its positions. */
  readonly #wrappers = new Map<string, Set<number>>()
  readonly #functions = new Map<string, [Node, GoFile][]>()

  constructor(
    readonly workspace: Workspace,
    readonly paths: readonly string[],
  ) {
    for (let known = -1; known < this.#wrappers.size;) {
      known = this.#wrappers.size
      this.of.clear()
      const names = [BINDERS, BINDERS_ON, ...this.#wrappers.keys()].join('|')
      for (const { node, file } of mentionsOf(names, paths, workspace).filter(({ value }) => !value)) {
        for (const target of this.#targetsOf(node)) this.#read(withoutSign(target), node, file)
      }
    }
  }

  /** What a call binds into. */
  #targetsOf(call: Node): Node[] {
    const [name, receiver, args] = [calleeOf(call), receiverOf(call), childrenOf(partOf(call, 'arguments'))]
    if (NO_REQUESTS.test(receiver?.text ?? '')) return []
    const binders = BINDING_RECEIVER.test(receiver?.text ?? '') ? `${BINDERS}|${BINDERS_ON}` : BINDERS
    const isBinder = new RegExp(`^(?:${binders})$`).test(name)
    const positions = this.#wrappers.get(name)
    // Where one argument is an address, the others are what it is read from.
    const addresses = args.filter((arg) => partOf(arg, 'operator')?.text === '&')
    if (isBinder) return addresses.length > 0 ? addresses : args
    return [receiver, ...args].flatMap((node, at) => (node && positions?.has(at - 1) ? node : []))
  }

  #read(target: Node, call: Node, file: GoFile): void {
    const path: string[] = []
    let use = target
    for (; use.type === 'selector_expression'; use = partOf(use, 'operand') as Node) {
      path.unshift(partOf(use, 'field')?.text ?? '')
    }
    if (use.type !== 'identifier') return
    const local = localOf(use)
    const list = local?.node.type.endsWith('parameter_declaration') ? (local.node.parent as Node) : undefined
    const type = partOf(local?.node, 'type')?.text
    const isShared = use.parent?.type !== 'unary_expression' || type?.startsWith('*')
    const isPassedOn = list && list.id !== partOf(list.parent as Node, 'result')?.id && isShared && use === target
    if (SOURCES.test(type ?? '')) return
    if (isPassedOn) this.#addWrapper(use.text, list.parent as Node)
    for (const held of local ? this.#declared(local, file) : this.#held(use, file)) {
      const changes = local ? this.#changes(use, local, call, held.type.type.is === 'pointer', file) : []
      // What a wrapper is handed counts where it is called.
      if (isPassedOn && changes.length === 0) continue
      const all = [...held.presets, ...changes]
      // A value for the whole variable replaces all before it.
      const last = all.slice(all.findLastIndex(([at, text]) => !at[0] && text === '') + 1)
      const { type, presets } = path.reduce(memberOf, { type: held.type, presets: last })
      let item = withoutPointer(type).type
      // The items of a list start from zero.
      const isList = 'of' in item
      while ('of' in item) item = item.of
      const declaration = declarationOf({ ...type, type: item })
      if (declaration) {
        remember(this.of, declaration, () => []).push({ place: file.placeOf(call), presets: isList ? [] : presets })
      }
    }
  }

  #addWrapper(parameter: string, func: Node): void {
    const { name } = functionNamesOf(func)
    const { receiver, parameters } = signatureOf(func)
    const at = receiver?.name === parameter ? RECEIVER : parameters.findIndex((each) => each.name === parameter)
    if (name) remember(this.#wrappers, name, () => new Set()).add(at)
  }

  #declared({ node, value }: Declared, file: GoFile): Held[] {
    const type = partOf(node, 'type')
    const held = value ? this.#held(value, file) : []
    if (held.length > 0 || !type) return held
    return [{ type: typeAt(type, file), presets: value || node.type !== 'var_spec' ? [UNKNOWN] : [] }]
  }

  /** Several, where a method's name is all that tells which is called. */
  #held(node: Node, file: GoFile): Held[] {
    const [first, second] = childrenOf(node) as [Node, Node]
    if (node.type === 'unary_expression') {
      if (partOf(node, 'operator')?.text === '&') return this.#held(first, file).map(pointer)
      return this.#held(first, file).map((held) => ({ ...held, type: withoutPointer(held.type) }))
    }
    if (node.type === 'composite_literal') {
      const type = typeAt(first, file)
      return [{ type, presets: this.#literal(second, type, file) }]
    }
    if (node.type === 'call_expression') {
      const [made] = calleeOf(node) === 'new' || calleeOf(node) === 'new_' ? childrenOf(second) : []
      if (made?.type === 'composite_literal') return this.#held(made, file).map(pointer)
      return made ? [pointer({ type: typeAt(made, file), presets: [] })] : this.#results(node, file)
    }
    if (node.type === 'type_assertion_expression') return [{ type: typeAt(second, file), presets: [UNKNOWN] }]
    if (node.type !== 'identifier' && node.type !== 'selector_expression') return []
    // A copy of another variable, which any code may have changed.
    const local = second ? undefined : localOf(node)
    const home = second ? file.importOf(first.text).own : file.home
    const sources = (local ? [file] : (home?.files ?? [])).flatMap((each) => {
      const declared = local ?? globalOf((second ?? node).text, each)
      return declared && (local || declared.value?.type !== 'identifier') ? this.#declared(declared, each) : []
    })
    return sources.map(({ type }) => ({ type, presets: [UNKNOWN] }))
  }

  /** Only a function that does nothing but return a literal is followed. */
  #results(call: Node, file: GoFile): Held[] {
    const [name, receiver] = [calleeOf(call), receiverOf(call)]
    const imported = receiver && file.importOf(receiver.text)
    const home = imported ? imported.own : file.home
    if (imported?.source && !home) return []
    return remember(this.#functions, name, () => this.#functionsNamed(name)).flatMap(([func, each]) => {
      if (functionNamesOf(func).receiver ? home : each.home !== home) return []
      const [only, ...others] = childrenOf(childrenOf(partOf(func, 'body'))[0])
      const [value] = home && only?.type === 'return_statement' && !others[0] ? childrenOf(childrenOf(only)[0]) : []
      if (value && withoutSign(value).type === 'composite_literal') return this.#held(value, each)
      const [result] = signatureOf(func).results
      return result ? [{ type: typeAt(result, each), presets: [UNKNOWN] }] : []
    })
  }

  #functionsNamed(name: string): [Node, GoFile][] {
    const paths = this.paths.filter((path) => this.workspace.textOf(path).includes(` ${name}(`))
    const all = paths
      .map((path) => this.workspace.file(path))
      .flatMap((file) => file.code.map((func): [Node, GoFile] => [func, file]))
    return all.filter(([func]) => partOf(func, 'name')?.text === name)
  }

  #literal(body: Node, type: Scoped, file: GoFile): Preset[] {
    const struct = followAll(type).type
    if (struct.is !== 'struct') return childrenOf(body).length > 0 ? [UNKNOWN] : []
    return childrenOf(body).flatMap((element, at) => {
      const name = partOf(element, 'key')?.text ?? struct.fields[at]?.name ?? ''
      return this.#set([name], childrenOf(partOf(element, 'value') ?? element)[0], file)
    })
  }

  #set(path: readonly string[], value: Node | undefined, file: GoFile): Preset[] {
    // A pointer in a field has no default, but the variable itself may be one.
    const isLiteral = value && (path.length === 0 ? withoutSign(value) : value).type === 'composite_literal'
    const [held] = isLiteral ? this.#held(value, file) : []
    if (held) return [[path, ''], ...held.presets.map(([inner, text]): Preset => [[...path, ...inner], text])]
    const constant = value?.type === 'nil' ? '' : constantAt(value, file)
    return [[path, constant === undefined ? undefined : constant ? String(constant) : '']]
  }

  /** What is done to a variable between its declaration and a call. */
  #changes({ text }: Node, local: Declared, call: Node, isPointer: boolean, file: GoFile): Preset[] {
    const uses = functionAround(call)
      .descendantsOfType('identifier', local.node.endPosition, call.startPosition)
      .filter((use) => use.text === text && use.endIndex <= call.startIndex && localOf(use)?.node.id === local.node.id)
    return uses.flatMap((use): Preset[] => {
      if (isAside(use, call)) return []
      const path: string[] = []
      let [node, parent, isExact] = [use, use.parent as Node, true]
      while (partOf(parent, 'operand')?.id === node.id) {
        if (parent.type === 'selector_expression' && isExact) path.push(partOf(parent, 'field')?.text ?? '')
        else isExact = false
        ;[node, parent] = [parent, parent.parent as Node]
      }
      const outer = parent.parent as Node
      if (partOf(outer, 'left')?.id === parent.id && parent.type === 'expression_list') {
        const isOnTheWay = (outer.parent as Node).endIndex >= call.endIndex
        // There, `:=` declares another variable of that name.
        if (!isOnTheWay && outer.type === 'short_var_declaration') return []
        const isSure = isExact && isOnTheWay && partOf(outer, 'operator')?.text === '='
        const value = childrenOf(partOf(outer, 'right'))[childrenOf(parent).findIndex(({ id }) => id === node.id)]
        return isSure ? this.#set(path, value, file) : [[path, undefined]]
      }
      if (/^(?:inc|dec)_statement$/.test(parent.type)) return [[path, undefined]]
      const called = parent.type === 'call_expression' ? parent : parent.type === 'argument_list' ? outer : undefined
      if (called && this.#targetsOf(called).some((target) => withoutSign(target).id === use.id)) return []
      if (called === parent) return path.length === 1 ? [UNKNOWN] : []
      const isShared = partOf(node, 'operator')?.text === '&' || (isPointer && called && path.length === 0)
      return isShared ? [[path, undefined]] : []
    })
  }
}
