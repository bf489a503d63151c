// What Fastify has no public way to tell or do. Each piece is looked for when the plugin loads, and start-up stops without it.
import type { FastifyInstance, FastifyReply, FastifyRequest, FastifyServerOptions, onRouteHookHandler } from 'fastify'

export type Serializer = (payload: unknown, statusCode?: number) => unknown
export type ErrorFormatter = FastifyServerOptions['schemaErrorFormatter']
export type ParserDone = (error?: Error | null, body?: unknown) => void

/** A content-type parser, as `addContentTypeParser` stores it. */
export interface Parser {
  readonly fn: (request: FastifyRequest, body: never, done: ParserDone) => unknown
  readonly asString?: boolean
  readonly asBuffer?: boolean
  readonly bodyLimit?: number
}

export interface ParserTable {
  getParser(contentType: string): Parser | undefined
  /** False for the two parsers that Fastify brings. */
  existingParser(contentType: string): boolean
  run(contentType: string, next: unknown, request: FastifyRequest, reply: FastifyReply): void
}

/** What Fastify keeps of a route. `request.routeOptions` shows it too, but builds a new object at each read. */
interface RouteContext {
  readonly config?: object
  readonly preSerialization?: unknown[] | null
  readonly schema?: { readonly input?: unknown }
}

/** A link in Fastify's chain of error handlers. The chain ends in one without a function. */
interface ErrorHandler {
  readonly func?: (error: unknown) => void
}

interface Pieces {
  hooks: { onRoute: onRouteHookHandler[] }
  contentTypeParser: ParserTable
  acceptedHTTPMethods: { bodyless: ReadonlySet<string> }
  Reply: { new (raw: object, request: object): FastifyReply; prototype: FastifyReply }
  replySerializerDefault: Serializer | null
  schemaErrorFormatter: FastifyServerOptions['schemaErrorFormatter'] | null
}

const isOptionalFunction = (value: unknown): boolean => value === null || typeof value === 'function'

const LOOKS_RIGHT: { readonly [Name in keyof Pieces]: (piece: Pieces[Name]) => boolean } = {
  hooks: (hooks) => Array.isArray(hooks?.onRoute),
  contentTypeParser: (table) =>
    table?.run?.length === 4 && table.getParser?.length === 1 && table.existingParser?.length === 1,
  acceptedHTTPMethods: (methods) => typeof methods?.bodyless?.has === 'function',
  Reply: (Reply) => typeof Reply?.prototype?.send === 'function',
  replySerializerDefault: isOptionalFunction,
  schemaErrorFormatter: isOptionalFunction,
}

export function rootOf(scope: FastifyInstance): FastifyInstance {
  const parent = Object.getPrototypeOf(scope) as FastifyInstance
  return 'addHook' in parent ? rootOf(parent) : scope
}

/** Fastify's own method, behind the decorator that has its name. */
export function inherited<Holder extends object, Name extends keyof Holder>(holder: Holder, name: Name): Holder[Name] {
  const parent = Object.getPrototypeOf(holder) as Holder
  return name in parent ? inherited(parent, name) : holder[name]
}

/** `hasPlugin` tells only whether a plugin is in a scope, and not how often. */
export const timesRegistered = (scope: FastifyInstance, plugin: string): number =>
  Array.from<string>(Reflect.get(scope, Symbol.for('registered-plugin'))).filter((name) => name === plugin).length

function moved(owner: string, piece: string): Error {
  return new Error(`fastify-struct-tags cannot work with ${owner}, whose ${piece} has moved`)
}

const symbolsOf = (holder: object): Map<string | undefined, symbol> =>
  new Map(Object.getOwnPropertySymbols(holder).map((key) => [key.description?.replace('fastify.', ''), key]))

type Keyed = Record<symbol, unknown>

export class FastifyInternals {
  /** Fastify's own, behind any decorator. */
  readonly replyMethods: FastifyReply
  readonly #context: symbol
  readonly #scopeSerializer: symbol
  readonly #isError: symbol
  readonly #hasStatusCode: symbol
  readonly #nextErrorHandler: symbol
  readonly #keys: ReadonlyMap<string | undefined, symbol>
  readonly #routedTables = new WeakSet<ParserTable>()

  constructor(app: FastifyInstance) {
    this.#keys = symbolsOf(rootOf(app))
    for (const name of Object.keys(LOOKS_RIGHT) as (keyof Pieces)[]) {
      if (!LOOKS_RIGHT[name](this.read(app, name) as never)) throw moved(`Fastify ${app.version}`, name)
    }
    const Reply = this.read(app, 'Reply')
    this.replyMethods = Reply.prototype
    while ('send' in Object.getPrototypeOf(this.replyMethods)) {
      this.replyMethods = Object.getPrototypeOf(this.replyMethods)
    }

    const keyIn = (holder: object, name: string): symbol => {
      const key = symbolsOf(holder).get(name)
      if (!key) throw moved(`Fastify ${app.version}`, name)
      return key
    }
    this.#context = keyIn(this.replyMethods, 'context')
    this.#scopeSerializer = keyIn(rootOf(app), 'replySerializerDefault')
    // A reply gets some of its keys only once it has a status and has failed.
    const probe = new Reply({}, { [this.#context]: { onError: null, errorHandler: { func: () => undefined } } })
    this.replyMethods.send.call(this.replyMethods.code.call(probe, 500), new Error())
    this.#isError = keyIn(probe, 'reply.isError')
    this.#hasStatusCode = keyIn(probe, 'reply.hasStatusCode')
    this.#nextErrorHandler = keyIn(probe, 'reply.nextErrorHandler')
  }

  contextOf(request: FastifyRequest): RouteContext | undefined {
    return (request as unknown as Keyed)[this.#context] as RouteContext | undefined
  }

  hasPreSerialization(request: FastifyRequest): boolean {
    return this.contextOf(request)?.preSerialization !== null
  }

  /** From `setReplySerializer`. */
  serializerOfScope(request: FastifyRequest): Serializer | undefined {
    return ((this.contextOf(request) as Keyed)[this.#scopeSerializer] as Serializer | null) ?? undefined
  }

  /** Whether what is being sent was thrown. It need not be an Error. */
  isFailing(reply: FastifyReply): boolean {
    return (reply as unknown as Keyed)[this.#isError] === true
  }

  /** Whether the app has set no status, and nothing has failed. */
  isUntouched(reply: FastifyReply): boolean {
    return !(reply as unknown as Keyed)[this.#hasStatusCode] && this.nextErrorHandler(reply) === undefined
  }

  /** Undefined until the reply has failed. */
  nextErrorHandler(reply: FastifyReply): ErrorHandler | undefined {
    return (reply as unknown as Keyed)[this.#nextErrorHandler] as ErrorHandler | undefined
  }

  /** Whether Fastify's default error handler is the one that is sending. */
  isLastErrorHandler(reply: FastifyReply): boolean {
    const next = this.nextErrorHandler(reply)
    return next !== undefined && next.func === undefined
  }

  /** Puts one more handler at the end of the chain. */
  setLastResort(reply: FastifyReply, func: ErrorHandler['func']): void {
    ;(reply as unknown as Keyed)[this.#nextErrorHandler] = { func }
  }

  read<Name extends keyof Pieces>(scope: FastifyInstance, name: Name): Pieces[Name] {
    return Reflect.get(scope, this.#keys.get(name) ?? '')
  }

  runFirst(scope: FastifyInstance, hook: onRouteHookHandler): void {
    const { onRoute } = this.read(scope, 'hooks')
    onRoute.unshift(...onRoute.splice(onRoute.indexOf(hook), 1))
  }

  /** Called from an earlier onRoute hook, this makes `hook` run after all others, for the present route too. */
  runLast(scope: FastifyInstance, hook: onRouteHookHandler): void {
    const { onRoute } = this.read(scope, 'hooks')
    if (onRoute.at(-1) !== hook) onRoute.push(...onRoute.splice(onRoute.indexOf(hook), 1))
  }

  /** Parsers belong to a whole scope. This lets `choose` give one for a request, which Fastify then runs as any other. */
  chooseParsers(
    scope: FastifyInstance,
    choose: (request: FastifyRequest, reply: FastifyReply, contentType: string) => Parser | undefined,
  ): ParserTable {
    const table = this.read(scope, 'contentTypeParser')
    if (this.#routedTables.has(table)) return table
    this.#routedTables.add(table)
    const { run } = table
    table.run = (contentType, next, request, reply) => {
      const parser = choose(request, reply, contentType)
      run.call(parser ? { getParser: () => parser } : table, contentType, next, request, reply)
    }
    return table
  }
}

/** Fastify's error classes. They are loaded late, so that a program which uses only the core never loads Fastify. */
// eslint-disable-next-line @typescript-eslint/no-require-imports
export const errorCodes = (): typeof import('fastify').errorCodes => require('fastify').errorCodes
