import { Type } from '@sinclair/typebox'
import t from 'tap'
import V1 from 'typebox'
import { createRegistry, dto } from '../../../src/index.js'
import { poster } from '../../support/server.js'
import { warned } from '../../support/warnings.js'

t.test('a Transform or a Codec is not run, and says so', async (t) => {
  const fields = {
    a: { type: Type.Transform(Type.String()).Decode(Number).Encode(String) },
    b: { type: V1.Decode(V1.String(), Number) },
  }
  const post = await warned(t, [/field a: a TypeBox Transform/, /field b: a TypeBox Codec/], () => poster(fields))
  t.strictSame((await post({ a: '1', b: '2' })).seen, { a: '1', b: '2' })
})

t.test('outside a server, an unknown format warns on first use', async (t) => {
  const Box = dto('Box', { sku: { type: Type.String({ format: 'nope' }) } })
  const decode = () => createRegistry().decode(Box, { sku: 'a' })
  t.strictSame(await warned(t, [/the format "nope" is unknown/], decode), { value: { sku: 'a' } })
})
