// The same order, with a tag that is asked about each item's price. It shows them all, so the answers stay alike.
import structTags, { defineTag } from 'fastify-struct-tags'
import { orderRoute as plainRoute } from './tags.mjs'

export { searchRoute } from './tags.mjs'

const notFor = defineTag('notFor', {
  parse: (_field, _index, role) => role,
  visible: (role, { request }) => request.headers['x-role'] !== role,
})

export const setUp = (app, withDocs) => app.register(structTags, { docs: withDocs, tagParsers: [notFor] })

export const orderRoute = (id) => plainRoute(id, { notFor: 'guest' })
