import t from 'tap'
import { defineTag, dto, getTagMetadata } from '../../src/index.js'
import { documentOf } from '../support/document.js'
import { int, json, route, text } from '../support/server.js'

const TIME = '2024-02-29T15:04:05.000Z'
const body = { name: ' Ana ', at: TIME, n: 1 }

/** Text that the built-in tag would act on. The other fields get text that `mod` and `time_format` would refuse. */
const TAGS = {
  doc: { name: 'internal' },
  mod: { name: 'trim' },
  time_format: { at: '2006-01-02' },
}

function subject(tag = undefined) {
  const tags = (field) => (tag ? { [tag]: TAGS[tag][field] ?? 'mine' } : {})
  return dto('Subject', {
    _: tags('_'),
    name: text({ openapi: 'description=Said', ...tags('name') }),
    at: { type: 'time.Time', ...tags('at') },
    n: int(tags('n')),
  })
}

async function behaviour(Subject, options = {}) {
  const send = await route({ body: Subject, response: { 200: Subject } }, { answer: (seen) => seen, options })
  const response = await send(json(body))
  return { seen: response.seen, sent: response.json(), document: await documentOf(send.app) }
}

for (const tag of Object.keys(TAGS)) {
  const parse = (_field, _index, value) => value.toUpperCase()

  t.test(`a program's own ${tag} tag changes neither requests, responses nor the document`, async (t) => {
    const tagged = await behaviour(subject(tag), { tagParsers: [defineTag(tag, { parse })] })
    t.strictSame(tagged, await behaviour(subject()))
    t.strictSame(tagged.sent, body)
  })

  t.test(`the built-in ${tag} tag cannot be ignored`, (t) =>
    t.rejects(behaviour(subject(), { ignoreTags: [tag] }), { message: /which is built in/ }),
  )

  t.test(`a program's own ${tag} tag keeps its metadata, its edits and its check`, async (t) => {
    const own = defineTag(tag, {
      parse,
      schema: (meta, schema) => void (schema['x-own'] = meta),
      check: (_meta, value) => (value === 0 ? 'is zero' : undefined),
    })
    const Subject = subject(tag)
    const send = await route({ body: Subject }, { options: { tagParsers: [own] } })
    t.equal(getTagMetadata(send.app.structTags.metadata(Subject).fields[2], own), 'MINE')
    t.equal((await documentOf(send.app)).components.schemas.Subject.properties.n['x-own'], 'MINE')
    t.strictSame((await send(json({ ...body, n: 0 }))).faults, [`/n ${tag}`])
  })
}
