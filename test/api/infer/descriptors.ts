// Compiled, never run. It checks the built package, as a user's compiler sees it.
import type { File } from 'node:buffer'
import type { Readable } from 'node:stream'
import { Type } from '@sinclair/typebox'
import {
  createRegistry,
  dto,
  goTags,
  map,
  omit,
  partial,
  pick,
  ptr,
  slice,
  union,
  type Input,
  type Output,
} from 'fastify-struct-tags'
import { same } from './expect.js'

const Plain = dto({
  s: { type: 'string' },
  b: { type: 'bool' },
  a: { type: 'any' },
  i: { type: 'uint8' },
  f: { type: 'float32' },
  big: { type: 'int64', json: 'big,string' },
  bigs: { type: '*uint64', json: ',omitempty,string' },
  small: { type: 'int', json: ',string' },
  named: { type: 'int64', json: 'string' },
  at: { type: 'time.Time' },
  raw: { type: '[]byte' },
  pair: { type: '[2]int' },
  deep: { type: 'map[string][]*string' },
  file: { type: 'file' },
  files: { type: '[]file' },
  stream: { type: 'stream' },
  box: { type: Type.Object({ n: Type.Number() }) },
  loose: { type: Type.Any() },
})
same<
  Input<typeof Plain>,
  {
    s?: string
    b?: boolean
    a?: unknown
    i?: number
    f?: number
    big?: bigint
    bigs?: bigint | null
    small?: number
    named?: number
    at?: Date
    raw?: Buffer
    pair?: number[]
    deep?: Record<string, (string | null)[]>
    file?: File
    files?: File[]
    stream?: Readable
    box?: { n: number }
    loose?: unknown
  }
>()

const Presence = dto({
  required: { type: 'string', validate: 'min=1, required' },
  pointer: { type: '*int', validate: 'required' },
  filled: { type: 'int', default: '1' },
  conditional: { type: 'string', validate: 'required_if=filled 1' },
  items: { type: '[]*string', validate: 'dive,required' },
  skipped: { type: 'string', validate: 'omitempty,required' },
  path: { type: 'int', schema: 'id,location=path' },
  header: { type: 'string', schema: 'X-Key,location=header,required' },
  called: { type: 'string', schema: 'required' },
  body: { type: 'string', body: 'structured' },
  optionalBody: { type: 'string', body: 'structured,required=false' },
  documented: { type: 'string', openapi: 'required' },
  described: { type: 'string', openapi: "description='not, readOnly, at all'" },
  notReadOnly: { type: 'string', openapi: 'readOnly=false' },
})
same<
  Input<typeof Presence>,
  {
    required: string
    pointer: number
    filled: number
    conditional?: string
    items?: string[]
    skipped?: string
    path: number
    header: string
    called?: string
    body: string
    optionalBody?: string
    documented?: string
    described?: string
    notReadOnly?: string
  }
>()

const Choices = dto({
  word: { type: 'string', validate: "required,oneof=red 'dark blue' a0x2Cb" },
  number: { type: 'int', validate: 'oneof=1 -2' },
  orEmpty: { type: 'string', validate: 'omitempty,oneof=a b' },
  pointer: { type: '*string', validate: 'omitempty,oneof=a b' },
  list: { type: '[]string', validate: 'oneof=a b' },
  dived: { type: 'map[string]string', validate: 'dive,keys,oneof=k,endkeys,oneof=v w' },
  either: { type: 'string', validate: 'oneof=a b|email' },
})
same<
  Input<typeof Choices>,
  {
    word: 'red' | 'dark blue' | 'a,b'
    number?: 1 | -2
    orEmpty?: '' | 'a' | 'b'
    pointer?: 'a' | 'b' | null
    list?: ('a' | 'b')[]
    dived?: Record<string, 'v' | 'w'>
    either?: string
  }
>()

const Account = dto('Account', {
  _: { openapi: 'additionalProperties=false' },
  id: { type: 'int', validate: 'required', openapi: 'readOnly' },
  email: { type: 'string', ...goTags('`json:"mail" validate:"required,email" note:"a \\"b\\""`') },
  plan: { type: 'string', default: 'free' },
  pin: { type: 'string', validate: 'required', openapi: 'writeOnly' },
  risk: { type: 'float64', json: '-' },
})
same<Input<typeof Account>, { email: string; plan: string; pin: string }>()
same<Output<typeof Account>, { id: number; email: string; plan?: string; pin?: string; risk?: number }>()

const Embedding = dto({ ...Account.fields, extra: { type: 'bool' } })
same<Input<typeof Embedding>, { email: string; plan: string; pin: string; extra?: boolean }>()

const Nullable = dto({ _: { openapi: 'nullable=true' }, n: { type: 'int' } })
const Holder = dto({ maybe: { type: Nullable }, surely: { type: Nullable, validate: 'required' } })
same<Input<typeof Holder>, { maybe?: { n?: number } | null; surely: { n?: number } }>()

const Open = dto({ _: { openapi: 'additionalProperties=true' }, n: { type: 'int' } })
same<Input<typeof Open>['anything'], unknown>()

const Folder = dto('Folder', {
  name: { type: 'string', validate: 'required' },
  children: { type: () => slice(Folder) },
  parent: { type: () => ptr(Folder) },
})
declare const folder: Input<typeof Folder>
const grandchild = folder.children?.[0]?.children?.[0]?.parent?.name
same<typeof grandchild, string | undefined>()

const wrapped = { list: slice(Nullable), byName: map('int'), maybe: ptr('string') }
same<Input<typeof wrapped.list>, ({ n?: number } | null)[]>()
same<Input<typeof wrapped.byName>, Record<string, number>>()
same<Input<typeof wrapped.maybe>, string | null>()

const Order = dto({ owner: { type: Account, validate: 'required' }, others: { type: slice(Account) } })
const derived = {
  patch: partial(Order),
  picked: pick(Account, ['plan']),
  omitted: omit(Account, ['pin']),
  both: pick(partial(Account), ['email']),
}
same<
  Input<typeof derived.patch>,
  { owner?: { email?: string; plan?: string; pin?: string }; others?: Input<typeof Account>[] }
>()
same<Input<typeof derived.picked>, { plan: string }>()
same<Input<typeof derived.omitted>, { email: string; plan: string }>()
same<Input<typeof derived.both>, { email?: string }>()

const Method = union('Method', 'method_kind', {
  card: dto({ kind: { type: 'string', json: 'method_kind' }, number: { type: 'string', validate: 'required' } }),
  bank: dto({ kind: { type: 'string', json: 'method_kind' }, iban: { type: 'string' } }),
})
same<Input<typeof Method>, { kind: 'card'; number: string } | { kind: 'bank'; iban?: string }>()

const standard = createRegistry().standard(Account, 'form')['~standard'].validate({})
if (!standard.issues) same<typeof standard.value, Input<typeof Account>>()

// @ts-expect-error no such type
dto({ a: { type: 'strng' } })
// @ts-expect-error a tag is a string
dto({ a: { type: 'int', default: 1 } })
// @ts-expect-error no such field
pick(Account, ['mail'])
// @ts-expect-error only a DTO has fields
partial(slice(Account))

// Any DTO is a Dto, but two that differ are not each other.
const anyDtos: import('fastify-struct-tags').Dto[] = [Plain, dto({ all: { type: () => slice(Plain) } })]
// @ts-expect-error its fields are others
const notPlain: typeof Plain = dto({ s: { type: 'int' } })
