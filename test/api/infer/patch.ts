import { createRegistry, dto, goStruct, partial, ptr } from 'fastify-struct-tags/core'
import type { Input, Output } from 'fastify-struct-tags/core'
import { same } from './expect.js'

const Address = dto({ city: { type: 'string', validate: 'required' }, zip: { type: 'string' } })
const User = dto({
  id: { type: 'int', validate: 'required', openapi: 'readOnly' },
  name: { type: 'string', validate: 'required' },
  bio: { type: '*string' },
  home: { type: Address, validate: 'required' },
  work: { type: ptr(Address) },
  pin: { type: 'string', validate: 'required', openapi: 'writeOnly' },
})
const UserPatch = partial(User)
const registry = createRegistry()
declare const changes: Input<typeof UserPatch>

type Row = Output<typeof User> & { tenant: number; home: { geo: string } }
declare const row: Row
const { value, errors } = registry.patch(User, row, changes)
if (!errors) {
  value satisfies Row
  same<typeof value.tenant, number>()
  same<typeof value.home.geo, string>()
}

declare class Entity {
  id: number
  name: string
  bio: string | null
  greet(): string
}
registry.patch(User, new Entity(), changes).value satisfies Entity | undefined
registry.patch(User, row, { ...changes, id: 2 })

// A column that cannot hold null does not hide that the patch can.
const narrow = registry.patch(User, { bio: 'text' }, changes).value!
same<typeof narrow.bio, string | null>()
same<typeof narrow.name, string | undefined>()

const Flags = goStruct({ on: { type: 'bool' }, tags: { type: '[]string' } })
declare const flags: Input<typeof Flags>
registry.patch(Flags, flags, { on: true }).value satisfies typeof flags | undefined

// @ts-expect-error a name is a string
registry.patch(User, row, { name: 1 })
// @ts-expect-error the row may not have been found
registry.patch(User, row as Row | undefined, changes)
