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
    'use.ts': USE,
    'tsconfig.json': JSON.stringify({ compilerOptions }),
  }
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text)
  t.equal(compileErrors(join(folder, 'tsconfig.json')), '')
})
