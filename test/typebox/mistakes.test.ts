import { Type } from '@sinclair/typebox'
import t from 'tap'
import V1 from 'typebox'
import { createRegistry, dto } from '../../src/index.js'
import { poster } from '../support/server.js'

t.test('a Transform or a Codec stops start-up', async (t) => {
  const fields = {
    a: { type: Type.Transform(Type.String()).Decode(Number).Encode(String) },
    b: { type: V1.Decode(V1.String(), Number) },
  }
  await t.rejects(poster(fields), /field a: .*a TypeBox Transform.*field b: .*a TypeBox Codec/s)
})

t.test('an unknown format stops start-up, and outside a server each use', async (t) => {
  const Box = dto('Box', { sku: { type: Type.String({ format: 'nope' }) } })
  const mistake = { name: 'TagError', dto: 'Box', field: 'sku', tag: 'type', reason: /the format "nope" is unknown/ }
  await t.rejects(poster(Box), mistake)
  const registry = createRegistry()
  for (let turn = 0; turn < 2; turn++) t.throws(() => registry.decode(Box, { sku: 'a' }), mistake)
})

t.test('the option formats comes before ajv-formats, for one registry only, and must hold functions', async (t) => {
  const Box = dto({ to: { type: Type.String({ format: 'email' }) } })
  t.equal(createRegistry({ formats: { email: (text) => text === 'me' } }).decode(Box, { to: 'me' }).errors, undefined)
  t.equal(createRegistry().decode(Box, { to: 'me' }).errors[0].rule, 'format')
  for (const formats of [new Map(), { email: /me/ }, null]) {
    t.throws(() => createRegistry({ formats }), /formats must be an object of functions/)
  }
})
