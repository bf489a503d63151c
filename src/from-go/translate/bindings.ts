// The places where Go binds a request into a struct, and what the struct holds by then.
import { remember } from '../library.js'
import { calleeOf, callsTo, constantAt, globalOf, localOf, receiverOf, type Declared } from '../read/bodies.js'
import type { GoFile, SourceLine, TypeDeclaration } from '../read/declarations.js'
import { childrenOf, functionNamesOf, partOf, signatureOf, type Node } from '../read/syntax.js'
import type { Workspace } from '../read/workspace.js'
import { follow, followAll, ownerIn, withoutPointer, type Scoped } from './scope.js'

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

const BINDERS = String.raw`(?:Should|Must)?Bind\w*|(?:Body|Query|Params|ReqHeader|Cookie)Parser|Decode(?:JSON)?|Unmarshal|ReadJSON`

/** These bind only on fiber's `c.Bind()` and go-zero's `httpx`. */
const BINDERS_ON = String.raw`Body|JSON|XML|Form|Query|URI|Header|Cookie|All|Parse\w*`
const BINDING_RECEIVER = /\.Bind\(\)|^httpx$/
const NO_REQUESTS = /^(?:yaml|toml|viper|mapstructure|gob|pem)\b/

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

export class Bindings {
  readonly of = new Map<TypeDeclaration, Binding[]>()
  /** The app's own functions that pass a parameter on to be bound, with its positions. */
  readonly #wrappers = new Map<string, Set<number>>()
  readonly #functions = new Map<GoFile, Map<string, Node[]>>()

  constructor(
    readonly workspace: Workspace,
    readonly paths: readonly string[],
  ) {
    for (let known = -1; known < this.#wrappers.size;) {
      known = this.#wrappers.size
      this.of.clear()
      const names = [BINDERS, BINDERS_ON, ...this.#wrappers.keys()].join('|')
      for (const { node, file } of callsTo(names, paths, workspace)) {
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
    return [receiver, ...args].flatMap((node, at) =>
      node && ((isBinder && at > 0) || positions?.has(at - 1)) ? node : [],
    )
  }

  #read(use: Node, call: Node, file: GoFile): void {
    const local = use.type === 'identifier' ? localOf(use) : undefined
    if (!local) return
    const isParameter = local.node.type.endsWith('parameter_declaration')
    const isPassedOn =
      isParameter && (use.parent?.type !== 'unary_expression' || partOf(local.node, 'type')?.type === 'pointer_type')
    if (isPassedOn) this.#addWrapper(use.text, local.node.parent?.parent as Node)
    for (const { type, presets } of this.#declared(local, file)) {
      const changes = this.#changes(use, local, call, type.type.is === 'pointer', file)
      // What a wrapper is handed counts where it is called.
      if (isPassedOn && changes.length === 0) continue
      let item = withoutPointer(type).type
      // The items of a list start from zero.
      const isList = 'of' in item
      while ('of' in item) item = item.of
      const { declared, type: written } = follow({ ...type, type: item }, this.workspace)
      const declaration = declared?.declaration ?? file.types.find((each) => each.type === written)
      const binding = { place: file.placeAt(call.startIndex), presets: isList ? [] : [...presets, ...changes] }
      if (declaration) remember(this.of, declaration, () => []).push(binding)
    }
  }

  #addWrapper(parameter: string, func: Node): void {
    const { name } = functionNamesOf(func)
    const { receiver, parameters } = signatureOf(func)
    const at = receiver?.name === parameter ? RECEIVER : parameters.findIndex((each) => each.name === parameter)
    if (name) remember(this.#wrappers, name, () => new Set()).add(at)
  }

  #typeAt(node: Node, file: GoFile): Scoped {
    const { receiver, name = '' } = functionNamesOf(functionAround(node))
    return { type: file.typeAt(node), owner: ownerIn(file, receiver ? `${receiver}.${name}` : name) }
  }

  #declared({ node, value }: Declared, file: GoFile): Held[] {
    const type = partOf(node, 'type')
    const held = value ? this.#held(value, file) : []
    if (held.length > 0 || !type) return held
    return [{ type: this.#typeAt(type, file), presets: value || node.type !== 'var_spec' ? [UNKNOWN] : [] }]
  }

  /** Several, where a method's name is all that tells which is called. */
  #held(node: Node, file: GoFile): Held[] {
    const [first, second] = childrenOf(node) as [Node, Node]
    const pointer = (held: Held): Held => ({
      ...held,
      type: { ...held.type, type: { is: 'pointer', of: held.type.type } },
    })
    if (node.type === 'unary_expression') {
      const isAddress = partOf(node, 'operator')?.text === '&'
      return this.#held(first, file).map((held) =>
        isAddress ? pointer(held) : { ...held, type: withoutPointer(held.type) },
      )
    }
    if (node.type === 'composite_literal') {
      const type = this.#typeAt(first, file)
      return [{ type, presets: this.#literal(second, type, file) }]
    }
    if (node.type === 'call_expression') {
      const [made] = calleeOf(node) === 'new' || calleeOf(node) === 'new_' ? childrenOf(second) : []
      if (made?.type === 'composite_literal') return this.#held(made, file).map(pointer)
      return made ? [pointer({ type: this.#typeAt(made, file), presets: [] })] : this.#results(node, file)
    }
    if (node.type === 'type_assertion_expression') return [{ type: this.#typeAt(second, file), presets: [UNKNOWN] }]
    if (node.type !== 'identifier' && node.type !== 'selector_expression') return []
    // A copy of another variable, which any code may have changed.
    const local = second ? undefined : localOf(node)
    const home = second ? this.workspace.importOf(first.text, file).own : this.workspace.packageOf(file)
    const sources = (local ? [file] : (home?.files ?? [])).flatMap((each) => {
      const declared = local ?? globalOf((second ?? node).text, each)
      return declared && (local || declared.value?.type !== 'identifier') ? this.#declared(declared, each) : []
    })
    return sources.map(({ type }) => ({ type, presets: [UNKNOWN] }))
  }

  /** Only a function that does nothing but return a literal is followed. */
  #results(call: Node, file: GoFile): Held[] {
    const [name, receiver] = [calleeOf(call), receiverOf(call)]
    const imported = receiver && this.workspace.importOf(receiver.text, file)
    const home = imported ? imported.own : this.workspace.packageOf(file)
    if (imported?.source && !home) return []
    const mentioning = (): GoFile[] =>
      this.paths
        .filter((path) => this.workspace.textOf(path).includes(`) ${name}(`))
        .map((path) => this.workspace.file(path))
    return (home?.files ?? mentioning()).flatMap((each) =>
      (remember(this.#functions, each, () => functionsIn(each)).get(home ? name : `.${name}`) ?? []).flatMap((func) => {
        const [only, ...others] = childrenOf(childrenOf(partOf(func, 'body'))[0])
        const [value] = home && only?.type === 'return_statement' && !others[0] ? childrenOf(childrenOf(only)[0]) : []
        if (value && withoutSign(value).type === 'composite_literal') return this.#held(value, each)
        const [result] = signatureOf(func).results
        return result ? [{ type: this.#typeAt(result, each), presets: [UNKNOWN] }] : []
      }),
    )
  }

  #literal(body: Node, type: Scoped, file: GoFile): Preset[] {
    const struct = followAll(type, this.workspace).type
    if (struct.is !== 'struct') return childrenOf(body).length > 0 ? [UNKNOWN] : []
    return childrenOf(body).flatMap((element, at) => {
      const name = partOf(element, 'key')?.text ?? struct.fields[at]?.name ?? ''
      return this.#set([name], childrenOf(partOf(element, 'value') ?? element)[0], file)
    })
  }

  #set(path: readonly string[], value: Node | undefined, file: GoFile): Preset[] {
    const [held] = value?.type === 'composite_literal' ? this.#held(value, file) : []
    if (held) return [[path, ''], ...held.presets.map(([inner, text]): Preset => [[...path, ...inner], text])]
    const constant = value?.type === 'nil' ? '' : constantAt(value, file, this.workspace)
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

/** By name, which for a method starts with a dot. */
function functionsIn({ code }: GoFile): Map<string, Node[]> {
  const functions = new Map<string, Node[]>()
  for (const func of code) {
    const { receiver, name } = functionNamesOf(func)
    if (name) remember(functions, receiver ? `.${name}` : name, () => []).push(func)
  }
  return functions
}
