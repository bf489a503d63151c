// Three settings of an app that Fastify has no public way to read. Should one move, it reads as unset.
import type { FastifyInstance, FastifyReply, FastifyServerOptions } from 'fastify'

export type Serializer = (payload: unknown, statusCode?: number) => unknown

function keyOf(holder: object, description: string): symbol | undefined {
  for (let level: object | null = holder; level; level = Object.getPrototypeOf(level)) {
    const key = Object.getOwnPropertySymbols(level).find((symbol) => symbol.description === description)
    if (key) return key
  }
  return undefined
}

function setting<T>(holder: object, description: string): T | undefined {
  const key = keyOf(holder, description)
  return (key && (holder as Record<symbol, T | null>)[key]) ?? undefined
}

export function schemaErrorFormatterOf(scope: FastifyInstance): FastifyServerOptions['schemaErrorFormatter'] {
  return setting(scope, 'fastify.schemaErrorFormatter')
}

export function hasOwnJsonParser(scope: FastifyInstance): boolean {
  return (
    setting<{ existingParser?(type: string): boolean }>(scope, 'fastify.contentTypeParser')?.existingParser?.(
      'application/json',
    ) === true
  )
}

/** Finds the serializer from `reply.serializer()` or `setReplySerializer()`. */
export function serializerFinder(
  scope: FastifyInstance,
  sample: FastifyReply,
): (reply: FastifyReply) => Serializer | undefined {
  const ofScope = setting<Serializer>(scope, 'fastify.replySerializerDefault')
  const key = keyOf(sample, 'fastify.reply.serializer')
  return (reply) => (key && (reply as unknown as Record<symbol, Serializer | null>)[key]) ?? ofScope
}
