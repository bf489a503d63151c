// Has Fastify ask the route's parser about bodies that it would pass over.
import type { FastifyInstance, preParsingHookHandler } from 'fastify'
import type { Body } from '../http/body/body-format.js'

/**
 * Fastify asks no parser about an HTTP/2 body with neither type nor length, nor about a body whose type is
 * blank, as a browser's is for an unknown file. Undefined for a route that can meet neither.
 */
export function bodyAnnouncer({ formats }: Body, scope: FastifyInstance): preParsingHookHandler | undefined {
  const takesAnyType = formats.some(({ mediaType }) => mediaType === '*/*')
  if (!takesAnyType && !scope.initialConfig.http2) return undefined
  return (request, _reply, _payload, done) => {
    const { headers, raw } = request
    if (!headers['content-type']?.includes('/')) {
      const isUnframed = raw.httpVersionMajor === 2 && headers['content-length'] === undefined
      const added = headers === raw.headers ? {} : headers
      request.headers = { ...added, 'content-type': undefined, ...(isUnframed && { 'transfer-encoding': 'chunked' }) }
    }
    done()
  }
}
