// What each of huma's calls does, as the walker meets it.
import { remember } from '../../library.js'
import type { SourceLine } from '../../read/declarations.js'
import { follow, withoutPointer } from '../../translate/scope.js'
import { messagesOf } from './generics.js'
import type { Messages } from './operation.js'
import type { Program } from './program.js'
import { Foreign, Func, Pointer, Struct, UNKNOWN, Unknown, operate, pointedAt, typeOf, type Value } from './values.js'
import { Walker, type Library } from './walker.js'

/** A router, an API or a group: what stands before an operation's own path. */
class Mount extends Unknown {
  /** A group's functions that change each of its operations. */
  readonly modifiers: Value[] = []
  /** Set on an API, from the configuration that it was made with. */
  document?: Struct

  /** A prefix or a parent is Unknown where the source does not tell it. */
  constructor(
    public prefixes: readonly Value[] = [''],
    public parent?: Value,
    readonly isGroup = false,
  ) {
    super()
  }
}

/** An app's own type may hold the API. */
function mountOf(given: Value | undefined): Mount | undefined {
  const value = pointedAt(given)
  const all = value instanceof Struct ? [...value.fields.values()] : [value]
  return all.find((each) => each instanceof Mount)
}

/** From the innermost on. */
export function mountsAround(value: Value | undefined): Mount[] {
  const all: Mount[] = []
  for (let mount = mountOf(value); mount && !all.includes(mount); mount = mountOf(mount.parent)) all.push(mount)
  return all
}

const NEW_ROUTER =
  /^(?:(?:chi|mux)\.New(?:Router|Mux)|(?:gin|echo|fiber|flow|bunrouter|httprouter)\.(?:New|Default)|http\.NewServeMux)$/

/** What the routers that huma runs on do to a prefix. Undefined for any other call. */
function routerCall({ name, receiver }: Foreign, args: readonly Value[], walker: Walker): Value | undefined {
  const [first, second] = args
  const inner = mountOf(second)
  if (NEW_ROUTER.test(name)) return new Mount()
  if (inner && !inner.parent && (name === 'Mount' || name === 'http.StripPrefix')) {
    const own = inner.prefixes[0]
    const isKnown = typeof first === 'string' && typeof own === 'string'
    inner.prefixes = [isKnown ? first.replace(/\/$/, '') + own : UNKNOWN]
    inner.parent = receiver
    return inner
  }
  if (receiver === undefined) return undefined
  if (['With', 'Subrouter', 'Compat'].includes(name)) return receiver
  if (!['Group', 'NewGroup', 'Route', 'PathPrefix'].includes(name) || first === undefined) return undefined
  const prefix =
    first instanceof Func ? '' : typeof first === 'string' ? first.replace(/^\/?(?=.)/, '/').replace(/\/$/, '') : first
  const group = new Mount([prefix], receiver)
  // gin's and echo's further arguments are middleware, where chi's function is given the group.
  const body = args.at(-1)
  if (body instanceof Func && (name === 'Route' || body === first)) walker.call(body, [group])
  return group
}

const isHandler = ({ signature }: Func): boolean =>
  signature.parameters[0]?.type.text === 'context.Context' && signature.parameters[1]?.type.type === 'pointer_type'

export const HUMA = 'github.com/danielgtaylor/huma'

export const UNKNOWN_PREFIX = 'its prefix cannot be known, so its URL may lack one'

/** An operation on its way through the groups around it. */
export interface Registration extends Messages {
  readonly api: Value | undefined
  readonly handler: Value | undefined
  readonly sites: readonly SourceLine[]
  readonly notes: string[]
  /** Its id and summary are made from its path, unless it is given others. */
  readonly isNamedByPath?: boolean
}

export class Registrations implements Library {
  readonly path = HUMA
  readonly walker: Walker
  readonly all: [Struct, Registration][] = []
  readonly documents: Struct[] = []
  /** The literals that no registration has taken. */
  readonly unused = new Map<string, SourceLine>()
  /** For groups that come from code which is not followed, and are given modifiers. */
  readonly #standIns = new Map<Value | undefined, Mount>()
  #hasPrefixes = false

  constructor(readonly program: Program) {
    this.walker = new Walker(program, this)
  }

  #isOperation(value: Value | undefined): value is Struct {
    const type = value instanceof Struct ? value.type : undefined
    return type !== undefined && follow(type).foreign?.spelled === 'huma.Operation'
  }

  made(literal: Struct): void {
    const { origin, fields } = literal
    if (this.#isOperation(literal) && fields.has('Path')) this.unused.set(JSON.stringify(origin), origin)
  }

  call(callee: Foreign, args: readonly Value[]): Value | undefined {
    const { name, receiver, typeArguments } = callee
    const [first, second, third] = args
    const { walker } = this
    const struct = (fields: Record<string, Value>): Struct =>
      new Struct(undefined, walker.sites[0] as SourceLine, new Map(Object.entries(fields)))
    const registration = (handler: Value | undefined): Registration => {
      const inferred = messagesOf(this.#resolved(handler))
      const [input = inferred[0], output = inferred[1]] = typeArguments
      const api = (first !== UNKNOWN && this.#standIns.get(first)) || first
      return { input, output, api, handler, sites: walker.sites, notes: [] }
    }

    if (name === 'huma.Register') return this.#register(second, registration(third))
    if (name === 'sse.Register') {
      return this.#register(second, { ...registration(args[3]), output: undefined, events: third ?? UNKNOWN })
    }
    if (/^huma\.(?:Get|Post|Put|Patch|Delete|Head)$/.test(name)) {
      const operation = struct({ Method: name.slice('huma.'.length).toUpperCase(), Path: second ?? UNKNOWN })
      const all = { ...registration(third), isNamedByPath: true }
      for (const change of args.slice(3)) this.#change(operation, change, all)
      return this.#register(operation, all)
    }
    if (name === 'huma.OperationTags') return new Foreign('tags', [...args])
    if (name === 'huma.AutoRegister') {
      const type = typeOf(second)
      for (const code of type ? this.program.methodsOf(type) : []) {
        const method = /^Register./.test(code.name ?? '') && this.program.funcOf(code, second)
        if (method) walker.call(method, args.slice(0, 1))
      }
      return null
    }

    if (name === 'huma.DefaultConfig' || (name === 'OpenAPI' && args.length === 0)) {
      const known = receiver && (mountsAround(receiver).find(({ document }) => document)?.document ?? this.documents[0])
      if (known) return known
      const document = struct(receiver ? {} : { Info: struct({ Title: first ?? '', Version: second ?? '' }) })
      this.documents.push(document)
      document.fields.set('OpenAPI', new Pointer(document))
      return document
    }
    if (name === 'huma.NewGroup') return this.#seen(new Mount(args.length > 1 ? args.slice(1) : [''], first, true))
    if (/^huma\w+\.New(?!Context)|^huma\.NewAPI$/.test(name)) return this.#seen(this.#api(name, args))
    if (/^Use(?:Simple)?Modifier$/.test(name)) {
      const group = mountOf(receiver) ?? remember(this.#standIns, receiver, () => new Mount([''], receiver, true))
      group.modifiers.push(first ?? UNKNOWN)
      return null
    }
    if (name === 'AddOperation') return null

    // A wrapper from another module.
    const operation = args.find((arg) => this.#isOperation(arg))
    const handler =
      operation && args.slice(args.indexOf(operation)).find((arg) => arg instanceof Func || arg instanceof Foreign)
    if (handler) {
      const all = { ...registration(handler), api: first === operation ? receiver : first }
      all.notes.push(`${name} is taken for huma.Register; what else it does to the route cannot be known`)
      return this.#register(operation, all)
    }
    const router = routerCall(callee, args, walker)
    return router instanceof Mount ? this.#seen(router) : router
  }

  #seen(mount: Mount): Mount {
    this.#hasPrefixes ||=
      (mount.isGroup || mount.document !== undefined) &&
      mountsAround(mount).some(({ prefixes }) => prefixes.some(Boolean))
    return mount
  }

  /** An adapter takes a router, perhaps a group or a prefix, and the configuration. */
  #api(name: string, args: readonly Value[]): Mount {
    const hasPrefix = /WithPrefix$|^humago\.NewAdapter$/.test(name)
    const api = new Mount(hasPrefix ? args.slice(1, 2) : [''], args[/WithGroup$|NewAPI$/.test(name) ? 1 : 0])
    const config = pointedAt(name === 'huma.NewAPI' ? args[0] : args.at(-1))
    if (config instanceof Struct) this.documents.push((api.document = config))
    return api
  }

  /** The method of an interface is known by the handlers of that name, if they agree. */
  #resolved(handler: Value | undefined): Value | undefined {
    if (!(handler instanceof Foreign)) return handler
    const { program } = this
    const methods = program.named(handler.name).flatMap((code) => (code.receiver ? program.funcOf(code) : []))
    const found = methods.filter(isHandler)
    const messages = found.map(({ signature }) => `${signature.parameters[1]?.type.text} ${signature.results[0]?.text}`)
    return new Set(messages).size === 1 ? found[0] : handler
  }

  #change(operation: Struct, change: Value, { notes }: Registration): void {
    if (change instanceof Func && change.node.childForFieldName('body')) {
      this.walker.call(change, [new Pointer(operation), new Foreign('next')])
    } else if (change instanceof Foreign && change.name === 'tags') {
      operation.fields.set('Tags', change.receiver ?? null)
    } else notes.push('a function that changes its operation cannot be followed')
  }

  #register(given: Value | undefined, registration: Registration): null {
    const first = given instanceof Struct ? given : new Struct(undefined, registration.sites[0] as SourceLine)
    this.unused.delete(JSON.stringify(first.origin))
    const clone = (operation: Struct): Struct => new Struct(operation.type, operation.origin, new Map(operation.fields))
    let operations = [clone(first)]
    for (const { prefixes, modifiers } of mountsAround(registration.api).filter(({ isGroup }) => isGroup)) {
      operations = operations.flatMap((operation) =>
        prefixes.map((prefix) => {
          const [{ fields }, own] = [operation, clone(operation)]
          if (typeof prefix === 'string') own.fields.set('Path', operate(prefix, '+', fields.get('Path') ?? null))
          else registration.notes.push(UNKNOWN_PREFIX)
          // Under several prefixes, huma tells the copies apart by their ids and tags.
          const label =
            prefixes.length > 1 && typeof prefix === 'string' && prefix.replace(/^\/|\/$/g, '').replaceAll('/', '-')
          if (label && fields.has('OperationID')) {
            own.fields.set('OperationID', operate(`${label}-`, '+', fields.get('OperationID') ?? null))
          }
          if (label) own.fields.set('Tags', [...[fields.get('Tags') ?? []].flat(), label])
          for (const modifier of modifiers) this.#change(own, modifier, registration)
          return own
        }),
      )
    }
    for (const operation of operations) this.all.push([operation, registration])
    return null
  }

  /** What the routers put before the path. They may be mounted after the operation is registered. */
  prefixOf({ api, notes }: Registration): string {
    const mounts = mountsAround(api)
    const prefixes = mounts.flatMap(({ isGroup, prefixes }) => (isGroup ? [] : prefixes)).reverse()
    const outermost = mounts.length > 0 ? mounts.at(-1)?.parent : (api ?? UNKNOWN)
    const { type } = outermost instanceof Unknown && outermost.type ? withoutPointer(outermost.type) : {}
    const isGroup = type?.is === 'name' && type.name.includes('Group')
    const isLost =
      outermost !== undefined && (isGroup || (this.#hasPrefixes && !mounts.some(({ document }) => document)))
    if (isLost || prefixes.some((prefix) => prefix && typeof prefix !== 'string')) notes.push(UNKNOWN_PREFIX)
    return prefixes.filter((prefix) => typeof prefix === 'string').join('')
  }
}
