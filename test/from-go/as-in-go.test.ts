// The answers that are said to be Go's were taken from echo 4.2.1 and gin 1.8.1.
import t from 'tap'
import { createRegistry, defineTag, getTagMetadata } from '../../src/index.js'
import { fieldsIn, fromModule, pasted } from './command.js'
import { addresses, ported, served } from './routes.js'

const [GIN, ECHO, FIBER, HUMA] = ['gin-gonic/gin', 'labstack/echo/v4', 'gofiber/fiber/v2', 'danielgtaylor/huma/v2']
const file = (libraries, source) => ({
  'a.go': `package shop\n${libraries.map((path) => `import "github.com/${path}"\n`).join('')}${source}`,
})
const post = (url, payload) => ({ method: 'POST' as const, url, payload })

t.test('each route reads a struct, and those inside it, as its own framework does', async (t) => {
  const port = await ported(
    t,
    file(
      [GIN, ECHO, HUMA, 'go-playground/validator/v10'],
      `type Size string
      type Line struct { Sku string ´json:"sku" minLength:"3"´; Size Size ´json:"size,omitempty"´ }
      type Order struct { Note string ´json:"note" binding:"max=2"´; Lines []Line ´json:"lines"´ }
      type Input struct { Body Order }
      // @Param in body Order true "order"
      // @Router /echo [post]
      func byEcho(c echo.Context) error { return nil }
      // @Param in body Order true "order"
      // @Router /gin [post]
      func byGin(c *gin.Context) {}
      func byHuma(ctx context.Context, in *Input) (*struct{}, error) { return nil, nil }
      func mount(api huma.API) { huma.Post(api, "/huma", byHuma) }`,
    ),
  )
  const { refusals } = await served(t, port)
  const order = { note: 'long', lines: [{ sku: 'a' }] }
  t.equal(await refusals(post('/echo', { ...order, extra: 1 })), undefined)
  t.equal(await refusals(post('/echo', {})), undefined)
  t.strictSame(await refusals(post('/gin', order)), ['/note max'])
  t.strictSame(await refusals(post('/huma', order)), ['/lines/0/sku min'])
  t.strictSame(await refusals(post('/huma', { lines: [] })), ['/note required'])
  t.strictSame(
    Object.keys(port.types).filter((name) => /^(?:Order|Size)/.test(name)),
    ['OrderEcho', 'OrderGin', 'OrderHuma', 'Size'],
  )
})

t.test("a struct from a huma package is read by an echo route as echo's", async (t) => {
  const port = await ported(t, {
    'model/a.go': `package model\nimport "github.com/${HUMA}"\ntype Tag struct { Name string ´json:"name"´ }`,
    ...file(
      [ECHO],
      'import "example.com/shop/model"\n// @Param in body model.Tag true "tag"\n// @Router /tags [post]\nfunc add() {}',
    ),
  })
  t.equal(await (await served(t, port)).refusals(post('/tags', { extra: 1 })), undefined)
  t.ok(port.types.Tag, 'one reading keeps the plain name')
})

t.test('a field with a name in JSON comes in the body that a route declares', async (t) => {
  const source = `type Login struct {
      ID string ´param:"id" json:"id"´; Code string ´json:"code" query:"code"´; Next string ´json:"next"´
    }
    // @Param in body Login true "login"
    // @Router /login [post]
    // @Router /login/{id} [post]
    func login(c echo.Context) error { return nil }
    // @Param in query Login true "login"
    // @Router /login [get]
    func show(c echo.Context) error { return nil }`
  const { app, seen } = await served(t, await ported(t, file([ECHO], source)))
  await app.inject(post('/login?code=q', { code: 'b', id: 'x' }))
  t.same(seen.body, { id: 'x', code: 'b', next: '' })
  await app.inject(post('/login/7?code=q', {}))
  t.same([seen.params, seen.body], [{ id: '7' }, { code: '', next: '' }])
  await app.inject('/login?code=q')
  t.match(seen.query, { code: 'q' })
})

for (const [library, call] of [
  [GIN, 'r.GET("/files/*path", h.Get)'],
  [GIN, 'files := r.Group("/files", auth)\nfiles.Any("/*rest", h.Get)'],
  [GIN, 'g := r.Group("/users")\ng = r.Group("/files")\ng.GET("/*rest", h.Get)'],
  [GIN, 'r.Handle(http.MethodGet, "/files/*path", wrapped)'],
  [ECHO, 'r.Group("/files").GET("/*", h.Get)'],
  [FIBER, 'r.Get("/files/*", h.Get)'],
]) {
  t.test(`${call} makes a wildcard`, async (t) => {
    const source = `// @Param path path string true "file"
      // @Router /files/{path} [get]
      func (h Files) Get() {}
      // @Router /users/{id} [get]
      func (h Users) Get() {}
      func main() {\n${call}\nr.GET("/*any", fallback) }`
    const port = await ported(t, file([library], source))
    t.strictSame(addresses(port.routes), ['filesGet GET /files/*', 'usersGet GET /users/:id'])
    const { app, seen } = await served(t, port)
    for (const path of ['a/b.txt', '']) {
      t.equal((await app.inject(`/files/${path}`)).statusCode, 200)
      t.same(seen.params, { path })
    }
  })
}

t.test('a function that returns its handler has the framework of that handler', async (t) => {
  const source = `type Page struct { Size int ´form:"n" query:"size"´ }
    // @Param page query Page true "Page"
    // @Router /items [get]
    func List() echo.HandlerFunc { return nil }`
  t.match((await ported(t, file([GIN, ECHO], source))).summary, '(echo)')
})

t.test('a wildcard that fits two routes changes neither', async (t) => {
  const { routes, notes } = await ported(
    t,
    `\n// @Router /files/{path} [get]\nfunc (h Files) Get() {}\n// @Router /users/{id} [get]\nfunc (h Users) Get() {}
    func mount(g *gin.RouterGroup) { g.GET("/*path", h.Get) }`,
  )
  t.strictSame(addresses(routes), ['filesGet GET /files/:path', 'usersGet GET /users/:id'])
  t.match(notes.join(), /fits several routes/)
})

t.test('--routes writes the types of routes, and those in --only', async (t) => {
  const source = `
    type Flags struct { On bool ´json:"on"´ }
    type Line struct { N int ´json:"n"´ }
    type Order struct { Lines []Line ´json:"lines"´ }
    // @Success 200 {object} Order
    // @Router /order [get]
    func show() {}`
  const names = async (...args) => Object.keys((await ported(t, source, ...args)).types).filter((n) => /^[A-Z]/.test(n))
  t.strictSame(await names(), ['Line', 'Order'])
  t.strictSame(await names('--only', 'Flags,Order'), ['Flags', 'Line', 'Order'])
})

t.test('pasted schema tags are talav’s, unless gorilla/schema reads them', async (t) => {
  const source = 'type Find struct { Nick string ´schema:"nick_name" doc:"Who"´ }'
  t.match((await pasted(source)).summary, '(talav)')
  t.match(
    (await fromModule(t, ['github.com/gorilla/schema'], source.replace(' doc:"Who"', ''))).summary,
    'encoding/json',
  )
})

t.test("--keep-tags hands the service's own tags to defineTag", async (t) => {
  const { types, notes } = await pasted(
    `type User struct {
      // A comment gives way to the tag.
      Name string ´json:"name" cache:"ttl=60,key='a'" auth:"" doc:"description=Who" x-own:"1"´
    }
    type Entry struct { Key string ´cache:"key"´ }`,
    '--keep-tags',
    'cache,auth,doc,x-own',
  )
  const tagParsers = ['cache', 'auth', 'doc', 'x-own'].map((name) => defineTag(name, { parse: (_, __, text) => text }))
  const registry = createRegistry({ tagParsers })
  const read = (type) => tagParsers.map((tag) => getTagMetadata(registry.metadata(type).fields[0], tag))
  t.strictSame(read(types.User), ["ttl=60,key='a'", '', 'description=Who', '1'])
  t.equal(read(types.Entry)[0], 'key')
  t.strictSame(notes, [])
  t.throws(() => createRegistry().metadata(types.Entry), /unknown tag "cache"/)
})

t.test('validate in another syntax is kept, with one note', async (t) => {
  const source = `type User struct {
    Name string ´json:"name" validate:"required,min:2,max:50"´
    Age int ´json:"age" validate:"min:18"´
    Phone string ´json:"phone" validate:"phone"´
  }`
  for (const imports of [[], [`github.com/${GIN}`], [`github.com/${HUMA}`], ['github.com/gookit/validate']]) {
    const { code, types, notes, general } = await fromModule(t, imports, source)
    t.strictSame(code.match(/(?<=validate: ')[^']*/g), ['required,min:2,max:50', 'min:18', 'phone'])
    t.match([...notes, ...general.filter((note) => /validate/.test(note))], {
      0: /replace the tag's parser/,
      length: 1,
    })
    t.throws(() => createRegistry().decode(types.User, {}), /min:2/, 'no check is lost in silence')
  }
})

t.test("beside go-playground/validator, only the other syntax is kept, after binding's rules", async (t) => {
  const { code } = await fromModule(
    t,
    [`github.com/${GIN}`, 'github.com/go-playground/validator/v10'],
    `type S struct { A string ´binding:"required" validate:"min:2"´; B string ´validate:"eqfield=A,ne=a:b"´ }
    var checker = validator.New()`,
  )
  t.match(fieldsIn(code, 'S'), ["validate: 'required,min:2'", "validate: 'eqfield=a,ne=a:b'"])
})

t.test('kept tags follow a field into the copies that routes make', async (t) => {
  const source = `
    type Find struct { ID int ´uri:"id"´; Nick string ´json:"nick" auth:"admin" validate:"min:2"´ }
    // @Param in body Find true "find"
    // @Router /find/{id} [post]
    func find(c *gin.Context) {}`
  const { code } = await ported(t, source, '--keep-tags', 'auth')
  t.strictSame(fieldsIn(code, 'FindBody'), ["nick: { type: 'string', auth: 'admin', validate: 'min:2' }"])
})

t.test('the readings of one struct share a document, and an echo input is plain JSON to huma', async (t) => {
  const source = `type Item struct { ID int ´param:"id" json:"id"´; Code string ´json:"code" query:"code"´ }
    type Input struct { Body Item }
    // @Param in body Item true "item"
    // @Success 200 {object} Item
    // @Router /echo/{id} [post]
    func byEcho(c echo.Context) error { return nil }
    func byHuma(ctx context.Context, in *Input) (*struct{}, error) { return nil, nil }
    func mount(api huma.API) { huma.Post(api, "/huma", byHuma) }`
  const { refusals, document } = await served(t, await ported(t, file([ECHO, HUMA], source)))
  t.equal(await refusals(post('/echo/1', {})), undefined)
  t.strictSame(await refusals(post('/huma', { id: 1 })), ['/code required'])
  t.strictSame(Object.keys(document.paths), ['/echo/{id}', '/huma'])
})
