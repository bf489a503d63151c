// Finds and runs the content-type parser that an app has added itself.
import type { FastifyInstance, FastifyRequest } from 'fastify'
import { mediaTypeOf } from '../http/body/charset.js'
import type { Parser, ParserDone, ParserTable } from './fastify-internals.js'

/** By function name. These two only parse, and lose what a DTO needs: the charset, and the files. */
const STOOD_IN_FOR: Readonly<Record<string, string>> = {
  contentParser: '@fastify/formbody',
  setMultipart: '@fastify/multipart',
}

const verdicts = new WeakMap<Parser, boolean>()

function isOwn(parser: Parser, table: ParserTable, scope: FastifyInstance): boolean {
  const { name } = parser.fn
  if (Object.hasOwn(STOOD_IN_FOR, name) && scope.hasPlugin(STOOD_IN_FOR[name] as string)) return false
  return !['application/json', 'text/plain'].some(
    (type) => scope.hasContentTypeParser(type) && table.getParser(type) === parser && !table.existingParser(type),
  )
}

export function ownParser(table: ParserTable, contentType: string, scope: FastifyInstance): Parser | undefined {
  // Early versions of Fastify find no parser for `Application/JSON`, which must not get a body past the app's.
  const parser = table.getParser(contentType) ?? table.getParser(mediaTypeOf(contentType))
  if (!parser) return undefined
  if (!verdicts.has(parser)) verdicts.set(parser, isOwn(parser, table, scope))
  return verdicts.get(parser) ? parser : undefined
}

/** A parser may call back, return a promise, or throw. */
export function callParser(parser: Parser, request: FastifyRequest, body: unknown, done: ParserDone): void {
  let isAnswered = false
  const answer: ParserDone = (error, result) => {
    if (isAnswered) return
    isAnswered = true
    done(error, result)
  }
  try {
    const returned = parser.fn(request, body as never, answer) as PromiseLike<unknown> | undefined
    if (typeof returned?.then === 'function') returned.then((result) => answer(null, result), answer)
  } catch (error) {
    if (isAnswered) throw error
    answer(error as Error)
  }
}
