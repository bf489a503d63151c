// What `registry.schema` gives, as TypeBox's own checker reads it.
import { Value } from '@sinclair/typebox/value'
import t from 'tap'
import { createRegistry, dto, ptr, union } from '../../src/index.js'
import { int, text } from '../support/server.js'

const verdicts = (type, values) => values.map((value) => Value.Check(createRegistry().schema(type), value))

t.test('a union holds each variant to its own key', async (t) => {
  const Card = dto({ kind: text(), number: text({ validate: 'required' }) })
  const Pay = union('Pay', 'kind', { card: Card, cash: dto({ kind: text() }) })
  const values = [{ kind: 'card', number: '1' }, { kind: 'cash' }, { kind: 'card' }, { kind: 'gold' }]
  t.strictSame(verdicts(Pay, values), [true, true, false, false])
})

t.test('DTOs that are too many to write in place become a module', async (t) => {
  let type = dto('Leaf', { n: int() })
  for (let depth = 0; depth < 14; depth++) {
    type = dto(`Level${depth}`, { n: int(), left: { type: ptr(type) }, right: { type: ptr(type) } })
  }
  t.ok(createRegistry().schema(type).$defs)
  t.strictSame(verdicts(type, [{ right: { right: { n: 1 } } }, { right: { right: { n: 'x' } } }]), [true, false])
})
