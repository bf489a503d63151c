// Compiled, never run.
import { Type } from '@sinclair/typebox'
import { dto, either, enumOf, goStruct, map, ptr, slice, type Input, type Output } from 'fastify-struct-tags'
import { same } from './expect.js'

const Part = dto('Part', { text: { type: 'string', validate: 'required' }, id: { type: 'int', openapi: 'readOnly' } })
const Content = either('Content', ['string', slice(Part)])
same<Input<typeof Content>, string | { text: string }[]>()
same<Output<typeof Content>, string | { text: string; id?: number }[]>()

const Mixed = either([enumOf('Mode', ['auto']), Type.Integer(), 'time.Time', Part])
same<Input<typeof Mixed>, 'auto' | number | Date | { text: string }>()

const Size = either(['int', 'bool'])
const Fields = dto({ a: { type: Size, validate: 'required' }, b: { type: ptr(Size) }, c: { type: map(Size) } })
same<
  Input<typeof Fields>,
  { a: number | boolean; b?: number | boolean | null; c?: { [key: string]: number | boolean } }
>()

const Go = goStruct({ a: { type: Size }, b: { type: Size, default: '1' }, c: { type: ptr(Size) } })
same<Input<typeof Go>, { a?: number | boolean; b: number | boolean; c: number | boolean | null }>()

const Json = either('Json', ['string', 'float64', () => slice(Json), () => map(Json)])
export const deep: Input<typeof Json> = { a: [1, { b: 'c' }] }
// @ts-expect-error no member is a boolean
export const wrong: Input<typeof Json> = { a: [true] }

const Filter = dto('Filter', { not: { type: () => either(['string', Filter]) } })
export const filter: Input<typeof Filter> = { not: { not: 'a' } }
