// An ES module sees other declarations of TypeBox than the package's CommonJS build does.
import { Type } from '@sinclair/typebox'
import { Value } from '@sinclair/typebox/value'
import { createRegistry, dto, type Input } from 'fastify-struct-tags'
import { same } from './expect.js'

const Place = dto({ at: { type: Type.Tuple([Type.Number(), Type.Number()]), validate: 'required' } })
same<Input<typeof Place>, { at: [number, number] }>()
Value.Check(createRegistry().schema(Place, 'input'), {})
