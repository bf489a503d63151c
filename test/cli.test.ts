// What the command makes of the rarer things in Go source.
import t from 'tap'
import { fieldsIn, fromModule, pasted } from './from-go/command.js'
import { ported, served } from './from-go/routes.js'

t.test('rare spellings of types and constants', async (t) => {
  const { code } = await pasted(String.raw`
    const N = int(2)
    type Any interface{ Name() string }
    type S struct {
      A [N]int ´json:"a"´
      B (string) ´json:"b"´
      C int "json:\"\x63\144\""
      D Any ´json:"d"´
      E map[string]string ´json:"e" example:"k:v"´
    }`)
  t.match(fieldsIn(code, 'S'), [
    /'\[2\]int'/,
    /b: \{ type: 'string'/,
    /json: 'cd'/,
    /d: \{ type: 'any'/,
    /\{\\?"k\\?":\\?"v/,
  ])
})

t.test('what does not carry over gets a note', async (t) => {
  for (const [framework, field, note] of [
    ['gin', 'A [5000]int ´json:"a"´', /the length of its array is not checked/],
    ['gin', 'A url.URL ´json:"a"´', /a url.URL is text here/],
    ['gin', 'A io.Reader ´json:"a"´', /an io.Reader has no JSON/],
    ['gin', `A int ´json:"a'b"´`, /encoding\/json takes no name a'b/],
    ['huma', 'A time.Time ´json:"a" format:"kitchen"´', /no rule here checks the format kitchen/],
    ['huma', 'A any ´json:"a" minLength:"1"´', /is left out, as the type is any/],
    ['go-zero', 'A time.Duration ´json:"a"´', /go-zero reads a duration in JSON as text/],
    ['go-zero', 'A int ´json:"a,omitempty"´', /go-zero requires it in a request/],
  ]) {
    const { notes, general } = await pasted(`type S struct {\n${field}\n}`, '--from', framework, '--only', 'S')
    t.match([...notes, ...general].join('\n'), note, field)
  }
})

t.test('so do calls that change what the tags mean', async (t) => {
  const { notes, general } = await fromModule(
    t,
    [
      'github.com/gin-gonic/gin/binding',
      'github.com/go-playground/validator/v10',
      'google.golang.org/protobuf/encoding/protojson',
    ],
    `type S struct { A int ´json:"a" binding:"required"´ }
    func init() {
      v := validator.New(validator.WithRequiredStructEnabled())
      v.RegisterCustomTypeFunc(read, S{})
      binding.Validator = v
    }`,
  )
  for (const note of [/makes required refuse/, /changes what rules see/, /is replaced/, /goes by protobuf tags/]) {
    t.match([...notes, ...general].join('\n'), note)
  }
})

t.test('what a swaggo route cannot keep gets a note, and the rest starts', async (t) => {
  const body = '@Param a body Order true "a"'
  for (const [lines, note, router = '/ [post]'] of [
    [['@Param n query int false "a"', '@Param n query string false "b"'], /n is declared twice/],
    [[body, '@Param b body Order true "b"'], /one body, so b is left out/],
    [['@Param a body int true "a"', '@Param b body string true "b"'], /taken for the fields of one object/],
    [[`${body} minimum(1)`], /on a whole body cannot be carried over/],
    [[body], /reads no body with GET/, '/ [get]'],
    [['@Success 200 {object} Order', '@Success 200 {array} Order'], /200 is declared again/],
    [['@x-cost {two'], /holds no JSON/],
    [['@Accept x-www-form-urlencoded', '@Param a body []Order true "a"'], /left out/],
  ]) {
    const comments = [...lines, `@Router ${router}`].map((line) => `// ${line}\n`).join('')
    const port = await ported(t, `\ntype Order struct { Sku string ´json:"sku"´ }\n${comments}func Serve() {}`)
    t.match(port.notes.join('\n'), note)
    await served(t, port)
  }
})

t.test('a swaggo route whose parameters are not known waits for a decision', async (t) => {
  const port = await ported(t, '\n// @Param all query other.Filter false "a"\n// @Router / [post]\nfunc Serve() {}')
  t.match(port.notes.join('\n'), /the parameters in all are not known/)
  await t.rejects(served(t, port), /--accept other\.Filter/)
})

t.test("a huma operation's Responses, and a path that Go's library builds", async (t) => {
  const { routes, notes } = await ported(
    t,
    `
    type Out struct { Body struct { Name string ´json:"name"´ } }
    func show(ctx context.Context, in *struct{}) (*Out, error) { return nil, nil }
    func main() {
      huma.Register(api, huma.Operation{
        OperationID: "show", Method: "GET", Path: strings.Join([]string{"", "a", "b"}, "/"),
        Responses: map[string]*huma.Response{
          "200": {Description: "Shown"},
          "404": {Description: "Gone", Headers: map[string]*huma.Param{}},
          "ok": {Description: "Fine"},
        },
      }, show)
    }`,
  )
  t.has(routes.show, {
    url: '/a/b',
    schema: { response: { 200: { description: 'Shown' }, 404: { description: 'Gone' } } },
  })
  t.match(notes, { length: 2, 0: /the schemas in its Responses for 404 cannot be carried over/, 1: /ok is no status/ })
})
