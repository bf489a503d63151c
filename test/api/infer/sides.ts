import Fastify from 'fastify'
import type { StructTagsTypeProvider } from 'fastify-struct-tags'
import {
  createRegistry,
  defineError,
  defineType,
  dto,
  either,
  enumOf,
  goStruct,
  map,
  slice,
  union,
} from 'fastify-struct-tags/core'
import type { AnyDescriptor, Input, Output, Wire, partial } from 'fastify-struct-tags/core'
import { same } from './expect.js'

const User = dto('User', {
  id: { type: 'int', validate: 'required', openapi: 'readOnly' },
  fullName: { type: 'string', json: 'full_name', validate: 'required' },
  password: { type: 'string', validate: 'required', openapi: 'writeOnly' },
  plan: { type: 'string', validate: 'required,oneof=free pro', default: 'free' },
  since: { type: '*time.Time' },
  shelf: { type: 'string', json: '-' },
})
type Plan = 'free' | 'pro'
const registry = createRegistry()

const [request, response, whole] = [
  registry.decode(User, {}, { from: 'text' }).value!,
  registry.decode(User, {}, { side: 'output' }).value!,
  registry.decode(User, {}, { side: 'both' }).value!,
] as const
same<typeof request, Input<typeof User>>()
same<typeof response, { id: number; fullName: string; plan: Plan; since?: Date | null }>()
same<typeof whole, { id: number; fullName: string; password: string; plan: Plan; since?: Date | null }>()

registry.encode(User, { fullName: 'Ana', password: 'p' }, { side: 'input' })
registry.encode(User, request, { side: 'input' })
registry.encode(User, response)
registry.encode(User, whole, { side: 'both' })
// @ts-expect-error a request needs the password
registry.encode(User, response, { side: 'input' })
// @ts-expect-error both sides need the id
registry.encode(User, request, { side: 'both' })
// @ts-expect-error there is no such side
registry.decode(User, {}, { side: 'docs' })

export function echo<D extends AnyDescriptor>(type: D, value: Output<D>): Input<D> | undefined {
  return registry.decode(type, JSON.parse(registry.encode(type, value))).value
}

same<Wire<typeof User>, { full_name: string; password: string; plan?: Plan; since?: string | null }>()
same<Wire<typeof User, 'output'>, { id: number; full_name: string; plan: Plan; since?: string | null }>()
same<NonNullable<(typeof User)['~standard']['types']>['input'], Wire<typeof User>>()
same<keyof Wire<ReturnType<typeof partial<typeof User.fields>>>, keyof Wire<typeof User>>()

const Stamp = defineType('Stamp', { type: 'time.Time', time_format: 'unix' })
const Money = defineType('Money', { type: 'string', decode: Number, encode: String })
const Card = dto({ kind: { type: 'string', json: 'type' }, lastFour: { type: 'string', json: 'last_four' } })
const Scalars = dto({
  id: { type: 'int64', json: ',string' },
  logo: { type: '[]byte' },
  wait: { type: 'time.Duration' },
  days: { type: 'map[int][]time.Time', time_format: 'unixmilli' },
  stamp: { type: Stamp },
  price: { type: Money },
  role: { type: enumOf('Role', ['a', 'b']) },
  method: { type: union('Method', 'type', { card: Card }) },
  content: { type: either(['bool', slice(Money)]) },
})
same<
  Wire<typeof Scalars>,
  {
    id?: string
    logo?: string
    wait?: number
    days?: { [key: string]: number[] }
    stamp?: number
    price?: string
    role?: 'a' | 'b'
    method?: { last_four?: string; type: 'card' }
    content?: boolean | string[]
  }
>()

const Go = goStruct({
  a: { type: 'int' },
  b: { type: 'int', json: ',omitempty' },
  c: { type: 'int', validate: 'required', openapi: 'writeOnly' },
})
same<Wire<typeof Go>, { c: number; a?: number; b?: number }>()
same<Wire<typeof Go, 'output'>, { a: number; b?: number }>()
const fromGo = registry.decode(Go, {}, { side: 'output' }).value!
same<typeof fromGo, { a: number; b: number }>()

const Json = either('Json', ['string', () => slice(Json), () => map(Json)])
export const deep: Wire<typeof Json> = { a: ['b', { c: 'd' }] }

const Page = dto({ tags: { type: '[]string', validate: 'required' }, rows: { type: slice(Card) } })
const frozen = { tags: ['a'], rows: [{ lastFour: '1' }] } as const
export const page: Output<typeof Page, 'readonly'> = frozen
registry.encode(Page, frozen)
new (defineError(409, Page))(frozen)
const app = Fastify().withTypeProvider<StructTagsTypeProvider>()
app.get('/', { schema: { response: { 200: Page } } }, async () => frozen)
export const built: Output<typeof Page> = { tags: [] }
built.tags.push('a')

const Plain = dto({ most: { type: 'int', json: 'max', default: '1' }, word: { type: 'string' } })
const Secret = dto({ pin: { type: 'string', openapi: 'writeOnly' } })
const consume = (schema: { '~standard': { version: 1 } }): unknown => schema
consume(Plain)
// @ts-expect-error It does not travel both ways.
consume(dto({ inner: { type: Secret } }))
same<NonNullable<(typeof Plain)['~standard']['types']>['output'], { max: number; word?: string }>()
