// Two tags that list roles. `auth`, on `_`: who may send the request. `only`, on a field: who may set it and see it.
import type { FastifyInstance, FastifyRequest } from 'fastify'
import { defineTag, getTagMetadata, parseTagOptions, type RouteDtos } from 'fastify-struct-tags'

type Caller = Pick<FastifyRequest, 'headers'> | undefined

const ROLES = ['sales', 'billing', 'admin']

function parseRoles(value: string): { roles: string[] } {
  const roles = [...parseTagOptions(value).keys()]
  if (roles.length === 0 || !roles.every((role) => ROLES.includes(role))) throw new Error(`list some of ${ROLES.join(', ')}`)
  return { roles }
}

export const auth = defineTag('auth', {
  parse(field, _index, value) {
    if (field.name !== '_') throw new Error('it guards a whole request, so it belongs on _')
    return parseRoles(value)
  },
})

export const only = defineTag('only', {
  parse: (_field, _index, value) => parseRoles(value),
  check: ({ roles }, _value, { request, sent }) => (sent && !hasRole(request, roles) ? `needs ${anyOf(roles)}` : undefined),
  visible: ({ roles }, { request }) => hasRole(request, roles),
})

/** For the document. It gives Swagger UI its Authorize button. */
export const demoRole = {
  type: 'apiKey',
  in: 'header',
  name: 'X-Demo-Role',
  description: `Type one of: ${ROLES.join(', ')}. This is a demo: the server believes whatever you say.`,
} as const

// DEMO ONLY: anyone can send this header. A real app takes the role from a session or a verified token.
function roleOf(request: Caller): string | undefined {
  return request?.headers['x-demo-role']?.toString()
}

const hasRole = (request: Caller, roles: string[]): boolean => roles.some((role) => role === roleOf(request))

const anyOf = (roles: string[]): string => `the role ${new Intl.ListFormat('en', { type: 'disjunction' }).format(roles)}`

/** Guards the routes that are declared after it, and says so in their documentation. */
export function checkRoles(app: FastifyInstance): void {
  /** The roles that every tagged part of the request allows. Undefined when the route is open. */
  function rolesFor({ response, ...parts }: RouteDtos = {}): string[] | undefined {
    const tags = Object.values(parts).flatMap((part) => {
      const { self } = app.structTags.metadata(part)
      return (self && getTagMetadata(self, auth)) ?? []
    })
    return tags.length > 0 ? ROLES.filter((role) => tags.every(({ roles }) => roles.includes(role))) : undefined
  }

  // onRequest, so that a stranger's body is never read.
  app.addHook('onRequest', async (request) => {
    const roles = rolesFor(request.routeOptions.config.dtos)
    const role = roleOf(request)
    if (!roles || (role && roles.includes(role))) return
    const message = `this needs ${anyOf(roles)}: use Authorize in Swagger UI, or send ${demoRole.name}`
    throw Object.assign(new Error(message), { statusCode: role ? 403 : 401 })
  })

  app.addHook('onRoute', (route) => {
    const roles = rolesFor(route.config?.dtos)
    if (!roles) return
    const description = [route.schema?.description, `Needs ${anyOf(roles)}.`].filter(Boolean).join('\n\n')
    const errors = [401, 403, ...(route.schema?.errors ?? [])]
    route.schema = { ...route.schema, description, errors, security: [{ demoRole: [] }] }
  })
}
