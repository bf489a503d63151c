// The media types and the size that a route takes, given the parsers of its scope.
import type { FastifyInstance } from 'fastify'
import { FORM_TYPE, type Body, type BodyFormat } from '../http/body/body-format.js'
import type { Parser, ParserTable } from './fastify-internals.js'

export interface ParserContext {
  readonly scope: FastifyInstance
  readonly parsers: ParserTable
  readonly routeLimit: number | undefined
}

/** The route's media types that can be read: by the plugin, or by a parser that the app has added. */
export function readTypes({ formats }: Body, parsers: ParserTable): string[] {
  return formats
    .filter(({ reading, mediaType }) => reading !== 'other' || parsers.getParser(mediaType))
    .map(({ mediaType }) => mediaType)
}

/** The most bytes that a body may have. The limit of @fastify/formbody holds, although its parser is not run. */
export function limitFor(
  format: BodyFormat | undefined,
  theirs: Parser | undefined,
  { scope, parsers, routeLimit }: ParserContext,
): number {
  const parser = theirs ?? (format?.reading === 'form' ? parsers.getParser(FORM_TYPE) : undefined)
  return routeLimit ?? parser?.bodyLimit ?? (scope.initialConfig.bodyLimit as number)
}
