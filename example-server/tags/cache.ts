// The `cache` tag: on the `_` field of a response's DTO, how many seconds a client may keep it.
import type { FastifyInstance } from 'fastify'
import { defineTag, getTagMetadata, parseTagOptions } from 'fastify-struct-tags'

export const cache = defineTag('cache', {
  parse(field, _index, value) {
    if (field.name !== '_') throw new Error('it covers a whole response, so it belongs on _')
    const ttl = parseTagOptions(value).get('ttl') ?? ''
    if (!/^\d+$/.test(ttl)) throw new Error('expected ttl=<seconds>')
    return { ttl: Number(ttl) }
  },
})

export function sendCacheControl(app: FastifyInstance): void {
  app.addHook('onSend', async (request, reply) => {
    const dto = request.routeOptions.config.dtos?.response?.[reply.statusCode]
    if (!dto || !['GET', 'HEAD'].includes(request.method)) return
    const { self } = app.structTags.metadata(dto)
    const lifetime = self && getTagMetadata(self, cache)
    if (lifetime) reply.header('cache-control', `private, max-age=${lifetime.ttl}`)
  })
}
