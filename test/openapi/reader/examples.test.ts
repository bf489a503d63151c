// No example in the reader's copy contradicts its schema or the server.
import { isDeepStrictEqual } from 'node:util'
import t from 'tap'
import { buildApp } from '../../../example-server/app.js'
import { dto, slice, union } from '../../../src/index.js'
import { examplesOf, judgeExamples, operationsOf } from '../../properties/example-judge.js'
import { inVersion } from '../../support/document.js'
import { int, json, serve, text } from '../../support/server.js'
import { Times, declareRoutes } from './examples-app.js'

const UI_COPY = '/docs/json?ui=/docs'
const JSON_TYPE = 'application/json'

async function open(options = {}, declare = declareRoutes) {
  const app = await serve(declare, { docs: true, ...options })
  return { app, document: (await app.inject(options.annotate ? '/docs/json' : UI_COPY)).json() }
}

function checkSchemas(t, document, isSplit) {
  const { faults, count } = judgeExamples(document, isSplit)
  t.strictSame(faults, [])
  t.ok(count > 20, `${count} examples`)
}

/** The request that a reader makes from the examples: its parameters by place and name, and its JSON. */
function exampleRequest({ parameters = [], requestBody }) {
  const values = parameters.map((parameter) => [parameter, parameter.example ?? parameter.schema.example])
  const { example, examples = {} } = requestBody?.content[JSON_TYPE] ?? {}
  return { values: new Map(values), body: example ?? Object.values(examples)[0]?.value }
}

function send(app, { method, path }, { values, body }, extra = {}) {
  const [query, headers, cookies] = [new URLSearchParams(), { 'x-demo-role': 'admin' }, {}]
  let url = path
  for (const [{ name, in: place, style }, value] of values) {
    if (value === undefined) continue
    if (place === 'path') url = url.replace(`{${name}}`, encodeURIComponent(value))
    else if (place !== 'query') (place === 'header' ? headers : cookies)[name] = String(value)
    else if (typeof value === 'object' && style === 'deepObject') {
      for (const [key, inner] of Object.entries(value)) query.append(`${name}[${key}]`, inner)
    } else {
      for (const each of style === 'pipeDelimited' ? [[value].flat().join('|')] : [value].flat()) {
        query.append(name, each)
      }
    }
  }
  const sent = { ...(body !== undefined && json(JSON.stringify(body))), ...extra }
  return app.inject({ method, url: `${url}?${query}`, cookies, ...sent, headers: { ...headers, ...sent.headers } })
}

async function checkRequests(t, app, document) {
  for (const operation of operationsOf(document)) {
    if (operation.requestBody && !operation.requestBody.content[JSON_TYPE]) continue
    const { statusCode, body } = await send(app, operation, exampleRequest(operation))
    t.ok(statusCode < 300, `${operation.label} takes its example`, { body })
  }
}

/** The good request, with one thing wrong. */
function* spoilt({ values, body }) {
  for (const wrong of [undefined, true, -1, 'x', '-1', 'x'.repeat(99), ['a', 'b']]) {
    yield { values, body: body === undefined ? undefined : wrong }
    for (const key of Object.keys(body ?? {})) yield { values, body: { ...body, [key]: wrong } }
    for (const parameter of values.keys()) yield { values: new Map(values).set(parameter, wrong), body }
  }
}

const mediaOf = (response) => response.headers['content-type']?.split(';')[0]
const shows = ({ content } = {}, response) =>
  response.body !== '' && isDeepStrictEqual(content?.[mediaOf(response)]?.example, response.json())

/** A good multipart body, for an operation that has parameters to spoil. */
function filesFor({ parameters, requestBody }, { components }) {
  const schema = parameters && requestBody?.content['multipart/form-data']?.schema
  if (!schema) return {}
  const payload = new FormData()
  for (const name of (components.schemas[schema.$ref?.split('/').pop()] ?? schema).required) {
    payload.append(name, new File(['text'], 'a.txt', { type: 'text/plain' }))
  }
  return { payload }
}

async function checkRefusals(t, app, document, status = 400) {
  for (const operation of operationsOf(document).filter(({ responses }) => responses[status])) {
    const documented = operation.responses[status]
    let isSent = false
    for (const request of spoilt(exampleRequest(operation))) {
      const response = await send(app, operation, request, filesFor(operation, document))
      if ((isSent = response.statusCode === status && shows(documented, response))) break
    }
    t.ok(isSent, `${operation.label} sends its ${status}`, { shown: JSON.stringify(documented.content) })
  }
}

async function checkBodyErrors(t, app, document) {
  for (const operation of operationsOf(document)) {
    const [mediaType] = Object.keys(operation.requestBody?.content ?? {})
    const { responses, label } = operation
    if (!mediaType) {
      t.notOk(responses[413] ?? responses[415], `${label} has no body to refuse`)
      continue
    }
    const post = (type, payload) =>
      send(app, operation, exampleRequest(operation), { headers: { 'content-type': type }, payload })
    const large = await post(`${mediaType.replace('*/*', 'image/png')}; boundary=b`, Buffer.alloc(2 ** 24, ' '))
    const foreign = await post('application/x-unheard-of', 'x')
    t.ok(large.statusCode === 413 && shows(responses[413], large), `${label} 413`, { body: large.body })
    if (foreign.statusCode === 415) t.ok(shows(responses[415], foreign), `${label} 415`, { body: foreign.body })
    else t.notOk(responses[415], `${label} takes any type`)
  }
}

function checkVariants(t, { components: { schemas } }) {
  const unions = Object.values(schemas).filter(({ discriminator }) => discriminator?.mapping)
  t.ok(unions.length > 0)
  for (const { propertyName, mapping } of unions.map(({ discriminator }) => discriminator)) {
    for (const [name, pointer] of Object.entries(mapping)) {
      const keys = examplesOf(schemas[pointer.split('/').pop()]).map((example) => example[propertyName])
      t.strictSame([...new Set(keys)], [name], `${pointer} has an example with its key`)
    }
  }
}

for (const components of ['shared', 'split']) {
  for (const [copy, options] of Object.entries({
    "the UI's copy": {},
    'an annotated document': { annotate: true },
    'an annotated 3.0 document': { annotate: true, ...inVersion('3.0.3') },
  })) {
    t.test(`the examples of ${copy} are true, with ${components} components`, async (t) => {
      const { app, document } = await open({ components, ...options })
      checkSchemas(t, document, components === 'split')
      checkVariants(t, document)
      await checkRequests(t, app, document)
      await checkRefusals(t, app, document)
    })
  }
}

const Faults = dto('Faults', { at: text({ validate: 'required' }), faults: { type: '[]string', json: 'bad_fields' } })
const body = (errors, { method }) => ({ at: method, faults: errors.map(({ path, message }) => `${path} ${message}`) })
const message = ({ rule }, { field }) => `${field?.name ?? 'the body'} breaks ${rule}`

for (const [format, options] of Object.entries({
  "Fastify's format": {},
  'problem details': { problemDetails: true },
  'problem details for all errors': { problemDetails: 'all', components: 'split' },
  "the app's own format": { refusal: { status: 422, type: Faults, body } },
  "the app's own words": { message, refusal: { status: 422 } },
})) {
  t.test(`an operation sends the errors that it shows, in ${format}`, async (t) => {
    const { app, document } = await open({ annotate: true, ...options })
    await checkRefusals(t, app, document, options.refusal?.status)
    await checkBodyErrors(t, app, document)
  })
}

t.test('the examples of the example server are true', async (t) => {
  const app = await buildApp()
  const document = (await app.inject(UI_COPY)).json()
  checkSchemas(t, document, false)
  checkVariants(t, document)
  await checkRequests(t, app, document)
  await checkRefusals(t, app, document)
  await checkBodyErrors(t, app, document)
})

t.test('the server takes the example of each variant', async (t) => {
  const { app, document } = await open({ annotate: true, components: 'split' })
  const { schemas } = document.components
  for (const { $ref } of schemas.MethodInput.oneOf) {
    const [example] = schemas[$ref.split('/').pop()].examples
    const { statusCode, body } = await app.inject({ method: 'POST', url: '/methods', ...json(example) })
    t.equal(statusCode, 204, $ref, { body })
  }
})

t.test('a time layout is worded with a value that its field takes', async (t) => {
  const { app, document } = await open({ annotate: true })
  for (const name of Object.keys(Times.fields)) {
    const { description, type } = document.components.schemas.Times.properties[name]
    const [, value] = /(?:date|time) such as (.*?)\.(?: |$)/.exec(description) ?? []
    const response = await app.inject({
      method: 'POST',
      url: '/times',
      ...json({ [name]: type === 'array' ? [value] : value }),
    })
    t.ok(value && response.statusCode === 204, description, { body: response.body })
  }
})

t.test('examples stay small where required DTOs multiply', async (t) => {
  const required = (type, rules = '') => ({ type, validate: `required${rules}` })
  const levels = {
    fields: (inner) => ({ a: required(inner), b: required(inner), c: required(inner) }),
    lists: (inner) => ({ a: required(slice(inner), ',min=50') }),
    unions: (inner, depth) => {
      const variant = (name) => dto(`${name}${depth}`, { kind: text(), a: required(inner), b: required(inner) })
      return { a: required(union(`Union${depth}`, 'kind', { x: variant('X'), y: variant('Y') })) }
    },
  }
  for (const [name, fieldsAround] of Object.entries(levels)) {
    let type = dto('Leaf', { count: int({ validate: 'required' }) })
    for (let depth = 0; depth < 40; depth++) type = dto(`Level${depth}`, fieldsAround(type, depth))
    const declare = (app) => app.post('/', { schema: { body: type, response: { 200: type } } }, async () => ({}))
    const { document } = await open({ annotate: true, components: 'split' }, declare)
    const sizes = []
    JSON.stringify(document, (key, value) => {
      if (key === 'example' || key === 'examples') sizes.push(JSON.stringify(value).length)
      return value
    })
    t.ok(Math.max(...sizes) <= 11_000, `${name}: the largest has ${Math.max(...sizes)} characters`)
    t.strictSame(judgeExamples(document, true).faults, [])
  }
})
