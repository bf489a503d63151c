// The twin of main.go: what from-go makes of structs.go, served by one Fastify app.
import { join } from 'node:path'
import { serve } from '../../support/server.js'
import { fromPaths } from '../command.js'
import { SUBJECTS } from './subjects.js'

/** As `seen` in main.go. */
function seen(value) {
  if (value instanceof File) return `${value.name}, ${value.size} bytes`
  if (Array.isArray(value)) return value.map(seen)
  if (typeof value !== 'object' || value === null || value instanceof Date) return value
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key.toLowerCase(), seen(each)]))
}

function routeOf(as, struct) {
  if (as === 'json') return { schema: { body: struct, response: { 200: struct } }, handler: async ({ body }) => body }
  if (as === 'query') {
    return { method: 'GET', schema: { querystring: struct }, handler: async ({ query }) => seen(query) }
  }
  if ('body' in struct.fields) {
    return { schema: { input: struct }, handler: async ({ input: { body, ...rest } }) => seen({ ...rest, ...body }) }
  }
  const consumes = [as === 'form' ? 'application/x-www-form-urlencoded' : 'multipart/form-data']
  return { schema: { body: struct, consumes }, handler: async ({ body }) => seen(body) }
}

export async function servePort() {
  const { types } = await fromPaths('--from', 'gin', join(__dirname, 'structs.go'))
  return serve((app) => {
    for (const { as, struct } of SUBJECTS) {
      const url = `/${as}/${struct}${as === 'mixed' ? '/:fleet/:boat' : ''}`
      app.route({ method: 'POST', url, ...routeOf(as, types[struct]) })
    }
  })
}
