import Fastify from 'fastify'
import { dto, slice, type Input, type Output, type StructTagsTypeProvider } from 'fastify-struct-tags'
import Type from 'typebox'
import { same } from './expect.js'

const Place = dto({
  at: { type: Type.Tuple([Type.Number(), Type.Number()]), validate: 'required' },
  owner: { type: Type.Object({ name: Type.String(), age: Type.Optional(Type.Integer()) }) },
  kinds: { type: slice(Type.Enum(['shop', 'home'])) },
  code: { type: Type.Unsafe<`P-${string}`>({ type: 'string' }) },
  day: { type: Type.Decode(Type.String(), (text) => new Date(text)) },
  even: { type: Type.Refine(Type.Integer(), (n) => n % 2 === 0) },
  rest: { type: Type.Any() },
})
interface Expected {
  at: [number, number]
  owner?: { name: string; age?: number }
  kinds?: ('shop' | 'home')[]
  code?: `P-${string}`
  day?: string
  even?: number
  rest?: unknown
}
same<Input<typeof Place>, Expected>()
same<Output<typeof Place>, Expected>()

const app = Fastify().withTypeProvider<StructTagsTypeProvider>()
const schema = { body: Place, querystring: Type.Object({ page: Type.Integer() }), response: { 200: Type.Boolean() } }
app.post('/', { schema }, async ({ query }, reply) => {
  same<typeof query, { page: number }>()
  // @ts-expect-error The response is a boolean.
  reply.send('yes')
  return true
})
