import Fastify from 'fastify'
import type { StructTagsTypeProvider } from 'fastify-struct-tags'
import { createClient } from 'fastify-struct-tags/client'
import { defineError, dto, events, lines, partial, ptr, slice } from 'fastify-struct-tags/core'
import { same } from './expect.js'

const User = dto('User', {
  id: { type: 'int', validate: 'required', openapi: 'readOnly' },
  name: { type: 'string', json: 'full_name', validate: 'required' },
  plan: { type: 'string', validate: 'required,oneof=free pro', default: 'free' },
  born: { type: 'time.Time' },
  pin: { type: 'string', openapi: 'writeOnly' },
})
type User = { id: number; name: string; plan: 'free' | 'pro'; born?: Date }

const ById = dto({ id: { type: 'int' } })
const Paging = dto({ limit: { type: 'int', validate: 'required', default: '20' } })
const Key = dto({ key: { type: 'string', schema: 'X-Key,required' } })
const Total = dto({ total: { type: 'int', schema: 'X-Total,location=header,required' } })
const Page = dto({ ...Total.fields, users: { type: slice(User), body: 'structured' } })
const Move = dto({
  team: { type: 'string', schema: 'team_id,location=path' },
  id: { type: 'int' },
  i: { type: 'int' },
  user: { type: User, body: 'structured' },
})
const Upload = dto({ form: { type: dto({ scan: { type: 'file', validate: 'required' } }), body: 'multipart' } })
const Download = dto({ file: { type: 'stream', body: 'file' } })
const Raw = dto({
  data: { type: '[]byte', body: 'file' },
  session: { type: 'string', schema: 'sid,location=cookie,required' },
})
const Missing = defineError(404, ById)
const Either = { content: { 'application/json': { schema: User }, 'application/xml': { schema: Key } } }

const routes = {
  get: {
    method: 'GET',
    url: '/users/:id',
    schema: { tags: ['Users'], security: [{ key: [] }], params: ById, response: { 200: User }, errors: [Missing, 403] },
  },
  list: { method: 'GET', url: '/users/:id?', schema: { params: ById, querystring: Paging, response: { 200: Page } } },
  create: { method: 'POST', url: '/users', schema: { headers: Key, body: User, response: { 201: User, 409: Key } } },
  patch: { method: 'PATCH', url: '/me', schema: { body: partial(User), response: { 200: User, 204: dto({}) } } },
  touch: { method: 'POST', url: '/me', schema: { body: ptr(User), response: { 204: Total } } },
  move: { method: 'PUT', url: '/:team_id/:id', schema: { input: Move, response: { 204: { type: 'null' } } } },
  copy: {
    method: 'POST',
    url: '/copy',
    schema: { produces: ['image/png'], input: Upload, response: { 200: Download } },
  },
  pipe: { method: 'POST', url: '/pipe', schema: { body: lines('int'), response: { '2xx': lines(User) } } },
  watch: { method: 'GET', url: '/watch', schema: { response: { default: events({ joined: User }) } } },
  either: { method: 'PUT', url: '/either', schema: { body: Either, response: { 200: Either } } },
  head: { method: 'HEAD', url: '/users', schema: { response: { 200: Page } } },
  raw: { method: 'PUT', url: '/raw', schema: { input: Raw, response: { 200: dto({ data: Raw.fields.data }) } } },
  plain: { method: 'GET', url: '/a::b/:from-:to(^(?:\\)|x)$)/:page?' },
  mixed: { method: 'GET', url: '/:id/*', schema: { params: ById } },
  ping: { method: 'GET', url: '/ping' },
} as const

const api = createClient(routes, { baseUrl: 'http://localhost' })
type Result<Name extends keyof typeof api> = Awaited<ReturnType<(typeof api)[Name]>>

same<Parameters<typeof api.get>[0], { params: { id: number } }>()
same<Result<'get'>, User>()
same<Result<'list'>, { total: number; users: User[] }>()
same<Result<'create'>, User>()
same<Result<'patch'>, User | undefined>()
same<Result<'touch'>, { total: number }>()
same<Result<'move'>, undefined>()
same<Result<'copy'>, { file: Blob }>()
same<Result<'pipe'>, AsyncIterable<User>>()
same<Result<'watch'>, AsyncIterable<{ event: 'joined'; data: User; id?: string; retry?: number }>>()
same<Result<'either'>, User>()
same<Result<'head'>, { total: number }>()
same<Result<'raw'>, { data: Blob }>()
same<Parameters<typeof api.plain>[0], { params: { from: string; to: string; page?: string } }>()
same<Result<'ping'>, unknown>()

const [headers, body] = [{ key: 'k' }, { name: 'Ana' }]
void api.list()
void api.list({ query: {} }, { signal: AbortSignal.abort(), headers: { 'x-trace': '1' } })
void api.create({ headers, body })
void api.patch()
void api.touch()
void api.move({ input: { team: 'a', id: 1, user: body } })
void api.copy({ input: { form: { scan: new File([], 'a') } } })
void api.copy({ input: { form: { scan: new Blob([]) } } })
void api.pipe({ body: [1, 2] })
void api.raw({ input: { data: new Blob([]) } })
void api.mixed({ params: { id: 1, '*': 'a/b' } })
void api.either({ body })
void api.ping(undefined, { headers })

// @ts-expect-error: no argument
void api.get()
// @ts-expect-error: a path value needs no `required`
void api.get({ params: {} })
// @ts-expect-error: a wrong type
void api.get({ params: { id: '1' } })
// @ts-expect-error: a part that the route lacks
void api.get({ params: { id: 1 }, query: {} })
// @ts-expect-error: a route that has no parts
void api.watch({ query: {} })
// @ts-expect-error: a missing part
void api.create({ body })
// @ts-expect-error: a wire name
void api.create({ headers, body: { name: 'Ana', full_name: 'Ana' } })
// @ts-expect-error: none of the choices
void api.create({ headers, body: { name: 'Ana', plan: 'gold' } })
// @ts-expect-error: a time as text
void api.patch({ body: { born: '2031-03-09T09:00:00Z' } })
// @ts-expect-error: the URL names `id`
void api.move({ input: { team: 'a', user: body } })
// @ts-expect-error: `team` has location=path
void api.move({ input: { id: 1, user: body } })
// @ts-expect-error: the wildcard has no value
void api.mixed({ params: { id: 1 } })
// @ts-expect-error: a stream is not optional
void api.pipe()
// @ts-expect-error: no such route
void api.remove()

const app = Fastify().withTypeProvider<StructTagsTypeProvider>()
app.route({
  ...routes.get,
  handler: async ({ params }) => {
    same<typeof params, { id?: number }>()
    return { id: 1, name: 'Ana', plan: 'pro' as const }
  },
})
app.route({ ...routes.move, handler: async ({ input }) => same<typeof input.team, string>() })
app.route({ ...routes.copy, handler: async ({ input }) => ({ file: input.form.scan }) })
// @ts-expect-error: the result lacks fields
app.route({ ...routes.get, handler: async () => ({ id: 1 }) })
