import t from 'tap'
import { poster } from '../support/server.js'
import { fromModule } from './command.js'
import { ported } from './routes.js'

const GIN = ['github.com/gin-gonic/gin']
const TYPES = `
  const Usual = 10 * 2
  type Paging struct { Size int ´json:"size" binding:"max=50"´ }
  type In struct { Paging; Open bool ´json:"open"´; Sort string ´json:"sort"´; Rate float64 ´json:"rate"´ }
  type Server struct { form In }
  var shared In
  var server Server
  func fresh() *In { return &In{Open: true} }
  func (s *Store) Load(id int) (*In, error) { return s.rows[id], nil }
  func parse(c *gin.Context, into any) error { return c.ShouldBind(into) }`
const ZERO = { size: 0, open: false, sort: '', rate: 0 }
const port = (t, bodies, ...args) =>
  fromModule(
    t,
    GIN,
    [TYPES, ...[bodies].flat().map((body, at) => `func h${at}(c *gin.Context) { ${body} }`)].join('\n'),
    ...args,
  )

t.test('constants that are set before binding become defaults', async (t) => {
  for (const [bodies, expected] of [
    ['in := In{Open: true, Sort: "a, b", Rate: -0.5}; c.BindJSON(&in)', { open: true, sort: 'a, b', rate: -0.5 }],
    ['var in In; in.Size = Usual; if err := c.ShouldBindJSON(&in); err != nil { in.Size = 1 }', { size: 20 }],
    ['in := &In{Paging: Paging{Size: 5}}; json.NewDecoder(c.Request.Body).Decode(in)', { size: 5 }],
    ['const n = 3; in := new(In); in.Open, in.Paging.Size = true, n; c.Bind().Body(in)', { open: true, size: 3 }],
    [['in := fresh(); parse(c, in)', 'in := In{Open: true, Size: 0}; c.Bind(&in)'], { open: true }],
    ['var in In; if a { in.Size = 1; return }; if b { in.Size = 2 } else { c.Bind(&in) }', {}],
    ['var in In; switch kind {\ncase 1: in.Size = 1\ncase 2: in.Open = true; c.Bind(&in) }', { open: true }],
    ['var both struct { In In }; both.In.Size = 7; c.Bind(&both.In)', { size: 7 }],
    ['in := &In{Open: true}; json.Unmarshal(*raw, in)', { open: true }],
    ['var in *In; in = &In{Open: true}; c.Bind(in)', { open: true }],
    ['in := In{Size: limit(5)}; in = In{Sort: "a"}; c.Bind(&in)', { sort: 'a' }],
    ['var in In; c.Bind(&in); in.Open = true; store.BindAccount(c, &in)', {}],
    ['in := In{Open: true}; in.Open = false; c.Bind(&in)', {}],
    ['var in In; { in := In{}; in.Size = 4 }; c.BindUri(&in); c.Bind(&in)', {}],
    ['in := In{Open: true}; c.JSON(200, &in) // c.Bind(&in)\n', {}],
  ]) {
    const { types } = await port(t, bodies)
    t.strictSame((await (await poster(types.In))({})).seen, { ...ZERO, ...expected }, String(bodies))
  }
})

t.test('any other value that is set before binding stops the port', async (t) => {
  for (const bodies of [
    'in := In{Size: limit(5)}; c.Bind(&in)',
    'Usual := c.GetInt("n"); var in In; in.Size = Usual; c.Bind(&in)',
    'var in In; if c.IsWebsocket() { in.Open = true }; c.Bind(&in)',
    'var in In; in.Size++; c.Bind(&in)',
    'var in In; db.First(&in); parse(c, &in)',
    'var in In; in.Reset(); c.Bind(&in)',
    'in, _ := store.Load(1); c.Bind(in)',
    'c.Bind(&shared)',
    'c.Bind(&server.form)',
    'var in In; in.Size = 51; c.Bind(&in)',
    ['in := In{Open: true}; c.Bind(&in)', 'var in In; parse(c, &in)'],
    ['in := In{Sort: "a"}; c.Bind(&in)', 'in := In{Sort: "b"}; c.Bind(&in)'],
    'in := In{Open: true}; c.Bind(&in); var all struct { All []In ´json:"all"´ }; c.Bind(&all)',
    'in := In{Open: true}; c.Bind(&in); var all []In; c.Bind(&all)',
  ]) {
    const { types } = await port(t, bodies)
    await t.rejects(poster(types.In), /given values before it is bound.*a\.go:\d+/, String(bodies))
  }
  const { types } = await port(t, 'var in In; db.First(&in); c.Bind(&in)', '--accept', 'In')
  t.strictSame((await (await poster(types.In))({})).seen, ZERO)
})

t.test('a handler that has the name of a service does not make that a binder', async (t) => {
  const source = `type In struct { Owner string ´json:"owner"´ }
    func BindAndCheck(c *gin.Context, into any) { c.ShouldBind(into) }
    func (h *Handler) Add(c *gin.Context) { in := &In{}; BindAndCheck(c, in); in.Owner = user(c); h.rows.Add(in) }`
  t.same((await fromModule(t, GIN, source)).open, [])
})

t.test("a struct of the app's own may be named Request", async (t) => {
  const { routes } = await ported(t, {
    'dto/d.go': 'package dto\ntype Request struct { Size int ´json:"size"´ }',
    'a.go': `package shop
      import "example.com/shop/dto"
      // @Param in body dto.Request true "In"
      // @Router /a [post]
      func a(c *gin.Context) { var in dto.Request; in.Size = 3; c.Bind(&in) }`,
  })
  t.equal(routes.a.schema.body.fields.size.default, '3')
})

t.test('what only responses hold asks for no decision', async (t) => {
  const source = (use) => `
    type Site struct { Name string ´json:"name"´ }
    func load(row []byte) { site := Site{Name: hostname()}; json.Unmarshal(row, &site) }
    // ${use}
    // @Router /site [put]
    func put() {}`
  t.same((await ported(t, source('@Success 200 {object} Site'))).open, [])
  t.match((await ported(t, source('@Param all body []Site true "All"'))).open, [/Site: it is given values/])
})

t.test('a rule that is registered to run on nil does not make a pointer mandatory', async (t) => {
  const { code } = await fromModule(
    t,
    GIN,
    `const Dir = "anydir"
    type Run struct {
      A *string ´json:"a" binding:"anydir"´
      B *string ´json:"b" binding:"strict"´
      C *string ´json:"c" binding:"anydir,required_with=A"´
      D []*string ´json:"d" binding:"dive,anydir"´
      E string ´json:"e" binding:"anydir"´
    }
    func setup() { v.RegisterValidation(Dir, func(l F) bool { return ok(l, false) }, true); v.RegisterValidation("strict", f) }`,
  )
  t.strictSame(code.match(/(?<=validate: ')[^']*/g), [
    'omitnil,anydir',
    'strict',
    'required_with=a,omitnil,anydir',
    'dive,omitnil,anydir',
    'anydir',
  ])
})
