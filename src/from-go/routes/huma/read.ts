// The routes that a program registers with huma.
import { isDeepStrictEqual } from 'node:util'
import type { GoFile, Note, SourceLine } from '../../read/declarations.js'
import { onlyCode } from '../../read/scan.js'
import type { Workspace } from '../../read/workspace.js'
import { follow } from '../../translate/scope.js'
import { DeclaredRoute, METHODS, type Declared } from '../declared.js'
import { messagesOf } from './generics.js'
import { Mount, mountOf, mountsAround, routerCall } from './mounts.js'
import { generatedNames } from './names.js'
import { documentIn, givesList, readOperation, type Messages } from './operation.js'
import { Program } from './program.js'
import { Foreign, Func, Pointer, Struct, UNKNOWN, Unknown, operate, pointedAt, typeOf } from './values.js'
import type { Value } from './values.js'
import { Walker, type Library } from './walker.js'

const HUMA = 'github.com/danielgtaylor/huma'

/** What changes the answers of all routes. */
const SETTINGS =
  /\bhuma\.(?:NewError\w*|GenerateOperationID|GenerateSummary)(?= *=[^=])|(?<=\.)RejectUnknownQueryParameters(?= *= *true)/g

/** Whether code has to do with operations. A handler that only gives huma's errors has not. */
function matters(text: string, { imports }: GoFile): boolean {
  const names = imports.flatMap(({ path, alias }) => (path.startsWith(HUMA) ? (alias?.match(/\w+/) ?? 'sse') : []))
  const members =
    'Register|AutoRegister|Get|Post|Put|Patch|Delete|Head|Operation|API|Group|(?:Default)?Config|New(?!Error)\\w*'
  return new RegExp(`\\b(?:${['huma[a-z]*', ...names].join('|')})\\.(?:${members})\\b`).test(text)
}

/** An operation on its way through the groups around it. */
interface Registration extends Messages {
  readonly api: Value | undefined
  readonly handler: Value | undefined
  readonly sites: readonly SourceLine[]
  readonly notes: string[]
  /** Its id and summary are made from its path, unless it is given others. */
  readonly isNamedByPath?: boolean
}

class HumaReader implements Library {
  readonly path = HUMA
  readonly #walker: Walker
  readonly #registered: [Struct, Registration][] = []
  readonly #documents: Struct[] = []
  /** The literals that no registration has taken. */
  readonly #unused = new Map<string, SourceLine>()
  #hasPrefixes = false

  constructor(readonly program: Program) {
    this.#walker = new Walker(program, this)
  }

  #isOperation(value: Value | undefined): value is Struct {
    const type = value instanceof Struct ? value.type : undefined
    return type !== undefined && follow(type, this.program.workspace).foreign?.spelled === 'huma.Operation'
  }

  made(literal: Struct): void {
    const { origin, fields } = literal
    if (this.#isOperation(literal) && fields.has('Path')) this.#unused.set(JSON.stringify(origin), origin)
  }

  call(callee: Foreign, args: readonly Value[]): Value | undefined {
    const { name, receiver, typeArguments } = callee
    const [first, second, third] = args
    const walker = this.#walker
    const struct = (fields: Record<string, Value>): Struct =>
      new Struct(undefined, walker.sites[0] as SourceLine, new Map(Object.entries(fields)))
    const registration = (handler: Value | undefined): Registration => {
      const [input, output] = messagesOf(this.#resolved(handler), this.program.workspace)
      const messages = { input: typeArguments[0] ?? input, output: typeArguments[1] ?? output }
      return { ...messages, api: first, handler, sites: walker.sites, notes: [] }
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
      const known =
        receiver && (mountsAround(receiver).find(({ document }) => document)?.document ?? this.#documents[0])
      if (known) return known
      const document = struct(receiver ? {} : { Info: struct({ Title: first ?? '', Version: second ?? '' }) })
      this.#documents.push(document)
      document.fields.set('OpenAPI', new Pointer(document))
      return document
    }
    if (name === 'huma.NewGroup') return this.#seen(new Mount(args.length > 1 ? args.slice(1) : [''], first, true))
    if (/^huma\w+\.New(?!Context)|^huma\.NewAPI$/.test(name)) return this.#seen(this.#api(name, args))
    if (/^Use(?:Simple)?Modifier$/.test(name)) {
      return mountOf(receiver)?.modifiers.push(first ?? UNKNOWN) ? null : undefined
    }
    if (name === 'AddOperation') return null

    // A wrapper from another module.
    const operation = args.find((arg) => this.#isOperation(arg))
    if (operation && args.at(-1) !== operation && args.length > 1) {
      const all = {
        ...registration(args.slice(args.indexOf(operation) + 1)[0]),
        api: first === operation ? receiver : first,
      }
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
    if (config instanceof Struct) this.#documents.push((api.document = config))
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
    if (change instanceof Func && change.node.getChild('Block')) {
      this.#walker.call(change, [new Pointer(operation), new Foreign('next')])
    } else if (change instanceof Foreign && change.name === 'tags') {
      operation.fields.set('Tags', change.receiver ?? null)
    } else notes.push('a function that changes its operation cannot be followed')
  }

  #register(given: Value | undefined, registration: Registration): null {
    const first = given instanceof Struct ? given : new Struct(undefined, registration.sites[0] as SourceLine)
    this.#unused.delete(JSON.stringify(first.origin))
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
    for (const operation of operations) this.#registered.push([operation, registration])
    return null
  }

  /** What the routers put before the path. They may be mounted after the operation is registered. */
  #prefixOf({ api, notes }: Registration): string {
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

  read(): Declared {
    const { workspace } = this.program
    this.#walker.walk()
    const given = new Set(workspace.paths)
    const notes: Note[] = [...this.#unused.values()]
      .filter(({ file }) => given.has(file))
      .map((place) => ({ place, why: 'no call that registers this operation was found, so it is left out' }))
    for (const file of this.program.paths.map((path) => workspace.file(path))) {
      for (const { 0: setting, index } of file.text.includes('huma.') ? onlyCode(file.text).matchAll(SETTINGS) : []) {
        notes.push({ place: file.placeAt(index), why: `${setting} is set here, which cannot be carried over` })
      }
    }
    const routes = new Map<string, DeclaredRoute>()
    let document: Struct | undefined
    for (const [operation, registration] of this.#registered) {
      const { sites, handler, api, output } = registration
      const [place, { fields }] = [sites[0] as SourceLine, operation]
      if (!sites.some(({ file }) => given.has(file))) continue
      const [method, path] = [fields.get('Method'), fields.get('Path') ?? '']
      if (typeof method !== 'string' || typeof path !== 'string' || !METHODS.includes(method)) {
        notes.push({ place, why: 'the method or the path of this operation cannot be known, so it is left out' })
        continue
      }
      if (registration.isNamedByPath) {
        const { id, summary } = generatedNames(method, path, givesList(output, workspace))
        if (!fields.has('OperationID')) fields.set('OperationID', id)
        if (!fields.has('Summary')) fields.set('Summary', summary)
      }
      const route = new DeclaredRoute('huma', place, handler instanceof Func && handler.name ? [handler.name] : [])
      route.method = method
      route.path = this.#prefixOf(registration) + path
      readOperation(operation, registration, route, workspace)
      for (const why of registration.notes) route.note(why)
      // Two programs, such as a server and one that prints its document, may register the same routes.
      const key = JSON.stringify([place, method, route.path, route.about.operationId])
      if (!routes.has(key)) routes.set(key, route)
      document ??= mountsAround(api).find((mount) => mount.document)?.document
    }
    // Of those, one that knows its prefix is the server.
    const sure = [...routes.values()].filter((route) => !isUnsure(route))
    for (const [key, route] of routes) {
      const isSame = ({ place, method, path }: DeclaredRoute): boolean =>
        method === route.method && path.endsWith(route.path) && isDeepStrictEqual(place, route.place)
      if (isUnsure(route) && sure.some(isSame)) routes.delete(key)
    }
    const [first] = routes.values()
    if (this.#walker.isExhausted && first) {
      notes.push({ place: first.place, why: 'too many calls lead to routes; some may be missing' })
    }
    document ??= this.#documents[0]
    const unknown = (name: string): void =>
      void notes.push({ place: (document as Struct).origin, why: `the API's ${name} cannot be known` })
    return { routes: [...routes.values()], openapi: first && document ? documentIn(document, unknown) : {}, notes }
  }
}

const UNKNOWN_PREFIX = 'its prefix cannot be known, so its URL may lack one'

const isUnsure = ({ notes }: DeclaredRoute): boolean => notes.some(({ why }) => why === UNKNOWN_PREFIX)

export function readHuma(workspace: Workspace): Declared[] {
  const modules = new Set(workspace.paths.map((path) => workspace.pathsAround(path)))
  return [...modules]
    .filter((paths) => paths.some((path) => /\bhuma[./]/.test(workspace.textOf(path))))
    .map((paths) => new HumaReader(new Program(workspace, paths, matters)).read())
}
