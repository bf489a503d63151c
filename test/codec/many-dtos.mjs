// Runs under a small heap, which anything worse than linear in the number of DTOs would exhaust. Prints what it found.
import { Type } from '@sinclair/typebox'
import { Value } from '@sinclair/typebox/value'
import Fastify from 'fastify'
import structTags, { createRegistry, dto, ptr } from '../../dist/index.mjs'

const [FORM, XML] = ['application/x-www-form-urlencoded', 'application/xml']

/** `steps` say to which others each DTO points. */
function linked(count, steps, nameOf) {
  const all = Array.from({ length: count }, (_, at) => {
    const links = steps.map((step, index) => [`to${index}`, { type: () => ptr(all[step(at) % count]) }])
    const fields = { size: { type: 'int' }, ...Object.fromEntries(links) }
    return nameOf ? dto(nameOf(at), fields) : dto(fields)
  })
  return all
}

async function answersOf(all) {
  const app = Fastify()
  await app.register(structTags, { docs: false, annotate: true })
  all.forEach((body, at) => {
    const schema = { body, response: { 200: body }, consumes: ['application/json', FORM, XML] }
    app.post(`/${at}`, { schema }, async (request) => request.body)
  })
  const post = async (type, payload) =>
    (await app.inject({ method: 'POST', url: '/0', headers: { 'content-type': type }, payload })).body
  const schema = app.structTags.schema(all[0])
  return [
    await post('application/json', '{"to0":{"size":1}}'),
    await post(FORM, 'to0[size]=1'),
    await post(XML, '<a><to0><size>1</size></to0></a>'),
    Object.keys(app.swagger().paths).length,
    [1, 'x'].map((size) => Value.Check(schema, { to1: { to0: { size } }, to0: { size } })),
  ]
}

const ring = [(at) => at + 1]
const web = [...ring, (at) => at * 7 + 31, (at) => at * 7 + 62]
const named = (at) => `D${at}`
const found = {
  web: await answersOf(linked(200, web, named)),
  'web without names': await answersOf(linked(60, web).slice(0, 2)),
  'ring made twice': await answersOf([linked(1000, ring, named)[0], linked(1000, ring, named)[0]]),
  'ring without names': await answersOf(linked(1000, ring).slice(0, 2)),
}

const registry = createRegistry()
function heapAfter(from, count, typeOf) {
  for (let max = from; max < from + count; max++) {
    registry.decode(dto({ v: { type: typeOf(max), validate: `max=${max}` } }), { v: 'a' })
  }
  globalThis.gc()
  return process.memoryUsage().heapUsed
}
/** The bytes that each descriptor leaves, once the caches are full. */
const CACHE_SIZE = 1000
const growth = (count, typeOf) => (-heapAfter(1, CACHE_SIZE, typeOf) + heapAfter(CACHE_SIZE + 1, count, typeOf)) / count
found.keptBytes = {
  plain: growth(2500, () => 'string'),
  typeBox: growth(1000, (maxLength) => Type.String({ maxLength })),
}
console.log(JSON.stringify(found))
