import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { folderOf, fromPaths, run } from './command.js'
import { addresses, ported, served } from './routes.js'

const SHOP = `
type Envelope struct { Code int ´json:"code"´; Data any ´json:"data"´ }
type Order struct { Sku string ´json:"sku" binding:"required"´ }

// @title Shop
// @version 2.0
// @description Sells \\
// @description things.
// @host shop.example
// @schemes https
// @BasePath /v1/
// @tag.name orders
// @tag.description What was bought
// @securityDefinitions.apikey Key
// @in header
// @name X-Key
// @description From your account
// @securityDefinitions.oauth2.accessCode OAuth
// @tokenUrl https://shop.example/token
// @authorizationUrl https://shop.example/ask
// @scope.write May write
func main() {}

// @Summary List a shop's orders
// @Tags orders, lists
// @Security Key && OAuth[write]
// @Security Key
// @x-cost {"credits": 2}
// @Param shop_id path int true "The shop"
// @Param size query int false "Rows" minimum(1) maximum(50) default(20)
// @Success 200 {object} Envelope{data=[]Order}
// @Failure 404,409 {object} Envelope "No luck"
// @Router /shops/{shop_id}/orders [get]
func ListOrders() {}
`

t.test('a route reads as one would write it', async (t) => {
  const { code, notes, summary } = await ported(t, SHOP)
  t.same(notes, [])
  t.match(summary, 'Wrote 1 route, 3 structs')
  t.match(code, /^\/\/ .*is checked here, though Go only documented it/m)
  t.equal(
    code.slice(code.indexOf('export const routes')),
    `export const routes = {
  listOrders: {
    method: 'GET',
    url: '/v1/shops/:shop_id/orders',
    schema: {
      summary: "List a shop's orders",
      tags: ['orders', 'lists'],
      security: [{ Key: [], OAuth: ['write'] }, { Key: [] }],
      'x-cost': { credits: 2 },
      params: dto({ shopId: { type: 'int', schema: 'shop_id,required', doc: 'The shop' } }),
      querystring: dto({ size: { type: 'int', validate: 'min=1,max=50', default: '20', doc: 'Rows' } }),
      response: {
        200: EnvelopeOfOrderList,
        404: { ...Envelope, description: 'No luck' },
        409: { ...Envelope, description: 'No luck' },
      },
    },
  },
} as const
`,
  )
})

t.test('the guide shows what the command writes', async (t) => {
  const guide = readFileSync(join(__dirname, '../../docs/from-go-routes.md'), 'utf8')
  const [source, shown] = ['go', 'ts'].map((kind) => guide.split(`\`\`\`${kind}\n`)[1].split('```')[0])
  t.equal((await run(['from-go', '--routes'], source)).stdout, shown)
})

t.test('the general API info becomes the document', async (t) => {
  const { document, app } = await served(t, await ported(t, SHOP), () => ({ data: [{ sku: 'a', pin: 1 }] }))
  t.same(document.info, { title: 'Shop', version: '2.0', description: 'Sells things.' })
  t.same(
    [document.servers, document.tags],
    [[{ url: 'https://shop.example' }], [{ name: 'orders', description: 'What was bought' }]],
  )
  const urls = { tokenUrl: 'https://shop.example/token', authorizationUrl: 'https://shop.example/ask' }
  t.same(document.components.securitySchemes, {
    Key: { type: 'apiKey', in: 'header', name: 'X-Key', description: 'From your account' },
    OAuth: { type: 'oauth2', flows: { authorizationCode: { ...urls, scopes: { write: 'May write' } } } },
  })
  t.same((await app.inject('/v1/shops/1/orders')).json(), { code: 0, data: [{ sku: 'a' }] })
})

t.test('parameters are checked as they are published', async (t) => {
  const port = await ported(
    t,
    `
    type Size string
    const ( Small Size = "s"; Large Size = "l" )

    // @Param q query string true "Words" minlength(2) maxLength(4)
    // @Param sort query string false "Order" Enums(new, best first) default(new)
    // @Param ids query []int false "Ids" enums(1,2)
    // @Param tags query []string false "Tags" collectionFormat(multi)
    // @Param at query []string false "Places" collectionFormat(pipes)
    // @Param size query Size false "Size"
    // @Param ratio query number false "Ratio" example(0.5) extensions(x-unit=share)
    // @Param X-Trace-ID header boolean required "Trace" default(true)
    // @Router /find/{area} [get]
    func Find() {}`,
  )
  t.same(port.notes, ['a.go:13: GET /find/{area}: no @Param describes area in the path, so it is a string'])
  const { app, seen, refusals, document } = await served(t, port)
  const headers = { 'x-trace-id': 'true' }
  await app.inject({ url: '/find/north?q=ab&ids=1,2&tags=a,b&tags=c&at=x|y&size=s', headers })
  t.same(seen.query, { q: 'ab', sort: 'new', ids: [1, 2], tags: ['a,b', 'c'], at: ['x', 'y'], size: 's' })
  t.match(seen, { params: { area: 'north' }, headers: { xTraceId: true } })
  t.same(await refusals('/find/a?q=a&sort=old&ids=3&size=m'), [
    ...['/q min', '/sort oneof', '/ids/0 oneof', '/size oneof'],
    '/X-Trace-ID required',
  ])
  t.match(JSON.stringify(document.paths['/find/{area}'].get.parameters), /"x-unit":"share"/)
})

t.test('a struct gives its fields as parameters, under the names that swag publishes', async (t) => {
  const port = await ported(
    t,
    `
    type Paging struct { Page int ´form:"page" binding:"min=1"´ }
    type Filter struct { Name string ´json:"name"´; Max int ´form:"max" maximum:"9"´; Inner Paging ´json:"inner"´ }
    type Ref struct { ID Small ´uri:"id"´; Note string ´json:"note"´ }; type Small int; const Seven Small = 7

    // @Param paging query Paging true "Paging"
    // @Router /a [get]
    func A() {}

    // @Param filter query Filter true "Filter"
    // @Param extra query int false "Extra" minimum(1)
    // @Param ref path Ref true "Ref"
    // @Router /b/{id} [get]
    func B() {}`,
  )
  t.equal(port.routes.a.schema.querystring, port.types.Paging)
  t.match(port.notes.join('\n'), /a.go:10: GET \/b\/\{id\}: swag publishes only plain values.*: Inner/)
  t.match(port.notes.join('\n'), /names that swag publishes.*: name for Name/)
  const { app, seen, refusals } = await served(t, port)
  await app.inject('/b/7?name=x')
  t.same([seen.query, seen.params], [{ name: 'x', max: 0 }, { id: 7 }])
  t.same(await refusals('/b/8?max=10&extra=0'), ['/id oneof', '/max max', '/extra min'])
})

t.test('bodies: forms, uploads, bytes, XML, lists and optional ones', async (t) => {
  const port = await ported(
    t,
    `
    type Note struct { Text string ´json:"text" xml:"text"´ }
    type Scan struct { File *multipart.FileHeader ´form:"file"´; Pages int ´form:"pages"´ }
    // @Accept json
    // @Param photos formData []file true "Photos"
    // @Param alt_text formData string false "Text"
    // @Router /photos [post]
    func Photos() {}
    // @Param scan formData Scan true "Scan"
    // @Router /scans [post]
    func Scans() {}
    // @Accept x-www-form-urlencoded
    // @Param age formData int true "Age"
    // @Router /form [post]
    func Form() {}
    // @Accept png
    // @Param image body string true "Image"
    // @Router /image [put]
    func Image() {}
    // @Accept json,xml,application/yaml
    // @Param note body Note false "Note"
    // @Router /note [post]
    func Save() {}
    // @Param ids body []int true "Ids"
    // @Router /ids [delete]
    func Drop() {}`,
  )
  t.same(port.notes, ['a.go:21: POST /note: nothing here reads its body as application/yaml, so that type is left out'])
  const { app, seen, refusals, document } = await served(t, port)
  const texts = ['/scans', '/image', '/note', '/ids'].map(
    (url) => Object.values<{ requestBody }>(document.paths[url])[0].requestBody.description,
  )
  t.same(texts, ['Scan', 'Image', 'Note', 'Ids'], "a body keeps its @Param's text")
  const form = (...entries) => {
    const payload = new FormData()
    for (const [name, value] of entries) payload.append(name, value)
    return { method: 'POST' as const, payload }
  }
  const sent = (type, payload) => ({ method: 'POST' as const, payload, headers: { 'content-type': type } })
  await app.inject({ url: '/photos', ...form(['photos', new File(['x'], 'a.png')], ['alt_text', 'A']) })
  t.match(seen.body, { photos: [{ name: 'a.png' }], altText: 'A' })
  t.same(await refusals({ url: '/photos', ...form(['alt_text', 'A']) }), ['/photos required'])
  await app.inject({ url: '/scans', ...form(['file', new File(['x'], 'a.pdf')], ['pages', '2']) })
  t.match(seen.body, { file: { name: 'a.pdf' }, pages: 2 })
  await app.inject({ url: '/form', ...sent('application/x-www-form-urlencoded', 'age=3') })
  t.same(seen.body, { age: 3 })
  await app.inject({ url: '/image', ...sent('image/png', 'PNG'), method: 'PUT' })
  t.same(seen.input, { body: Buffer.from('PNG') })
  await app.inject({ url: '/note', ...sent('text/xml', '<n><text>Hi</text></n>') })
  t.same(seen.body, { text: 'Hi' })
  t.equal((await app.inject({ url: '/note', method: 'POST' })).statusCode, 200)
  t.same(await refusals({ url: '/ids', method: 'DELETE', payload: ['x'] }), ['/0 type'])
})

t.test('a struct that is also bound from the path gives only its other fields as the body', async (t) => {
  const port = await ported(
    t,
    `
    type Rename struct { ID int ´uri:"id" binding:"required"´; Name string ´json:"name" binding:"required"´ }
    // @Param id path int true "Id"
    // @Param rename body Rename true "Rename"
    // @Router /a/{id} [put]
    func A() {}`,
  )
  t.same(port.notes, [])
  const { app, seen } = await served(t, port)
  await app.inject({ method: 'PUT', url: '/a/7', payload: { name: 'x' } })
  t.same([seen.params, seen.body], [{ id: 7 }, { name: 'x' }])
})

t.test('responses: statuses, headers, scalars, files and events', async (t) => {
  const port = await ported(
    t,
    `
    type Plain struct { Name string }
    // @Header all {string} X-Id "The request"
    // @Success 200 {array} Plain
    // @Success 201 {object} Plain
    // @Header 200,201 {integer} X-Total "How many"
    // @Success 302 "Moved on"
    // @Failure default {object} map[string]string
    // @Router /a [get]
    func A() {}
    // @Produce png
    // @Success 200 {file} binary
    // @Success 204
    // @Failure 400 {string} string "Bad"
    // @Failure 401
    // @Failure 403 "Not yours"
    // @Failure 404 {object} Plain
    // @Param n query int false "N"
    // @Router /b [get]
    func B() {}
    // @Produce event-stream
    // @Success 200 {object} Plain
    // @Router /c [get]
    func C() {}`,
  )
  t.same(port.notes, [])
  const answers = {
    '/a': { xTotal: 1, body: [{ name: 'a' }] },
    '/b': { body: Buffer.from('PNG') },
    '/c': [{ name: 'a' }],
  }
  const { app, document, refusals } = await served(t, port, (reply) => answers[reply.request.url])
  const [a, b, c] = [await app.inject('/a'), await app.inject('/b'), await app.inject('/c')]
  t.same([a.json(), a.headers['x-total']], [[{ Name: 'a' }], '1'])
  t.same([b.body, b.headers['content-type']], ['PNG', 'image/png'])
  t.match(c.body, 'data: {"Name":"a"}')
  t.same(await refusals('/b?n=x'), ['/n type'], 'a 400 that is a string does not swallow the refusal')
  const summary = (path) =>
    Object.entries<never>(document.paths[path].get.responses).map(([status, { description, content, headers }]) =>
      [status, description, ...Object.keys(content ?? {}), ...Object.keys(headers ?? {})].join(),
    )
  t.same(summary('/a'), [
    '200,OK,application/json,X-Id,X-Total',
    '201,Created,application/json,X-Id,X-Total',
    '302,Moved on,X-Id',
    'default,Default Response,application/json,X-Id',
  ])
  t.match(summary('/b'), [
    '200,OK,image/png',
    /^204,No Content$/,
    /^400,Bad,/,
    '401,Unauthorized,application/json',
    '403,Not yours,application/json',
    '404,Not Found,application/json',
  ])
})

t.test('a type is found through an alias, without an import, in its function and with arguments', async (t) => {
  const port = await ported(t, {
    'model/m.go': `package model
      import "encoding/json"
      type User struct { Name string ´json:"name"´ }
      type Page[T any, M any] struct { Items []T ´json:"items"´; Meta M ´json:"meta"´; More any ´json:"more,omitempty"´ }`,
    'far/f.go': `package far\ntype Tag struct { Word string ´json:"word"´ }\ntype Long struct {\n N int\n} // @name Short`,
    'another/far/f.go': 'package far\ntype Tag struct { Other int }',
    'api/a.go': `package api
      import ( m "example.com/shop/model"; _ "example.com/shop/far" )
      // @Param body body api.List.request true "Body"
      // @Success 200 {object} m.Page[m.User, []far.Tag]{more=object{next=Short}}
      // @Router /users [post]
      func List() {
        type request struct { Limit int }
      }`,
  })
  t.same(port.notes, [])
  const answer = { items: [{ name: 'a', pin: 1 }], meta: [{ word: 'w', pin: 1 }], more: { next: { n: 1, pin: 1 } } }
  const { app, seen } = await served(t, port, () => answer)
  const response = await app.inject({ method: 'POST', url: '/users', payload: { limit: 2 } })
  t.same(
    [seen.body, response.json()],
    [{ limit: 2 }, { items: [{ name: 'a' }], meta: [{ word: 'w' }], more: { next: { N: 1 } } }],
  )
})

t.test('paths and keys', async (t) => {
  const port = await ported(
    t,
    `
    // @Param id path int true "Id"
    // @Router /users/{id} [get]
    // @Router /users/{id} [head]
    // @DeprecatedRouter /me [get]
    func (u *Users) Get() {}
    // @Router /teams/:id [get]
    func (t Teams) Get() {}
    // @ID Read_file
    // @Router /files/{path...} [get]
    func File() {}
    // @Router /jobs/{job-id}:cancel [post]
    var cancel = File
    // @Router /years/{year:[0-9]{4}}.json [get]
    func Year() {}`,
  )
  t.same(addresses(port.routes), [
    ...['usersGet GET /users/:id', 'usersGet2 HEAD /users/:id', 'usersGet3 GET /me', 'teamsGet GET /teams/:id'],
    ...['readFile GET /files/*', 'cancel POST /jobs/:jobId(.+)::cancel', 'year GET /years/:year([0-9]{4}).json'],
  ])
  t.same([port.routes.usersGet.schema.deprecated, port.routes.usersGet3.schema.deprecated], [undefined, true])
  const { app, seen, document } = await served(t, port)
  t.same(Object.keys(document.paths['/users/{id}']), ['get', 'head'])
  await app.inject('/files/a/b')
  t.match(seen.params, { path: 'a/b' })
  await app.inject({ method: 'POST', url: '/jobs/7:cancel' })
  t.match(seen.params, { jobId: '7' })
})

t.test('what cannot be carried over gets a note with its place, and the rest is written', async (t) => {
  const port = await ported(
    t,
    `
    // @Param broken
    // @Param n query int false "N" minimum(x) colour(red)
    // @Param gone path int true "Gone"
    // @Param body body string true "Body"
    // @Success fine
    // @Success 200 {object} Missing
    // @Failure 400 {object} Open{data=
    // @Security Nowhere
    // @Sumary Slip
    // @Router /a/{id} [get]
    func A() {}
    // @Router /a/{other} [get]
    func Twin() {}
    // @Router /b
    func B() {}
    // @Success 200
    func C() {}
    // @Router /d [get]
    // func D() {}

    func mount(r *gin.Engine) {
      r.GET("/a/:id", A)
      r.GET("/health", health)
      r.Group("/x").POST("", add)
      // r.GET("/old", old)
      client.Get("/remote", nil)
    }`,
    '--accept',
    'all',
  )
  t.same(addresses(port.routes), ['a GET /a/:id'])
  const expected = [
    /:2: .*@Param broken does not parse/,
    /:3: .*no attribute colour/,
    /:3: .*min=x is left out/,
    /:4: .*no parameter gone/,
    /:5: .*no body with GET/,
    /:6: .*@Success fine does not parse/,
    /:7: .*Missing is not known/,
    /:8: .*Open\{data= does not parse/,
    /:10: .*@Sumary/,
    /:11: .*Nowhere is not defined/,
    /:11: .*no @Param describes id/,
    /:13: .*A has this address already/,
    /:15: B: @Router \/b does not parse/,
    /:17: C: it has no @Router/,
    /:19: .*commented out/,
    /:24: routes that exist only as calls.*the first of 2/,
  ]
  t.match(port.notes, expected)
  t.equal(port.notes.length, expected.length)
  await served(t, port)
})

t.test('text stays text', async (t) => {
  const text = `'"\${process.exit()} */ \\n \\ \u2028 ${'a word, {and} more '.repeat(12)}`.trim()
  const { routes } = await ported(
    t,
    `
    // @Summary ${text}
    // @Description one
    // @Description ${text}
    // @Tags ${'tag,'.repeat(30)}
    // @x-data {"__proto__": {"a": 1}}
    // @Param q query string false "${'many words, '.repeat(20)}end" default(it's)
    // @Router /a [get]
    func A() {}`,
  )
  const { summary, description, querystring, tags, 'x-data': data } = routes.a.schema
  t.same([summary, description, tags.length, Object.keys(data)], [text, `one\n${text}`, 30, ['__proto__']])
  t.match(querystring.fields.q, { doc: `${'many words, '.repeat(20)}end`, default: "it's" })
})

t.test('--only, --check and JavaScript', async (t) => {
  const more = `type Unused struct { N int ´json:"n"´ }\ntype routes struct { N int ´json:"n"´ }\n// @Router /ping [get]\nfunc Ping() {}`
  const { root, types } = await ported(t, `${SHOP}\n${more}`, '--only', 'routes')
  t.ok(types.ShopRoutes, 'a type gives way to the export of its name')
  const exported = async (...args) => {
    const { routes, openapi: _, ...rest } = (await fromPaths(root, '--routes', ...args)).types
    return [...Object.keys(rest), ...Object.keys(routes)]
  }
  t.same(await exported('--only', 'ping,Order'), ['Order', 'ping'])
  t.same(await exported('--only', 'Unused'), [
    'Envelope',
    'EnvelopeOfOrderList',
    'Order',
    'Unused',
    'listOrders',
    'ping',
  ])
  t.match((await run(['from-go', root, '--routes', '--only', 'pign'])).stderr, /did you mean "ping"/)

  const out = join(root, 'api.mjs')
  const statusOf = async (...args) => (await run(['from-go', root, '--out', out, ...args])).status
  t.same([await statusOf('--routes'), await statusOf('--routes', '--check'), await statusOf('--check')], [0, 0, 1])
  t.notMatch(readFileSync(out, 'utf8'), /\bas (?:const|NonNullable)|type StructTagsOptions/)
})

t.test('the prefix is found outside the paths that are given, or in code', async (t) => {
  const route = 'package api\n// @Router /a [get]\nfunc A() {}'
  const main = (code) => `package main\n// @title T\n// @BasePath /v1\nfunc main() {\n${code}\n}`
  const { root } = await ported(t, { 'api/a.go': route, 'cmd/main.go': main('') })
  t.equal((await fromPaths(join(root, 'api'), '--routes')).types.routes.a.url, '/v1/a')
  const set = await ported(t, { 'api/a.go': route, 'main.go': main('docs.SwaggerInfo.BasePath = "/v2"') })
  t.equal(set.routes.a.url, '/v2/a')
  const unknown = await ported(t, { 'api/a.go': route, 'main.go': main('docs.SwaggerInfo.BasePath = cfg.Prefix') })
  t.match(unknown.notes.join('\n'), /main.go:5: the prefix is set as the program runs/)
})

t.test('of several files with the general API info, the one that swag is pointed at counts', async (t) => {
  const files = {
    'api/server.go': 'package api\n// @title Real\n// @version 1\nfunc Serve() {}',
    'api/v1/a.go': `package v1
      // @title Stray
      // @version 1
      // @BasePath /v1
      func Router() {}

      // @Router /v1/a [get]
      func A() {}`,
  }
  for (const [script, text] of [
    ['Makefile', 'docs:\n\t$(SWAG) init -o docs \\\n\t\t-g $(ROOT)/api/server.go'],
    ['Taskfile.yml', 'cmds:\n  - cd api && swag init --generalInfo=./server.go'],
    ['docs.sh', 'go run github.com/swaggo/swag/cmd/swag@v1.16.2 init -g api/v1/a.go -g "api/server.go"'],
    ['cmd/docs.go', 'package cmd\n//go:generate swag init -g ../api/server.go'],
  ]) {
    const { routes, types, notes } = await ported(t, { ...files, [script]: text })
    t.same([routes.a.url, types.openapi.info.title, notes], ['/v1/a', 'Real', []], script)
  }
  const root = folderOf(t, { 'go.mod': 'module shop', ...files, Makefile: 'docs:\n\tswag init -g api/myserver.go' })
  const stderr = /several files describe the API: .*server.go, .*a.go. Name the one that swag reads in --general/
  t.match(await run(['from-go', root, '--routes']), { status: 2, stdout: /^$/, stderr })
  const { types } = await fromPaths(root, '--routes', '--general', join(root, 'api/server.go'))
  t.same([types.routes.a.url, types.openapi.info.title], ['/v1/a', 'Real'])
  const usual = await ported(t, {
    'api/server.go': files['api/server.go'],
    'main.go': 'package main\n// @title T\n// @BasePath /v1\nfunc main() {}\n\n// @Router /a [get]\nfunc A() {}',
  })
  t.same([usual.routes.a.url, usual.notes], ['/v1/a', []], 'main.go, which swag takes by default, is no guess')
})

t.test('a parameter of the path that no @Param describes gets a note', async (t) => {
  const { notes } = await ported(
    t,
    `
    // @Param id path int true "The id"
    // @Router /a/{id}/{tag} [get]
    func A() {}

    // @Router /b/{key} [get]
    func B() {}`,
  )
  t.match(notes, { 0: /no @Param describes tag in the path, so it is a string \(2 times: also GET \/b/, length: 1 })
})

t.test('a stray @Param does not hide the scheme beside it', async (t) => {
  const { types, notes } = await ported(
    t,
    `
    // @securityDefinitions.apikey Key
    // @in header
    // @name Authorization
    // @Param Authorization header string true "Token"

    // @Security Key
    // @Router /a [get]
    func A() {}`,
  )
  t.same(types.openapi.components.securitySchemes, { Key: { type: 'apiKey', in: 'header', name: 'Authorization' } })
  t.match(notes, { 0: /:5: @Param means nothing/, length: 1 })
})

t.test('a part that would stop start-up is left out with a note, and the rest is served', async (t) => {
  const port = await ported(
    t,
    `
type Page[T any] struct { Items []T ´json:"items"´ }
type Box struct { Data any ´json:"data"´ }
// @Param body body Box true "A GET has none"
// @Router /a [get]
func A() {}
// @Param id path []Box true "Objects in a path"
// @Param size query int true "Still checked"
// @Success 200 {array} Page[Box{data=int}]
// @Router /b/{id} [post]
func B() {}
// @Router /c/*rest/more [get]
func C() {}
// @Param Authorization header string true "The token"
// @Security Key
// @Router /d [get]
func D() {}
// @title Shop
// @securityDefinitions.apikey Key
// @in header
// @name Authorization
func main() {}`,
    '--accept',
    'all',
  )
  t.same(addresses(port.routes), ['a GET /a', 'b POST /b/:id', 'd GET /d'])
  t.match(port.notes, [
    'a.go:4: GET /a: Fastify reads no body with GET',
    'a.go:9: POST /b/{id}: the fields in braces inside a type argument',
    'a.go:10: POST /b/{id}: its params is left out, and not checked',
    'a.go:12: GET /c/*rest/more (C): Fastify takes a wildcard only at the end',
  ])
  const { refusals } = await served(t, port)
  t.same(await refusals({ method: 'POST', url: '/b/1' }), ['/size required'])
})
