// Compiled, never run.
import { dto, goStruct, omit, partial, ptr, slice, type Input, type Output } from 'fastify-struct-tags'
import { same } from './expect.js'

const Size = goStruct('Size', { width: { type: 'int' } })
const Parcel = goStruct('Parcel', {
  id: { type: 'int', openapi: 'readOnly' },
  name: { type: 'string', validate: 'required' },
  note: { type: '*string' },
  size: { type: Size },
  old: { type: ptr(Size) },
  parts: { type: slice(Size) },
})

type Whole = { width: number }
same<
  Input<typeof Parcel>,
  { id: number; name: string; note: string | null; size: Whole; old: Whole | null; parts: Whole[] }
>()

export const sparse: Output<typeof Parcel> = { name: 'Vase', parts: [{}] }
// @ts-expect-error a zero is no licence for another type
export const wrong: Output<typeof Parcel> = { name: 1 }

export const Patch = partial(Size)
same<Input<typeof Patch>, { width?: number }>()
export const Lean = omit(Parcel, ['id', 'size', 'old', 'parts'])
same<Input<typeof Lean>, { name: string; note: string | null }>()
export const Mixed = dto({ ...Size.fields, depth: { type: 'int' } })
same<Input<typeof Mixed>, { width: number; depth?: number }>()
