// What the server of the stream benchmarks sends, and the client reads.
import { dto } from 'fastify-struct-tags/core'

export const Row = dto('Row', {
  id: { type: 'int', validate: 'required' },
  name: { type: 'string' },
  email: { type: 'string' },
  balance: { type: 'float64' },
  active: { type: 'bool' },
})
