import assert from 'node:assert/strict'
import fc from 'fast-check'
import t from 'tap'
import { createRegistry, defineType, dto, slice } from '../../src/index.js'

const registry = createRegistry()

t.test('the text is that of JSON.stringify, for any key, string and number, and at any length', async (t) => {
  const text = fc.oneof(
    fc.string({ size: 'medium' }),
    fc.string({ unit: 'binary' }),
    fc.constantFrom('\ud800', '\x7f', '\x80', 'x'.repeat(64), 'x'.repeat(65)),
  )
  const price = fc.integer({ min: -(2 ** 31), max: 2 ** 31 }).map((count) => count / 100)
  const number = fc.oneof(
    fc.double({ noNaN: true, noDefaultInfinity: true }),
    price,
    fc.maxSafeInteger(),
    fc.constantFrom(-0, 2 ** 31, -(2 ** 31), 0.07, -0.5),
  )
  const key = text.filter(
    (name) => /^[^\s\d,'\\=-][^,'\\=]*$/.test(name) && name === name.trim() && !['n', 'b', 'm'].includes(name),
  )
  const rows = fc.array(fc.tuple(text, number, fc.boolean()), { minLength: 1 })
  const property = fc.property(key, rows, fc.constantFrom(1, 1, 900), (name, some, times) => {
    const Rows = slice(
      dto({
        s: { type: 'string', json: name },
        n: { type: 'float64' },
        b: { type: 'bool' },
        m: { type: 'map[string]any' },
      }),
    )
    const all = Array(times).fill(some).flat()
    const given = all.map(([s, n, b]) => ({ s, n, b, m: { [s]: s } }))
    assert.equal(registry.encode(Rows, given), JSON.stringify(given.map(({ s, ...rest }) => ({ [name]: s, ...rest }))))
  })
  t.doesNotThrow(() => fc.assert(property, { seed: Number(process.env.FC_SEED ?? 1), numRuns: 120 }))
})

t.test('an encoding inside another, or one that has failed, leaves no trace', async (t) => {
  const Inner = dto({ a: { type: 'string' }, n: { type: 'int' } })
  const Nested = defineType('Nested', {
    type: 'string',
    encode(value) {
      t.throws(() => registry.encode(Inner, { a: 'secret', n: 0.5 }), /field n must be/)
      return registry.encode(Inner, value)
    },
  })
  const Outer = dto({ before: { type: 'string' }, inner: { type: Nested }, after: { type: 'bool' } })
  t.equal(
    registry.encode(Outer, { before: 'é', inner: { n: 1 }, after: true }),
    String.raw`{"before":"é","inner":"{\"n\":1}","after":true}`,
  )
  t.equal(registry.encode(Inner, {}), '{}')
})
