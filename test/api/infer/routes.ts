import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import structTags, {
  createRegistry,
  defineRule,
  defineTag,
  dto,
  getTagMetadata,
  ptr,
  slice,
  type StructTagsTypeProvider,
} from 'fastify-struct-tags'
import { same } from './expect.js'

const Item = dto('Item', {
  id: { type: 'int', validate: 'required', openapi: 'readOnly' },
  size: { type: 'string', validate: 'oneof=s m', default: 's' },
})
const Page = dto({ limit: { type: 'int', default: '20' } })
const Key = dto({ key: { type: 'string', schema: 'X-Key', validate: 'required' } })
const Put = dto({ id: { type: 'int', schema: 'id,location=path' }, item: { type: Item, body: 'structured' } })

const cache = defineTag('cache', {
  parse: (_field, _index, value) => ({ ttl: Number(value) }),
  check: (meta, _value, { request }) => {
    same<typeof meta, { ttl: number }>()
    return request?.headers.host
  },
})
const even = defineRule('even', { check: (value) => value % 2 === 0, message: 'must be even' })

const app = Fastify().withTypeProvider<StructTagsTypeProvider>()
app.register(structTags, {
  tagParsers: [cache],
  rules: [even],
  openapi: { openapi: '3.0.3' },
  docs: { routePrefix: '/api' },
})
// @ts-expect-error not a number
app.register(structTags, { maxDepth: '3' })

app.post(
  '/',
  { schema: { body: Item, querystring: Page, headers: Key, summary: 'Add', response: { 201: Item } } },
  async (request, reply) => {
    same<typeof request.body, { size: 's' | 'm' }>()
    same<typeof request.query, { limit: number }>()
    same<typeof request.headers.key, string>()
    same<typeof request.input, unknown>()
    // @ts-expect-error a readOnly field is not in a request
    void request.body.id
    // @ts-expect-error id is missing
    reply.code(201).send(request.body)
    return reply.code(201).send({ ...request.body, id: 1 })
  },
)

app.put('/:id', { schema: { input: Put, response: { 200: slice(Item) } } }, async (request) => {
  same<typeof request.input, { id: number; item: { size: 's' | 'm' } }>()
  return [{ id: request.input.id }]
})

// @ts-expect-error id is a number
app.get('/', { schema: { response: { 200: Item } } }, async () => ({ id: '1' }))

app.post('/optional', { schema: { body: ptr(Page), params: Type.Object({ id: Type.String() }) } }, async (request) => {
  same<typeof request.body, { limit: number } | null | undefined>()
  same<typeof request.params, { id: string }>()
})

app.post('/content', { schema: { body: { content: { 'application/json': { schema: Page } } } } }, async (request) => {
  same<typeof request.body, { limit: number }>()
})

const Gone = dto({ _: { doc: 'It is gone' } })
app.delete('/', { schema: { response: { 200: Item, 204: dto({}), 205: Gone } } }, async (_request, reply) => {
  reply.code(204).send()
  reply.code(204).send({})
  reply.code(205).send()
  // @ts-expect-error a DTO with fields needs a value
  reply.code(200).send()
})
app.delete('/undeclared', { schema: { querystring: Page } }, async (_request, reply) => reply.code(204).send())
app.delete('/unlisted', { schema: { response: { 200: Item } } }, async (_request, reply) => {
  // @ts-expect-error once a route lists statuses, Fastify's types take no other
  reply.code(204)
})

// A type provider is not told which part a DTO is for, so only a tag can say that a field is always there.
const InUrl = dto({
  id: { type: 'int', schema: ',location=path' },
  shop: { type: 'int', validate: 'required' },
  tab: { type: 'string' },
})
app.get('/:shop/:id/:tab?', { schema: { params: InUrl } }, async (request) => {
  same<typeof request.params, { id: number; shop: number; tab?: string }>()
})

app.addHook('preHandler', async (request) => {
  const { input } = request.routeOptions.config.dtos ?? {}
  for (const field of input ? app.structTags.metadata(input).fields : []) {
    const [own, builtIn, byName] = [
      getTagMetadata(field, cache),
      getTagMetadata(field, 'validate')?.required,
      getTagMetadata(field, 'cache'),
    ]
    same<typeof own, { ttl: number } | undefined>()
    same<typeof builtIn, boolean | undefined>()
    same<typeof byName, unknown>()
  }
})

const decoded = createRegistry().decode(Page, {})
if (!decoded.errors) same<typeof decoded.value, { limit: number }>()
// @ts-expect-error limit is a number
createRegistry().encode(Page, { limit: 'all' })

const Download = dto({ data: { type: 'stream', body: 'file' } })
app.get('/blob', { schema: { response: { 200: Download } } }, async () => ({ data: new Blob(['a']) }))
app.get('/web', { schema: { response: { 200: Download } } }, async () => ({ data: new Blob(['a']).stream() }))
// @ts-expect-error text is no file
app.get('/text', { schema: { response: { 200: Download } } }, async () => ({ data: 'a' }))
