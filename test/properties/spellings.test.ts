import assert from 'node:assert/strict'
import fc from 'fast-check'
import qs from 'qs'
import t from 'tap'
import { dto, map, slice } from '../../src/index.js'
import { serve } from '../support/server.js'
import { check, draw, seeds, tally } from './check.js'
import { LEAVES, SCALARS } from './generators/leaves.js'

const [FORM, MULTIPART, XML] = ['application/x-www-form-urlencoded', 'multipart/form-data', 'application/xml']
const KEYS = ['a', 'b', 'user_id', 'constructor', 'length', 'é']

// Text cannot tell an empty value from an absent one, and XML cannot carry every character.
const STRINGS = fc.string({ unit: fc.constantFrom(...'a1 ,.+%&=[]<>"\'\né😀'), minLength: 1, maxLength: 6 })
const leaves = fc
  .constantFrom(...Object.keys(SCALARS).filter((name) => !['bytes', 'uint8', 'one'].includes(name)), 'string', 'string')
  .map((leaf) => ({ leaf }))

const { fields: shapes } = fc.letrec((tie) => ({
  type: fc.oneof(
    { maxDepth: 3 },
    leaves,
    fc.record({ item: tie('type') }),
    fc.record({ entry: tie('type') }),
    tie('fields'),
  ),
  fields: fc.record({
    fields: fc.uniqueArray(
      fc.record({
        name: fc.constantFrom(...KEYS),
        type: tie('type'),
        place: fc.constantFrom('plain', 'renamed', 'wrapped', 'attribute'),
      }),
      { minLength: 1, maxLength: 3, selector: ({ name }) => name },
    ),
  }),
}))

const innermost = (shape) => ((shape.item ?? shape.entry) ? innermost(shape.item ?? shape.entry) : shape)
const isAttribute = ({ type, place }) => place === 'attribute' && type.leaf !== undefined
const pathOf = ({ name, place }) => ({ renamed: [`X${name}`], wrapped: [`all-${name}`, 'one'] })[place] ?? [name]

function typeOf({ leaf, item, entry, fields }, isTop = false) {
  if (leaf) return LEAVES[leaf].type
  if (!fields) return item ? slice(typeOf(item)) : map(typeOf(entry))
  const tagsOf = (field) => ({
    type: typeOf(field.type),
    ...LEAVES[innermost(field.type).leaf]?.tags,
    xml: isAttribute(field) ? ',attr' : pathOf(field).join('>'),
    // Spread out, the keys of two objects would clash.
    schema: isTop && (field.type.fields || field.type.entry) ? `${field.name},style=deepObject` : undefined,
  })
  return dto(Object.fromEntries(fields.map((field) => [field.name, tagsOf(field)])))
}

function valuesOf({ leaf, item, entry, fields }) {
  if (leaf) return leaf === 'string' ? STRINGS : LEAVES[leaf].values
  if (item) return fc.array(valuesOf(item), { minLength: 1, maxLength: 3 })
  const entries = entry
    ? fc.array(fc.tuple(fc.constantFrom(...KEYS), valuesOf(entry)), { minLength: 1, maxLength: 2 })
    : fc.tuple(...fields.map(({ name, type }) => fc.tuple(fc.constant(name), valuesOf(type))))
  return entries.map((all) => Object.fromEntries(all))
}

const innerOf = ({ entry, fields }, key) => entry ?? fields.find(({ name }) => name === key).type

function textsOf(shape, value) {
  if (shape.leaf) return String(LEAVES[shape.leaf].toWire(value))
  if (shape.item) return value.map((item) => textsOf(shape.item, item))
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, textsOf(innerOf(shape, key), inner)]))
}

const escaped = (text) => text.replace(/[&<>"\n]/g, (char) => `&#${char.charCodeAt(0)};`)

/** An array is its element again and again, or one element with the items inside where it is an item itself. */
function elementsOf(name, shape, texts) {
  return shape.item ? texts.map((each) => elementOf(name, shape.item, each)).join('') : elementOf(name, shape, texts)
}

function elementOf(name, shape, texts) {
  if (shape.leaf) return `<${name}>${escaped(texts)}</${name}>`
  if (shape.item) return `<${name}>${elementsOf('item', shape, texts)}</${name}>`
  const fields = shape.fields ?? Object.keys(texts).map((key) => ({ name: key, type: shape.entry }))
  const attributes = fields.filter(isAttribute).map((field) => ` ${field.name}="${escaped(texts[field.name])}"`)
  const children = fields
    .filter((field) => !isAttribute(field))
    .map((field) => {
      const [own, wrapper] = pathOf(field).reverse()
      const elements = elementsOf(own, field.type, texts[field.name])
      return wrapper ? `<${wrapper}>${elements}</${wrapper}>` : elements
    })
  return `<${name}${attributes.join('')}>\n${children.join('\n')}</${name}>`
}

/** Without indexes, only an array of plain values has one meaning. */
function needsIndexes(shape) {
  if (shape.item) return !shape.item.leaf
  return (shape.fields?.map(({ type }) => type) ?? (shape.entry ? [shape.entry] : [])).some(needsIndexes)
}

const posted = (type, payload) => ({ method: 'POST', headers: { 'content-type': type }, payload })
const part = ([name, value]) => `--b\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n${value}\r\n`

function* requestsFor(shape, texts) {
  yield posted(XML, elementOf('root', shape, texts))
  for (const arrayFormat of needsIndexes(shape) ? ['indices'] : ['indices', 'brackets', 'repeat']) {
    for (const allowDots of [false, true]) {
      const written = qs.stringify(texts, { arrayFormat, allowDots })
      // Indexes give the order, whichever way the pairs come.
      const pairs = arrayFormat === 'indices' ? written.split('&').reverse().join('&') : written
      yield { search: `?${pairs}` }
      yield posted(FORM, pairs)
      yield posted(`${MULTIPART}; boundary=b`, `${[...new URLSearchParams(pairs)].map(part).join('')}--b--`)
    }
  }
}

t.test('a value arrives whole in each spelling of its names, and as XML', async (t) => {
  const outcomes = tally()
  await check(4, fc.array(shapes, { minLength: 1, maxLength: 12, size: 'max' }), seeds, async (all, seed) => {
    let seen
    const app = await serve((app) =>
      all.forEach((shape, index) => {
        const Dto = typeOf(shape, true)
        const schema = { body: Dto, consumes: [FORM, MULTIPART, XML] }
        app.get(`/${index}`, { schema: { querystring: Dto } }, async ({ query }) => ((seen = query), {}))
        app.post(`/${index}`, { schema }, async ({ body }) => ((seen = body), {}))
      }),
    )
    for (const [index, shape] of all.entries()) {
      outcomes.add(needsIndexes(shape) ? 'indexed' : 'spelt in every way')
      for (const value of draw(valuesOf(shape), seed, 3)) {
        for (const { search = '', ...request } of requestsFor(shape, textsOf(shape, value))) {
          const response = await app.inject({ url: `/${index}${search}`, ...request })
          const story = `${search || request.payload} got ${response.body}`
          assert.equal(response.statusCode, 200, story)
          assert.deepEqual(seen, value, story)
        }
      }
    }
  })
  outcomes.assertShare(t, 'indexed', 0.1)
  outcomes.assertShare(t, 'spelt in every way', 0.1)
})
