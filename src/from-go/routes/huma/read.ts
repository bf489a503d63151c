// The routes that a program registers with huma.
import { isDeepStrictEqual } from 'node:util'
import { capitalised, type GoFile, type Note, type SourceLine } from '../../read/declarations.js'
import type { Workspace } from '../../read/workspace.js'
import { DeclaredRoute, METHODS, type Declared } from '../declared.js'
import { documentIn, givesList, readOperation } from './operation.js'
import { Program } from './program.js'
import { HUMA, Registrations, UNKNOWN_PREFIX, mountsAround } from './registrations.js'
import { Func, Joined, type Struct } from './values.js'

/** Those that a path is likely to have, of the words that huma writes in capitals. */
const INITIALS =
  `acl api ascii cdn cpu css dns eof guid hd hls html http https id ip json mp3 mp4 qps ram rpc sla smtp sql
  ssh tcp tls ttl udp ui uid uri url uuid vm xml xmpp xsrf xss`.split(/\s+/)

/** The id and the summary that `huma.Get` and its kin make from a path. */
function generatedNames(method: string, path: string, isList: boolean): { id: string; summary: string } {
  const text = `${method === 'GET' && isList ? 'list' : method} ${path.replace(/\{([^}]+)\}/g, 'by-$1')}`
  const words: string[] = []
  for (const [word] of text.matchAll(/\p{Lu}+(?!\p{Ll})|\p{Lu}?[^\P{L}\p{Lu}]+|\d+/gu)) {
    // A number joins the word before it.
    if (/^\d/.test(word) && !/\d$/.test(words.at(-1) ?? '')) words.push(`${words.pop()}${word}`)
    else words.push(word.toLowerCase())
  }
  const summary = words.map((word) => (INITIALS.includes(word) ? word.toUpperCase() : word)).join(' ')
  return { id: words.join('-'), summary: capitalised(summary) }
}

/** Whether code has to do with operations. A handler that only gives huma's errors has not. */
function matters(text: string, { imports }: GoFile): boolean {
  const names = imports.flatMap(({ path, alias }) => (path.startsWith(HUMA) ? (alias?.match(/\w+/) ?? 'sse') : []))
  const members =
    'Register|AutoRegister|Get|Post|Put|Patch|Delete|Head|Operation|API|Group|(?:Default)?Config|New(?!Error)\\w*'
  return new RegExp(`\\b(?:${['huma[a-z]*', ...names].join('|')})\\.(?:${members})\\b`).test(text)
}

const isUnsure = ({ notes }: DeclaredRoute): boolean => notes.some(({ why }) => why === UNKNOWN_PREFIX)

function readModule(paths: readonly string[], workspace: Workspace): Declared {
  const files = paths.map((path) => workspace.file(path))
  const found = new Registrations(new Program(files, matters))
  found.walker.walk()
  const given = new Set(workspace.paths)
  const notes: Note[] = [...found.unused.values()]
    .filter(({ file }) => given.has(file))
    .map((place) => ({ place, why: 'no call that registers this operation was found, so it is left out' }))
  const routes = new Map<string, DeclaredRoute>()
  let document: Struct | undefined
  for (const [operation, registration] of found.all) {
    const { sites, handler, api, output } = registration
    const [place, { fields }] = [sites[0] as SourceLine, operation]
    if (!sites.some(({ file }) => given.has(file))) continue
    const [method, written, id] = [fields.get('Method'), fields.get('Path') ?? '', fields.get('OperationID')]
    // As in `settings.Prefix + "/orders"`.
    const path = written instanceof Joined && written.tail?.startsWith('/') ? written.tail : written
    if (path !== written) registration.notes.push(UNKNOWN_PREFIX)
    if (typeof method !== 'string' || typeof path !== 'string' || !METHODS.includes(method)) {
      const subject = typeof id === 'string' ? id : undefined
      notes.push({ place, subject, why: 'the method or the path of this operation cannot be known, so it is left out' })
      continue
    }
    if (registration.isNamedByPath) {
      const { id, summary } = generatedNames(method, path, givesList(output))
      if (!fields.has('OperationID')) fields.set('OperationID', id)
      if (!fields.has('Summary')) fields.set('Summary', summary)
    }
    const route = new DeclaredRoute('huma', place, handler instanceof Func && handler.name ? [handler.name] : [])
    route.method = method
    route.path = found.prefixOf(registration) + path
    readOperation(operation, registration, route)
    for (const why of registration.notes) route.note(why)
    // Two programs, such as a server and one that prints its document, may register the same routes.
    const key = JSON.stringify([place, method, route.path, route.about.operationId])
    if (!routes.has(key)) routes.set(key, route)
    document ??= mountsAround(api).find((mount) => mount.document)?.document
  }
  // Of those, one that knows its prefix is the server.
  const sure = [...routes.values()].filter((route) => !isUnsure(route))
  for (const [key, route] of routes) {
    const isSame = ({ place, method, path }: DeclaredRoute): boolean =>
      method === route.method && path.endsWith(route.path) && isDeepStrictEqual(place, route.place)
    if (isUnsure(route) && sure.some(isSame)) routes.delete(key)
  }
  const [first] = routes.values()
  if (found.walker.isExhausted && first) {
    notes.push({ place: first.place, why: 'too many calls lead to routes; some may be missing' })
  }
  document ??= found.documents[0]
  const unknown = (name: string): void =>
    void notes.push({ place: (document as Struct).origin, why: `the API's ${name} cannot be known` })
  return { routes: [...routes.values()], openapi: first && document ? documentIn(document, unknown) : {}, notes }
}

export function readHuma(workspace: Workspace): Declared[] {
  return workspace.modules
    .filter((paths) => paths.some((path) => /\bhuma[./]/.test(workspace.textOf(path))))
    .map((paths) => readModule(paths, workspace))
}
