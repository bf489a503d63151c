// An app that asks itself a few things, and what it must answer wherever it runs.

/** CommonJS. Node's own modules make some of its values, as under jest those are of another realm. */
export const smallApp = `
const { readFile } = require('node:fs/promises')
const { FormatRegistry, Type } = require('@sinclair/typebox')
const Fastify = require('fastify')
const { dto, structTags } = require('fastify-struct-tags')

FormatRegistry.Set('sku', (text) => /^[A-Z]{3}$/.test(text))

const User = dto('User', {
  name: { type: 'string', json: 'user_name', validate: 'required' },
  born: { type: 'time.Time', json: 'born,omitempty' },
  password: { type: 'string', openapi: 'writeOnly' },
})
const Login = dto('Login', { user: { type: 'string', validate: 'required' }, tries: { type: 'int', default: '3' } })
const Scan = dto('Scan', { title: { type: 'string' }, file: { type: 'file', validate: 'required' } })
const Held = dto('Held', {
  at: { type: 'time.Time' },
  day: { type: 'time.Time', time_format: '2006-01-02' },
  tags: { type: '[]string' },
  counts: { type: 'map[string]int' },
  bytes: { type: '[]byte' },
})
const Box = dto('Box', {
  mail: { type: Type.String({ format: 'email' }), json: 'mail,omitempty' },
  sku: { type: Type.String({ format: 'sku' }), json: 'sku,omitempty' },
  // The default stays, though the second schema bars the client from the property.
  settings: {
    type: Type.Intersect([
      Type.Object({ size: Type.Optional(Type.Any({ default: { sides: [1, 2] } })) }),
      Type.Object({ size: Type.Optional(Type.Any({ readOnly: true })) }),
    ]),
    json: 'settings,omitempty',
  },
})
const Country = dto('Country', { code: { type: 'string', validate: 'iso3166_1_alpha2' } })
const Failure = dto('Failure', { message: { type: 'string', json: 'reason' } })

async function build(options) {
  const app = Fastify()
  await app.register(structTags, options)
  const echo = (Dto) => [{ schema: { body: Dto, response: { 200: Dto } } }, async ({ body }) => body]
  const gives = (response, handler) => [{ schema: { response } }, handler]

  app.post('/users', ...echo(User))
  app.post('/boxes', ...echo(Box))
  app.post('/countries', ...echo(Country))
  app.post('/sizes', { schema: { body: Box } }, async ({ body }) => ({ isPlain: body.settings.size instanceof Object }))
  app.post('/logins', { schema: { body: Login, consumes: ['application/x-www-form-urlencoded'] } }, async ({ body }) => body)
  app.post('/scans', { schema: { input: dto({ form: { type: Scan, body: 'multipart' } }) } }, async ({ input: { form } }) => [form.title, form.file.name, await form.file.text()])
  const held = { at: new Date(0), day: new Date(0), tags: new Set(['a']), counts: new Map([['a', 1]]), bytes: Buffer.from('hi') }
  app.get('/held', ...gives({ 200: Held }, async () => structuredClone(held)))
  app.get('/thrown', ...gives({ 200: User }, async () => { throw new Error('no luck') }))
  app.get('/thrown-by-node', ...gives({ 200: User }, () => readFile('/no/such/file')))
  app.get('/thrown-to-dto', ...gives({ 200: User, 500: Failure }, () => readFile('/no/such/file')))
  const preParsing = async () => require('node:fs').createReadStream('/no/such/file')
  app.post('/unreadable', { schema: { body: User }, preParsing }, async () => 'read')
  return app
}

module.exports = async function answers(options) {
  const warnings = []
  process.emitWarning = (message) => warnings.push(String(message))
  const app = await build(options)
  const origin = await app.listen({ host: '127.0.0.1', port: 0 })
  async function ask(path, body, type) {
    const response = await fetch(origin + path, { method: body ? 'POST' : 'GET', body, headers: type && { 'content-type': type } })
    return [response.status, await response.json()]
  }
  const post = (path, value) => ask(path, JSON.stringify(value), 'application/json')
  const faults = ([status, { errors }]) => [status, errors?.map(({ path, rule }) => path + ' ' + rule)]
  // An unread body would keep the app from closing.
  const status = (path) => fetch(origin + path).then((response) => response.arrayBuffer().then(() => response.status))
  const upload = new FormData()
  upload.set('title', 'Passport')
  upload.set('file', new Blob(['hello']), 'a.txt')

  try {
    return {
      json: await post('/users', { user_name: 'Ana', born: '2001-02-03T04:05:06+01:00', password: 'secret' }),
      refused: faults(await post('/users', { born: 'soon' })),
      brokenJson: (await ask('/users', '{', 'application/json'))[0],
      form: await ask('/logins', new URLSearchParams({ user: 'Ana María' })),
      upload: await ask('/scans', upload),
      held: await ask('/held'),
      format: await post('/boxes', { mail: 'ana@example.com', sku: 'ABC' }),
      wrongFormat: faults(await post('/boxes', { mail: 'ana' })),
      wrongOwnFormat: faults(await post('/boxes', { sku: 'abc' })),
      typeboxDefault: [await post('/boxes', { settings: {} }), await post('/sizes', { settings: {} })],
      lazyTable: faults(await post('/countries', { code: 'XX' })),
      thrown: await ask('/thrown'),
      thrownByNode: await ask('/thrown-by-node'),
      thrownToDto: await ask('/thrown-to-dto'),
      unreadable: await post('/unreadable', { user_name: 'Ana' }),
      ui: [await status('/docs'), await status('/docs/static/swagger-ui.css')],
      document: app.swagger(),
      warnings,
    }
  } finally {
    await app.close()
  }
}
`

const noFile = "ENOENT: no such file or directory, open '/no/such/file'"
const nodesError = [500, { statusCode: 500, code: 'ENOENT', error: 'Internal Server Error', message: noFile }]

/** All but the document, which is compared with that of plain Node. */
export const expected = {
  json: [200, { user_name: 'Ana', born: '2001-02-03T03:05:06.000Z' }],
  refused: [400, ['/user_name required', '/born type']],
  brokenJson: 400,
  form: [200, { user: 'Ana María', tries: 3 }],
  upload: [200, ['Passport', 'a.txt', 'hello']],
  held: [200, { at: '1970-01-01T00:00:00.000Z', day: '1970-01-01', tags: ['a'], counts: { a: 1 }, bytes: 'aGk=' }],
  format: [200, { mail: 'ana@example.com', sku: 'ABC' }],
  wrongFormat: [400, ['/mail format']],
  wrongOwnFormat: [400, ['/sku format']],
  typeboxDefault: [
    [200, { settings: { size: { sides: [1, 2] } } }],
    [200, { isPlain: true }],
  ],
  lazyTable: [400, ['/code iso3166_1_alpha2']],
  thrown: [500, { statusCode: 500, error: 'Internal Server Error', message: 'no luck' }],
  thrownByNode: nodesError,
  thrownToDto: [500, { reason: noFile }],
  unreadable: nodesError,
  ui: [200, 200],
  warnings: [],
}
