import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { compileErrors } from '../shared/compiler.js'
import { fromPaths, pasted } from './command.js'

const AWKWARD = `
  // A is documented.
  type A struct { N int ´json:"n" validate:"iban"´; C *C ´json:"c"´ }
  type B struct { A }
  // So is C.
  type C struct { B; Kids []C ´json:"kids"´ }
  type Page[class any] struct { Items map[int]class ´json:"items"´ }
  type Pages struct { Of Page[Page[C]] ´json:"of"´ }`

const HUMA = `
  type Input struct {
    ID int ´path:"id" minimum:"1"´
    Body struct { Name string ´json:"name" pattern:"^a,'b$" enum:"a,b c" dependentRequired:"tags"´; Tags []string ´json:"tags,omitempty"´ }
  }`

const SWAGGO = `
  type Envelope struct { Code int ´json:"code"´; Data any ´json:"data"´ }
  type Order struct { Sku string ´json:"sku"´ }
  type Paging struct { Page int ´form:"page"´ }

  // @title Shop
  // @BasePath /v1
  // @host shop.example
  // @tag.name orders
  // @x-logo {"url": "/logo.png"}
  // @securityDefinitions.basic Basic
  func main() {}

  // @Security Basic
  // @Param id path int true "${'A long text. '.repeat(20)}"
  // @Param paging query Paging false "Paging"
  // @Param sort query string true "Sort" enums(new,old) example(new)
  // @Param order body Order true "Order"
  // @Success 200 {object} Envelope{data=[]Order} "Saved"
  // @Failure 404 "No such order"
  // @Failure 409
  // @Router /orders/{id} [put]
  func PutOrder() {}

  // @Produce png
  // @Param file formData file true "File"
  // @Success 200 {file} file
  // @Header 200 {string} ETag "Tag"
  // @Failure 400 {object} Envelope
  // @Router /scans [post]
  func Scan() {}`

const HUMA_ROUTES = `${HUMA}
  type Output struct { Body struct { N int ´json:"n"´ } }
  func main() {
    config := huma.DefaultConfig("Shop", "1")
    config.Components.SecuritySchemes = map[string]*huma.SecurityScheme{"key": {Type: "apiKey", In: "header", Name: "X-Key"}}
    api := humago.New(mux, config)
    huma.Put(api, "/{id}", func(ctx context.Context, in *Input) (*Output, error) { return nil, nil })
    huma.Delete(api, "/", func(ctx context.Context, in *struct{}) (*struct{}, error) { return nil, nil })
  }`

const HANDLERS = `
import Fastify from 'fastify'
import structTags, { type StructTagsTypeProvider } from 'fastify-struct-tags'
import * as huma from './huma-routes.js'
import { openapi, routes } from './swaggo.js'

const app = Fastify().withTypeProvider<StructTagsTypeProvider>()
app.register(structTags, { openapi }).register(structTags, { openapi: huma.openapi })
app.route({
  ...routes.putOrder,
  handler: async ({ params, query, body }) => ({ code: params.id + query.page, data: [{ sku: body.sku + query.sort }] }),
})
// @ts-expect-error an id is a number
app.route({ ...routes.putOrder, handler: async ({ params }) => ({ data: [{ sku: params.id }] }) })
app.route({ ...routes.scan, handler: async ({ body }) => ({ eTag: body.file.name, body: body.file }) })
app.route({ ...huma.routes.putById, handler: async ({ input }) => ({ body: { n: input.id } }) })
// @ts-expect-error a name is a string
app.route({ ...huma.routes.putById, handler: async ({ input }) => ({ body: { n: input.body.name } }) })
app.route({ ...huma.routes.delete, handler: async (_, reply) => reply.code(204).send() })
`

const USE = `
import type { Input } from 'fastify-struct-tags'
import type { Delays } from './gin.js'
import type { Pages } from './awkward.js'
import type { Input as Request } from './huma.js'

declare module 'fastify-struct-tags' {
  interface StructTagsVocabulary { tags: never; rules: 'iban' }
}
export const first = (delays: Input<typeof Delays>): number | null => delays.minutes.first
export const name = ({ body }: Input<typeof Request>): string => body.name
// @ts-expect-error it is no any
export const wrong = (pages: Input<typeof Pages>): string => pages.of.items[0].items[0].kids[0].n
`

t.test('the output compiles strictly with the vocabulary, and its types are inferred', async (t) => {
  // Inside the package, where its own name resolves.
  const folder = join(__dirname, '../../.tap/from-go')
  rmSync(folder, { recursive: true, force: true })
  mkdirSync(folder, { recursive: true })
  const strictness = { strict: true, noUnusedLocals: true, exactOptionalPropertyTypes: true }
  const compilerOptions = {
    ...strictness,
    skipLibCheck: true,
    noEmit: true,
    module: 'node16',
    target: 'es2022',
    types: ['node'],
  }
  const files = {
    'gin.ts': (await fromPaths('--from', 'gin', join(__dirname, 'gin/structs.go'))).code,
    'awkward.ts': (await pasted(AWKWARD)).code,
    'huma.ts': (await pasted(HUMA)).code,
    'swaggo.ts': (await pasted(SWAGGO, '--routes')).code,
    'huma-routes.ts': (await pasted(HUMA_ROUTES, '--routes')).code,
    'use.ts': USE,
    'handlers.ts': HANDLERS,
    'tsconfig.json': JSON.stringify({ compilerOptions }),
  }
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text)
  t.equal(compileErrors(join(folder, 'tsconfig.json')), '')
})
