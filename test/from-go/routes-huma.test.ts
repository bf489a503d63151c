import t from 'tap'
import { addresses, ported, served } from './routes.js'

const TYPES = `
type In struct { ID int ´path:"id" minimum:"1"´ }
type Out struct { Body struct { Name string ´json:"name"´ } }
func show(ctx context.Context, in *In) (*Out, error) { return nil, nil }
`

t.test('an operation, with constants in its fields', async (t) => {
  const port = await ported(t, {
    'paths/p.go': 'package paths\nconst Root = "/v1"\nvar Tags = []string{"items"}',
    'a.go': `package main
      import ( "net/http"; h "github.com/danielgtaylor/huma/v2"; "example.com/shop/paths" )
      ${TYPES}
      const items = paths.Root + "/items"
      var signedIn = []map[string][]string{{"bearer": {}}}
      func main() {
        config := h.DefaultConfig("Shop", "2.0")
        config.Info.Description = "Sells things."
        config.Components.SecuritySchemes = map[string]*h.SecurityScheme{"bearer": {Type: "http", Scheme: "bearer"}}
        api := humago.New(http.NewServeMux(), config)
        h.Register(api, h.Operation{
          OperationID: "put-item", Method: http.MethodPut, Path: items + "/{id}", Tags: paths.Tags,
          Summary: fmt.Sprintf("Put an %s", "item"), Deprecated: true, Security: signedIn,
          DefaultStatus: http.StatusCreated, Errors: []int{http.StatusNotFound, 409}, MaxBodyBytes: 4 << 10,
          Extensions: map[string]any{"x-cost": 2},
        }, show)
      }`,
  })
  t.same(port.notes, [])
  const { In, Out, openapi } = port.types
  t.same(port.routes.putItem, {
    ...{ method: 'PUT', url: '/v1/items/:id', bodyLimit: 4096 },
    schema: {
      ...{ operationId: 'put-item', summary: 'Put an item', tags: ['items'], deprecated: true, 'x-cost': 2 },
      ...{ security: [{ bearer: [] }], input: In, response: { 201: Out }, errors: [404, 409, 422, 500] },
    },
  })
  t.same(openapi, {
    info: { title: 'Shop', version: '2.0', description: 'Sells things.' },
    components: { securitySchemes: { bearer: { type: 'http', scheme: 'bearer' } } },
  })
  const { refusals } = await served(t, port)
  t.same(await refusals({ method: 'PUT', url: '/v1/items/0' }), ['/id min'])
})

t.test('huma.Get and its kin name a route as huma does', async (t) => {
  const port = await ported(
    t,
    `${TYPES}
    type List[T any] struct { Total int; Body []T }
    func Routes(api huma.API) {
      v1 := huma.NewGroup(api, "/v1")
      huma.Get(v1, "/items/{id}", show, huma.OperationTags("items"))
      huma.Get(v1, "/apiKeys", func(ctx context.Context, in *struct{ Q string ´query:"q"´ }) (*List[string], error) { return nil, nil })
      huma.Delete(v1, "/items/{id}", func(ctx context.Context, in *In) (*struct{}, error) { return nil, nil }, func(o *huma.Operation) {
        o.OperationID = "drop"
      })
    }`,
  )
  const named = Object.values<never>(port.routes).map(({ schema: { operationId, summary, tags, response } }) =>
    [operationId, summary, tags, Object.keys(response)].join(),
  )
  t.same(named, [
    'get-v1-items-by-id,Get v1 items by ID,items,200',
    'list-v1-api-keys,List v1 API keys,,200',
    'drop,Delete v1 items by ID,,204',
  ])
  const { app, seen } = await served(t, port, () => ({ total: 1, body: ['a'] }))
  const { headers, body } = await app.inject('/v1/apiKeys?q=x')
  t.same([seen.input, headers.total, body], [{ q: 'x' }, '1', '["a"]'], 'its use shows that List is an output')
})

t.test('structs that would get numbers are named after their routes', async (t) => {
  const handler = 'func(ctx context.Context, in *struct{ Q string ´query:"q"´ }) (*struct{}, error) { return nil, nil }'
  const { types, routes } = await ported(
    t,
    `\nfunc Routes(api huma.API) { huma.Get(api, "/a", ${handler}); huma.Get(api, "/b", ${handler}) }`,
  )
  t.same(Object.keys(types), ['GetAInput', 'GetBInput', 'openapi', 'routes'])
  t.equal(routes.getB.schema.input, types.GetBInput)
})

t.test('wrappers, helpers and loops are followed', async (t) => {
  const port = await ported(
    t,
    `${TYPES}
    type Item struct { Name string ´json:"name"´ }
    type Options struct { Admin bool }
    func secure[I, O any](api huma.API, op huma.Operation, o Options, handler func(context.Context, *User, *I) (*O, error)) {
      if o.Admin && op.Summary == "" { op.Summary = "Admins only" }
      op.Tags = append(op.Tags, "secure")
      huma.Register(api, op, func(ctx context.Context, in *I) (*O, error) { return handler(ctx, nil, in) })
    }
    func get(id, path string) huma.Operation { return huma.Operation{OperationID: id, Method: "GET", Path: path} }
    func read[T any](api huma.API, name string) {
      huma.Get(api, "/" + name, func(ctx context.Context, in *struct{}) (*struct{ Body T }, error) { return nil, nil })
    }
    type Service struct{}
    func (s *Service) Mine(ctx context.Context, user *User, in *In) (*Out, error) { return nil, nil }
    type Server struct { api huma.API; service *Service }
    func (s *Server) Routes() {
      secure(s.api, get("a", "/a/{id}"), Options{Admin: true}, s.service.Mine)
      secure(s.api, get("b", "/b/{id}"), Options{}, s.service.Mine)
      for _, each := range []struct{ id, path string }{{"c", "/c/{id}"}, {"d", "/d/{id}"}} {
        huma.Register(s.api, get(each.id, each.path), show)
      }
      read[Item](s.api, "item")
    }`,
  )
  t.same(port.notes, [])
  t.same(addresses(port.routes), ['a GET /a/:id', 'b GET /b/:id', 'c GET /c/:id', 'd GET /d/:id', 'getItem GET /item'])
  const { a, b } = port.routes
  t.same([a.schema.summary, b.schema.summary, b.schema.tags], ['Admins only', undefined, ['secure']])
  t.ok(a.schema.input === port.types.In && a.schema.response[200] === port.types.Out)
  const { app } = await served(t, port, () => ({ body: { name: 'a', pin: 1 } }))
  t.equal((await app.inject('/item')).body, '{"name":"a"}')
})

t.test('prefixes come from groups and routers, across packages', async (t) => {
  const { routes, notes } = await ported(t, {
    'items/i.go': `package items
      import "github.com/danielgtaylor/huma/v2"
      ${TYPES}
      type Handler struct{}
      func New() *Handler { return &Handler{} }
      func (h *Handler) RegisterRead(api huma.API) {
        huma.Register(api, huma.Operation{OperationID: "read", Method: "GET", Path: "/{id}"}, show)
      }
      func Write(api huma.API) { huma.Register(api, huma.Operation{OperationID: "write", Method: "PUT", Path: "/{id}"}, show) }`,
    'main.go': `package main
      import ( "github.com/danielgtaylor/huma/v2"; "example.com/shop/items" )
      func main() {
        cli := humacli.New(func(hooks humacli.Hooks, options *Options) {
          root, sub := chi.NewRouter(), chi.NewRouter()
          sub.Route("/shop", func(r chi.Router) { mount(humachi.New(r, huma.DefaultConfig("T", "1")), items.Write) })
          root.Mount("/api", sub)
        })
      }
      func mount(api huma.API, more ...func(huma.API)) {
        group := huma.NewGroup(huma.NewGroup(api, "/v1", "/v2"), "/items")
        group.UseSimpleModifier(func(op *huma.Operation) { op.Tags = []string{"items"} })
        huma.AutoRegister(group, items.New())
        for _, add := range more { add(api) }
      }`,
  })
  t.same(notes, [])
  t.same(addresses(routes), [
    'v1Read GET /api/shop/v1/items/:id',
    'v2Read GET /api/shop/v2/items/:id',
    'write PUT /api/shop/:id',
  ])
  t.same(routes.v2Read.schema.tags, ['items', 'v2'])
})

t.test('a group that no known code passes keeps its modifiers, and gets a note', async (t) => {
  const { routes, notes } = await ported(
    t,
    `${TYPES}
    func Routes(group *huma.Group) {
      group.UseModifier(func(op *huma.Operation, next func(*huma.Operation)) { op.Summary = "Changed"; next(op) })
      huma.Get(group, "/{id}", show)
    }`,
  )
  t.equal(routes.getById.schema.summary, 'Changed')
  t.match(notes, [/its prefix cannot be known/])
})

t.test('what depends on a setting is not guessed', async (t) => {
  const { routes, notes } = await ported(
    t,
    `${TYPES}
    type Shower interface { Show(ctx context.Context, in *In) (*Out, error) }
    func (s *Store) Show(ctx context.Context, in *In) (*Out, error) { return nil, nil }
    func main() { add(humago.New(mux, config), nil) }
    func add(api huma.API, shower Shower) {
      op := huma.Operation{OperationID: "a", Method: "GET", Path: "/a/{id}"}
      if os.Getenv("AUTH") != "" { op.Security = []map[string][]string{{"key": {}}} }
      huma.Register(api, op, shower.Show)
      if os.Getenv("DEBUG") != "" {
        path := "/debug"
        path += "/{id}"
        huma.Get(api, path, show)
      }
      huma.Get(api, setting("PATH", "/b/{id}"), show)
    }
    func setting(name, usual string) string { if value := os.Getenv(name); value != "" { return value }; return usual }`,
  )
  t.same(addresses(routes), ['a GET /a/:id', 'getDebugById GET /debug/:id'])
  t.same(notes, [
    'a.go:12: GET /a/{id}: its Security cannot be known in full',
    'a.go:18: the method or the path of this operation cannot be known, so it is left out',
  ])
})

t.test('a method that is no handler does not hide the handler of its name', async (t) => {
  const { routes, types } = await ported(
    t,
    `${TYPES}
    type Shower interface { Show(ctx context.Context, in *In) (*Out, error) }
    func (s *Server) Show(ctx context.Context, in *In) (*Out, error) { return nil, nil }
    func (s *Store) Show(ctx context.Context, id int) (*Row, error) { return nil, nil }
    func add(api huma.API, shower Shower) { huma.Get(api, "/a/{id}", shower.Show) }`,
  )
  t.ok(types.In)
  t.equal(routes.getAById.schema.input, types.In)
})

t.test('events, streams, content types, and an input that several paths share', async (t) => {
  const port = await ported(
    t,
    `${TYPES}
    type Tick struct { N int ´json:"n"´ }
    type Picture struct { Body []byte ´contentType:"image/png"´ }
    func Routes(api huma.API) {
      sse.Register(api, huma.Operation{OperationID: "ticks", Method: "GET", Path: "/ticks"}, map[string]any{"tick": Tick{}, "end": &Tick{}},
        func(ctx context.Context, in *struct{}, send sse.Sender) {})
      huma.Get(api, "/raw", func(ctx context.Context, in *struct{}) (*huma.StreamResponse, error) { return nil, nil })
      huma.Get(api, "/picture", func(ctx context.Context, in *struct{}) (*Picture, error) { return nil, nil })
      huma.Get(api, "/rest/{id...}", show)
    }`,
  )
  const bytes = { body: Buffer.from('PNG') }
  const answers = { '/ticks': [{ event: 'tick', data: { n: 1 } }], '/raw': bytes, '/picture': bytes }
  const { app, refusals } = await served(t, port, (reply) => answers[reply.request.url])
  t.match((await app.inject('/ticks')).body, 'event: tick\ndata: {"n":1}')
  t.equal((await app.inject('/raw')).body, 'PNG')
  t.match(await app.inject('/picture'), { body: 'PNG', headers: { 'content-type': 'image/png' } })
  t.same(await refusals('/rest/0'), ['/* min'])
})

t.test('what cannot be known gets a note with its place', async (t) => {
  const port = await ported(
    t,
    `
    func Routes(api huma.API, cfg Config) {
      huma.Get(huma.NewGroup(api, cfg.Prefix), "/a/{id}", show)
      group := huma.NewGroup(humago.New(mux, huma.DefaultConfig("T", "1")), "/v1")
      huma.Get(group, cfg.Path, show)
      huma.Get(group, "/b", other.Handler)
      huma.Register(group, huma.Operation{Method: "GET", Path: "/c", Summary: title(), Middlewares: huma.Middlewares{auth}}, show)
      kit.Register(group, huma.Operation{Method: "GET", Path: "/d/{id}"}, show)
      later <- huma.Operation{Method: "GET", Path: "/e"}
      huma.NewError = mine
      huma.Post(group, "/f", func(ctx context.Context, in *Binary) (*Out, error) { return nil, nil })
      group.OpenAPI().Servers = []*huma.Server{{URL: "nowhere"}}
      Routes(api, cfg)
    }
    type Binary struct { Body []int ´contentType:"application/cbor"´ }
    ${TYPES}`,
    '--accept',
    'all',
  )
  t.same(addresses(port.routes), [
    'getAById GET /a/:id',
    'getV1B GET /v1/b',
    'show GET /v1/c',
    'show2 GET /v1/d/:id',
    'postV1F POST /v1/f',
  ])
  const expected = [
    /:3: .*its prefix cannot be known/,
    /:5: the method or the path .* cannot be known/,
    /:6: .*input cannot be known/,
    /:6: .*output cannot be known/,
    /:7: .*Summary cannot be known/,
    /:7: .*Middlewares cannot be carried over/,
    /:7: .*no parameter id/,
    /:8: .*kit.Register is taken for huma.Register/,
    /:9: no call that registers this operation/,
    /:10: NewError is replaced/,
    /:11: .*nothing here reads its body as application.cbor/,
  ]
  t.match(port.notes, expected)
  t.equal(port.notes.length, expected.length)
  t.match(port.general.join('\n'), 'the server "nowhere"')
  await served(t, port)
})

t.test('a path that starts with a setting is written without it', async (t) => {
  const { routes, notes } = await ported(
    t,
    `
    func Routes(api huma.API, cfg Config) {
      huma.Register(api, huma.Operation{OperationID: "a", Method: "GET", Path: cfg.Prefix + "/a" + "/{id}"}, show)
      huma.Register(api, huma.Operation{OperationID: "b", Method: "GET", Path: "/b/" + cfg.Kind + "/{id}"}, show)
    }
    ${TYPES}`,
  )
  t.same(addresses(routes), ['a GET /a/:id'])
  t.match(notes, { 0: /:3: .*its prefix cannot be known/, 1: /:4: b: the method or the path/, length: 2 })
})

t.test('a setting that is changed under a condition is still a prefix', async (t) => {
  const { routes, notes } = await ported(
    t,
    `
    func Routes(api huma.API, cfg Config) {
      prefix := cfg.Prefix
      if prefix != "" { prefix = "/" + prefix + "/" }
      huma.Register(api, huma.Operation{OperationID: "a", Method: "GET", Path: prefix + "/v1/{id}"}, show)
    }
    ${TYPES}`,
  )
  t.same(addresses(routes), ['a GET /v1/:id'])
  t.match(notes, { 0: /its prefix cannot be known/, length: 1 })
})

t.test('paths are followed through switches, indexes, pointers and embedded methods', async (t) => {
  const port = await ported(
    t,
    `
    type Out struct { Body struct { Name string ´json:"name"´ } }
    func show(ctx context.Context, in *struct{}) (*Out, error) { return nil, nil }
    type Base struct{}
    func (Base) Routes(api huma.API, path string) { huma.Get(api, path, show) }
    type Shop struct{ Base }
    func main() {
      api := humago.New(http.NewServeMux(), huma.DefaultConfig("Shop", os.Getenv("VERSION")))
      const root = ("/v1")
      var names = []string{"a", "skip", "b", "c"}
      paths := map[string]string{"a": "/apples", "skip": "/skipped"}
      for _, name := range names {
        if name == "skip" { continue }
        switch name {
        case "a", "skip": huma.Get(api, root+paths[name], show)
        case "b": huma.Get(api, root+"/"+names[len(names)-1], show); break
        default: huma.Post(api, string(root), show)
        }
      }
      switch { case !true: huma.Get(api, "/never", show) }
      switch os.Getenv("MODE") { case "x": huma.Get(api, "/x", show); default: huma.Get(api, "/y", show) }
      var boxed any = api
      pointer := &names
      huma.Get(boxed.(huma.API), "/"+(*pointer)[0], show)
      new(Shop).Routes(api, "/embedded")
    }`,
  )
  t.same(addresses(port.routes), [
    ...['getV1Apples GET /v1/apples', 'getV1C GET /v1/c', 'postV1 POST /v1'],
    ...['getX GET /x', 'getY GET /y', 'getA GET /a', 'getEmbedded GET /embedded'],
  ])
  t.same(port.notes, ["a.go:8: the API's Version cannot be known"])
})

t.test('a route that a global variable registers', async (t) => {
  const port = await ported(
    t,
    `${TYPES}
    var mount = func(api huma.API) { huma.Get(api, "/items/{id}", show) }`,
  )
  t.same(addresses(port.routes), ['getItemsById GET /items/:id'])
})
