// What Fastify has no public way to tell or do. Each piece is looked for when the plugin loads, and start-up stops without it.
import type { FastifyInstance, FastifyReply, FastifyRequest, FastifyServerOptions, onRouteHookHandler } from 'fastify'

export type Serializer = (payload: unknown, statusCode?: number) => unknown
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

interface Pieces {
  hooks: { onRoute: onRouteHookHandler[] }
  contentTypeParser: ParserTable
  schemaController: { setupSerializer(options: unknown): void }
  options: unknown
  acceptedHTTPMethods: { bodyless: ReadonlySet<string> }
  Reply: { prototype: FastifyReply }
  replySerializerDefault: Serializer | null
  schemaErrorFormatter: FastifyServerOptions['schemaErrorFormatter'] | null
}

const isOptionalFunction = (value: unknown): boolean => value === null || typeof value === 'function'

/** Whether a method is inherited, and one object may have its own in its place. */
function canBeShadowed(prototype: object | undefined, name: string): boolean {
  return (
    typeof Reflect.get(prototype ?? {}, name) === 'function' && Reflect.set(Object.create(prototype ?? null), name, 0)
  )
}

const LOOKS_RIGHT: { readonly [Name in keyof Pieces]: (piece: Pieces[Name]) => boolean } = {
  hooks: (hooks) => Array.isArray(hooks?.onRoute),
  contentTypeParser: (table) =>
    table?.run?.length === 4 && table.getParser?.length === 1 && table.existingParser?.length === 1,
  schemaController: (controller) => controller?.setupSerializer?.length === 1,
  options: (options) => typeof options === 'object',
  acceptedHTTPMethods: (methods) => typeof methods?.bodyless?.has === 'function',
  Reply: (Reply) => canBeShadowed(Reply?.prototype, 'send'),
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

/** Has all that one reply sends go through `around`. No hook sees an error after its handler, an object that is not JSON, or a stream before its headers. */
export function interceptSend(
  reply: FastifyReply,
  around: (value: unknown, send: (value: unknown) => void, isBare: boolean) => void,
): void {
  const { send } = reply
  reply.send = (...given: unknown[]): FastifyReply => {
    around(given[0], (changed) => send.call(reply, changed), given.length === 0)
    return reply
  }
}

/** @fastify/swagger does not say which `decorator` it was given. Its function is known by an option that it reads. */
export function makesDocument(value: unknown): boolean {
  return typeof value === 'function' && String(value).includes('.transformObject')
}

export function moved(owner: string, piece: string): Error {
  return new Error(`fastify-struct-tags cannot work with ${owner}, whose ${piece} has moved`)
}

export class FastifyInternals {
  readonly #keys: ReadonlyMap<string | undefined, symbol>
  readonly #routedTables = new WeakSet<ParserTable>()

  constructor(app: FastifyInstance) {
    const symbols = Object.getOwnPropertySymbols(rootOf(app))
    this.#keys = new Map(symbols.map((key) => [key.description?.replace('fastify.', ''), key]))
    for (const name of Object.keys(LOOKS_RIGHT) as (keyof Pieces)[]) {
      if (!LOOKS_RIGHT[name](this.read(app, name) as never)) throw moved(`Fastify ${app.version}`, name)
    }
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

  /** Fastify sets its own compiler up only for routes that bring none. */
  serializerCompiler(scope: FastifyInstance): NonNullable<FastifyInstance['serializerCompiler']> {
    this.read(scope, 'schemaController').setupSerializer(this.read(scope, 'options'))
    return scope.serializerCompiler as NonNullable<FastifyInstance['serializerCompiler']>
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
