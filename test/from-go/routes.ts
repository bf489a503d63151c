import Fastify from 'fastify'
import structTags from '../../src/index.js'
import { folderOf, fromPaths } from './command.js'

/** A module of these files, with `--routes`. One text alone is a.go, in a package that imports huma or gin. */
export async function ported(t, files, ...args) {
  const library = /huma\./.test(files) ? 'danielgtaylor/huma/v2' : 'gin-gonic/gin'
  const head = `package shop\nimport "github.com/${library}"`
  const sources = typeof files === 'string' ? { 'a.go': `package shop${files}`, 'imports.go': head } : files
  const root = folderOf(t, { 'go.mod': 'module example.com/shop\n', ...sources })
  const { notes, ...rest } = await fromPaths(root, '--routes', ...args)
  return { ...rest, root, routes: rest.types.routes, notes: notes.map((note) => note.replaceAll(`${root}/`, '')) }
}

/** An app with every route, which must start without a warning. `seen` is the last request that reached a handler. */
export async function served(t, { types: { routes, openapi } }, answer: (reply) => unknown = () => ({})) {
  const warnings: string[] = []
  const { emitWarning } = process
  process.emitWarning = (warning) => void warnings.push(String(warning))
  const app = Fastify()
  t.teardown(() => app.close())
  const seen: Record<string, unknown> = {}
  try {
    await app.register(structTags, { openapi })
    for (const route of Object.values<never>(routes)) {
      app.route({
        ...(route as { method: 'GET'; url: string }),
        handler: async ({ params, query, headers, body, input }, reply) => {
          Object.assign(seen, { params, query, headers, body, input })
          return answer(reply)
        },
      })
    }
    await app.ready()
  } finally {
    process.emitWarning = emitWarning
  }
  t.same(warnings, [], 'it starts without a warning')
  const refusals = async (request) =>
    (await app.inject(request)).json().errors?.map(({ path, rule }) => `${path} ${rule}`)
  return { app, seen, refusals, document: (await app.inject('/docs/json')).json() }
}

export const addresses = (routes) =>
  Object.entries<{ method: string; url: string }>(routes).map(([key, { method, url }]) => `${key} ${method} ${url}`)
