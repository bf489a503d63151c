// Compiled, never run.
import type { File } from 'node:buffer'
import type { Readable } from 'node:stream'
import { defineType, dto, enumOf, map, partial, ptr, slice, union, type Input, type Output } from 'fastify-struct-tags'
import { same } from './expect.js'

class Amount {
  constructor(readonly text: string) {}
}
enum Level {
  Low = 1,
  High,
}
enum Shade {
  Dark = 'dark',
  Light = 'light',
}

const Money = defineType('Money', {
  type: 'string',
  validate: 'numeric',
  openapi: 'format=decimal',
  decode: (text) => (same<typeof text, string>(), new Amount(text)),
  encode: (value) => value.text,
})
const Annotated = defineType('Annotated', { type: 'int', decode: (n) => new Date(n), encode: (at: Date) => +at })
const Slug = defineType('Slug', { type: 'string', validate: 'lowercase,max=40', mod: 'trim' })
const Size = defineType('Size', { type: 'string', validate: 'oneof=s m', default: 's' })
const Name = defineType('Name', { type: 'string', validate: 'required' })
const Id = defineType('Id', { type: 'int64', json: ',string' })
const Day = defineType('Day', { type: 'time.Time', time_format: '2006-01-02' })
const Parsed = defineType('Parsed', { type: 'string', decode: (text) => JSON.parse(text) })
const Upper = defineType('Upper', { type: 'string', encode: (text) => text.toUpperCase() })
const Prices = defineType('Prices', { type: slice(Money), decode: (all) => new Set(all), encode: (all) => [...all] })
const Point = defineType('Point', { type: dto({ x: { type: 'int', default: '0' } }), decode: ({ x }) => x })
const Role = enumOf('Role', ['admin', 'user'])
const Levels = enumOf('Level', Level)

same<Input<typeof Money>, Amount>()
same<Output<typeof Money>, Amount>()
same<Input<typeof Annotated>, Date>()
same<Input<typeof Slug>, string>()
same<Input<typeof Id>, bigint>()
same<Input<typeof Day>, Date>()
same<Input<typeof Parsed>, unknown>()
same<Input<typeof Upper>, string>()
same<Input<typeof Prices>, Set<Amount>>()
same<Input<typeof Point>, number>()
same<Input<typeof Role>, 'admin' | 'user'>()
same<typeof Role.values, readonly ('admin' | 'user')[]>()
same<Input<typeof Levels>, Level.Low | Level.High>()
const Shades = enumOf('Shade', Shade)
const Counts = enumOf('Count', { one: 1, two: 2 })
same<Input<typeof Shades>, Shade.Dark | Shade.Light>()
same<Input<typeof Counts>, 1 | 2>()

// @ts-expect-error what travels is a string
defineType('Wrong', { type: 'string', decode: Number, encode: (value) => value })
// @ts-expect-error a tag is a string
defineType('Wrong', { type: 'string', mod: ['trim'] })

const Row = dto({
  price: { type: Money, default: '1.50' },
  more: { type: slice(Money) },
  tip: { type: ptr(Money) },
  sure: { type: ptr(Role), validate: 'required' },
  byId: { type: map(Role, 'int64') },
  size: { type: Size },
  name: { type: Name },
  maybe: { type: ptr(Name) },
  few: { type: Slug, validate: 'oneof=a b' },
  bio: { type: '*string', json: ',required' },
})
same<
  Input<typeof Row>,
  {
    price: Amount
    more?: Amount[]
    tip?: Amount | null
    sure: 'admin' | 'user'
    byId?: { [key: number]: 'admin' | 'user' }
    size: 's' | 'm'
    name: string
    maybe?: string | null
    few?: 'a' | 'b'
    bio: string | null
  }
>()
const Patch = partial(Row)
same<Input<typeof Patch>['name' | 'price'], string | Amount | undefined>()

const Standard = dto({
  wait: { type: 'time.Duration', validate: 'oneof=1 2' },
  id: { type: 'uuid.UUID' },
  hosts: { type: '[]net.IP' },
  link: { type: '*url.URL' },
  sum: { type: 'decimal.Decimal' },
  raw: { type: 'json.RawMessage' },
  days: { type: 'map[uint8][]byte' },
  scan: { type: 'multipart.FileHeader' },
  data: { type: 'io.Reader' },
})
same<
  Input<typeof Standard>,
  {
    wait?: number
    id?: string
    hosts?: string[]
    link?: string | null
    sum?: string
    raw?: unknown
    days?: { [key: number]: Buffer }
    scan?: File
    data?: Readable
  }
>()

const Either = union('Either', 'kind', { a: dto({ kind: { type: Role }, price: { type: Money } }) })
same<Input<typeof Either>, { kind: 'a'; price?: Amount }>()
