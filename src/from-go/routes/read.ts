// All routes of the source, each with its key and its URL.
import { remember } from '../library.js'
import { capitalised, type Note } from '../read/declarations.js'
import type { Workspace } from '../read/workspace.js'
import { freeName } from '../translate/names.js'
import type { TypeUse } from '../translate/scope.js'
import type { DeclaredRoute, JsonObject } from './declared.js'
import { readHuma } from './huma/read.js'
import { readRouterCalls } from './router-calls.js'
import { readSwaggo } from './swaggo/read.js'
import { keyOf, urlOf, type Url } from './url.js'

export interface ReadRoute {
  readonly key: string
  readonly url: Url
  readonly declared: DeclaredRoute
}

export interface Api {
  readonly routes: readonly ReadRoute[]
  /** Of all routes, also those that `--only` leaves out. */
  readonly keys: readonly string[]
  readonly uses: readonly TypeUse[]
  readonly openapi: JsonObject
  readonly notes: readonly Note[]
}

/** Namesakes each get their receiver or their package in front, whichever tells them apart. */
function keysOf(routes: readonly DeclaredRoute[]): string[] {
  const choices = routes.map(({ about: { operationId }, names: [name = '', ...outer], method, path }) => {
    const own = keyOf(String(operationId ?? '')) || keyOf(name) || keyOf(`${method} ${path}`)
    return [own, ...outer.map((each) => (each && !operationId ? keyOf(each) + capitalised(own) : own))]
  })
  const rivals = new Map<string | undefined, string[][]>()
  for (const each of choices) remember(rivals, each[0], () => []).push(each)
  const taken = new Set<string>()
  return choices.map((each) => {
    const others = rivals.get(each[0])?.filter((other) => other.join() !== each.join()) ?? []
    const telling = each.find((name, at) => others.every((other) => other[at] !== name))
    return freeName([telling ?? (each[0] as string)], taken)
  })
}

/** @fastify/swagger fails on a scheme that is asked for and not defined. */
function defineSchemes(openapi: JsonObject, routes: readonly DeclaredRoute[], notes: Note[]): void {
  const schemes = new Map(Object.entries((openapi.components as JsonObject | undefined)?.securitySchemes ?? {}))
  const namesIn = ({ about }: DeclaredRoute): string[] =>
    [about.security ?? [], openapi.security ?? []].flat().flatMap((each) => Object.keys(each ?? {}))
  for (const route of routes) {
    for (const name of namesIn(route)) {
      if (schemes.has(name)) continue
      schemes.set(name, { type: 'apiKey', in: 'header', name })
      const why = `the security scheme ${name} is not defined, so it stands as a header of that name`
      notes.push({ place: route.place, why })
    }
  }
  if (schemes.size > 0) openapi.components = { securitySchemes: Object.fromEntries(schemes) }
}

/** @fastify/swagger also fails on a server whose URL it cannot parse. */
function dropBadServers(openapi: JsonObject, notes: Note[]): void {
  const servers = ((openapi.servers ?? []) as JsonObject[]).filter(({ url, variables }) => {
    const isGood = variables !== undefined || String(url).startsWith('/') || URL.canParse(String(url))
    if (!isGood) notes.push({ why: `the server "${url ?? ''}" has no URL that parses, and is left out` })
    return isGood
  })
  openapi.servers = servers.length > 0 ? servers : undefined
}

export function readApi(workspace: Workspace, only: readonly string[] = [], general?: string): Api {
  const found = [readSwaggo(workspace, general), ...readHuma(workspace)]
  const all = found.flatMap(({ routes }) => routes)
  const notes = [...found.flatMap((each) => each.notes), ...readRouterCalls(workspace, all)]

  const byAddress = new Map<string, { declared: DeclaredRoute; url: Url }>()
  for (const declared of all) {
    const { method, path, place, names } = declared
    const url = urlOf(path, (why) => declared.note(why))
    const other = byAddress.get(`${method} ${url.address}`)?.declared
    const subject = `${method} ${path}${names[0] ? ` (${names[0]})` : ''}`
    const leaveOut = (why: string): void => void notes.push({ place, subject, why: `${why}, so it is left out` })
    if (other) leaveOut(`${other.about.operationId ?? other.names[0] ?? 'another route'} has this address already`)
    else if (/\*./.test(url.text.replace(/\([^()]*\)/g, ''))) leaveOut('Fastify takes a wildcard only at the end')
    else byAddress.set(`${method} ${url.address}`, { declared, url })
  }
  const kept = [...byAddress.values()]
  const keys = keysOf(kept.map(({ declared }) => declared))
  const ids = new Set<string>()
  for (const { declared, url } of kept) {
    const { about, method, options } = declared
    // Fastify gives each GET route a twin for HEAD, and the document shows no HEAD route unless it is asked to.
    if (method === 'GET' && byAddress.has(`HEAD ${url.address}`)) options.exposeHeadRoute = false
    if (method === 'HEAD') options.config = { swagger: { exposeHeadRoute: true } }
    const id = about.operationId
    if (typeof id === 'string') about.operationId = freeName([id], ids)
    if (about.operationId !== id) declared.note(`another route has the id ${id}, so this one has ${about.operationId}`)
  }

  const openapi: JsonObject = Object.assign({}, ...found.map((each) => each.openapi).reverse())
  // OpenAPI demands both.
  if (openapi.info) openapi.info = { title: 'API', version: '1.0', ...(openapi.info as JsonObject) }
  defineSchemes(openapi, all, notes)
  dropBadServers(openapi, notes)
  const keyed = kept.map((each, at) => ({ ...each, key: keys[at] as string }))
  const picked = keyed.filter(({ key }) => only.includes(key))
  const routes = picked.length > 0 ? picked : keyed
  return { routes, keys, uses: routes.flatMap(({ declared }) => declared.uses), openapi, notes }
}
