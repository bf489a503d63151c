// What each of huma's calls does, as the walker meets it.
import { remember } from '../../library.js'
import type { SourceLine } from '../../read/declarations.js'
import { follow } from '../../translate/scope.js'
import { messagesOf } from './generics.js'
import { Mount, mountOf, mountsAround, routerCall } from './mounts.js'
import type { Messages } from './operation.js'
import type { Program } from './program.js'
import { Foreign, Func, Pointer, Struct, UNKNOWN, Unknown, operate, pointedAt, typeOf, type Value } from './values.js'
import { Walker, type Library } from './walker.js'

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
    return type !== undefined && follow(type, this.program.workspace).foreign?.spelled === 'huma.Operation'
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
      const [input, output] = messagesOf(this.#resolved(handler), this.program.workspace)
      const messages = { input: typeArguments[0] ?? input, output: typeArguments[1] ?? output }
      return {
        ...messages,
        api: (first !== UNKNOWN && this.#standIns.get(first)) || first,
        handler,
        sites: walker.sites,
        notes: [],
      }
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
    const router = routerCall(callee, args, (func, given) => walker.call(func, given))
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
    const found = program
      .named(handler.name)
      .filter(({ receiver, chunk }) => receiver && /^.*\(\w+ context\.Context, \w+ \*/.test(chunk.text))
    const heads = new Set(
      found.map(({ chunk }) => /\*[^,]+\) \(\*[^,]+/.exec(chunk.text.slice(chunk.text.indexOf('context.')))?.[0]),
    )
    return found[0] && heads.size === 1 ? program.funcOf(found[0]) : handler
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
    const type = outermost instanceof Unknown && outermost.type?.type
    const isGroup = type && /Group/.test(JSON.stringify(type.is === 'pointer' ? type.of : type))
    const isLost =
      outermost !== undefined && (isGroup || (this.#hasPrefixes && !mounts.some(({ document }) => document)))
    if (isLost || prefixes.some((prefix) => prefix && typeof prefix !== 'string')) notes.push(UNKNOWN_PREFIX)
    return prefixes.filter((prefix) => typeof prefix === 'string').join('')
  }
}
