// What descriptors cost as they grow: at run time, and in the type checker.
import { execFileSync } from 'node:child_process'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { createRegistry, dto } from 'fastify-struct-tags'
import { median } from './harness.mjs'

function measureFields(count) {
  const keys = Array.from({ length: count }, (_, index) => `field${index}`)
  const text = JSON.stringify(Object.fromEntries(keys.map((key) => [key, 'text'])))
  const registry = createRegistry()
  const echo = (descriptor) =>
    Buffer.byteLength(registry.encode(descriptor, registry.decode(descriptor, JSON.parse(text)).value))

  // The names differ, or the engine would reuse what it compiled.
  const make = (id) =>
    dto(Object.fromEntries([...keys, `only${id}`].map((key) => [key, { type: 'string', validate: 'max=9' }])))
  globalThis.gc()
  const [heapBefore, started] = [process.memoryUsage().heapUsed, performance.now()]
  const made = Array.from({ length: 50 }, () => make(Math.random()))
  made.forEach(echo)
  const build = performance.now() - started
  globalThis.gc()
  const heap = process.memoryUsage().heapUsed - heapBefore

  function timeEchoes() {
    const before = performance.now()
    for (let turn = 0; turn < 2000; turn++) echo(made[0])
    return performance.now() - before
  }
  return { build, heap, timeEchoes }
}

export function compareFields() {
  // The first two warm up. All stay alive, or one would be freed while the next is measured.
  const [, , few, many] = [100, 10, 10, 100].map(measureFields)
  const echo = median(Array.from({ length: 61 }, () => many.timeEchoes() / few.timeEchoes())).toFixed(1)
  const growth = (key) => (many[key] / few[key]).toFixed(1)
  console.log(
    `Ten times the fields (100 against 10): ${growth('build')}× the time to build, ${growth('heap')}× the heap, ${echo}× the time to echo`,
  )
}

const dtoSource = (id) => `
const Dto${id} = dto('Dto${id}', {
  id: { type: 'int', validate: 'required', openapi: 'readOnly,description=Number ${id}' },
  email: { type: 'string', json: 'email_${id}', validate: 'required,email,max=${id}' },
  plan: { type: 'string', validate: 'oneof=free pro plan${id}', default: 'free' },
  tags: { type: '[]string', json: 'tags,omitempty', validate: 'max=${id},dive,min=1' },
  since: { type: '*time.Time' },
  pin: { type: 'string', validate: 'len=4', openapi: 'writeOnly' },
  part: { type: dto({ size${id}: { type: 'float64', validate: 'gt=0' } }) },
})`

const schemaSource = (id) => `{ body: Dto${id}, response: { 200: Dto${id} } }`
const HANDLER = 'async ({ body }) => ({ ...body, id: body.email.length })'
const repeated = (count, source) => Array.from({ length: count }, (_, id) => source(id)).join('\n')

const serverSource = (count) =>
  repeated(count, (id) => `${dtoSource(id)}\napp.post('/${id}', { schema: ${schemaSource(id)} }, ${HANDLER})`)

const SHARED_ROUTES = `${repeated(200, dtoSource)}
const routes = {
${repeated(200, (id) => `call${id}: { method: 'POST', url: '/${id}', schema: ${schemaSource(id)} },`)}
} as const
${repeated(200, (id) => `app.route({ ...routes.call${id}, handler: ${HANDLER} })`)}`

const clientSource = (calls) => `
import { createClient } from 'fastify-struct-tags/client'
const api = createClient(routes, { baseUrl: 'http://localhost' })
${repeated(calls, (id) => `void api.call${id}({ body: { email: 'a' } }).then(({ id }) => id + 1)`)}`

function typeCheck(source, vocabulary) {
  // Inside the package, where its own name resolves.
  const folder = mkdtempSync(fileURLToPath(new URL('types-', import.meta.url)))
  try {
    writeFileSync(
      join(folder, 'app.ts'),
      `import Fastify from 'fastify'
      import { dto, type StructTagsTypeProvider } from 'fastify-struct-tags'
      ${vocabulary ? "declare module 'fastify-struct-tags' { interface StructTagsVocabulary { tags: never; rules: never } }" : ''}
      const app = Fastify().withTypeProvider<StructTagsTypeProvider>()
      ${source}`,
    )
    const tsc = fileURLToPath(import.meta.resolve('typescript/bin/tsc'))
    const flags =
      '--noEmit --strict --skipLibCheck --module node16 --target es2022 --types node --extendedDiagnostics'.split(' ')
    const report = execFileSync(process.execPath, [tsc, ...flags, join(folder, 'app.ts')], { encoding: 'utf8' })
    return ['Check time', 'Instantiations'].map((label) => parseFloat(report.split(`${label}:`)[1]))
  } finally {
    rmSync(folder, { recursive: true })
  }
}

export function measureTypeCheck() {
  for (const vocabulary of [false, true]) {
    const runs = Array.from({ length: 3 }, () => [1, 201].map((count) => typeCheck(serverSource(count), vocabulary)))
    const [time, count] = [0, 1].map((figure) => median(runs.map(([one, all]) => all[figure] - one[figure])))
    console.log(
      `Type-checking 200 DTOs of seven fields, each with its route, ${vocabulary ? 'with' : 'without'} a vocabulary: ${time.toFixed(1)} s, ${count} instantiations`,
    )
  }
}

export function measureClientTypes() {
  const [serverTime, serverCount] = typeCheck(SHARED_ROUTES)
  console.log(`Type-checking a server of 200 shared routes: ${serverTime} s, ${serverCount} instantiations`)
  for (const calls of [0, 200]) {
    const [time, count] = typeCheck(SHARED_ROUTES + clientSource(calls))
    console.log(`  with a client that calls ${calls} of them: ${time} s, ${count} instantiations`)
  }
}
