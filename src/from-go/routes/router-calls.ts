// What calls such as `r.GET("/orders", list)` add to the comments: wildcards, and routes that nothing declares.
import type { Note, SourceLine } from '../read/declarations.js'
import { closingBracket, listed, onlyCode } from '../read/scan.js'
import type { Workspace } from '../read/workspace.js'
import { METHODS, type DeclaredRoute } from './declared.js'

const VERBS = METHODS.flatMap((method) => [method, method[0] + method.slice(1).toLowerCase()])

/** The second form is an entry in a table of routes, as go-zero has them. */
const CALL = new RegExp(
  `(?<!\\b(?:huma|https?|\\w*[cC]lient))\\.\\s*(${VERBS.join('|')}|Any|All|Handle|HandleFunc|Method|MethodFunc|Add)\\(|\\bPath:[^\\n]+\\s+Handler:`,
  'g',
)

const segmentsOf = (path: string): string => `/${path}/`.replace(/\{[^}]*\}|[:*]\w*/g, ':').replace(/\/+/g, '/')

/** The last segment in gin's `/*path`, echo's and chi's `/*`, fiber's `/+`, net/http's `/{path...}` and mux's `/{path:.*}`. */
const WILDCARD = /(?<=^|\/)(?:\*\w*|\+|\{\w+(?:\.\.\.|:\.[*+])\})$/

interface RouterCall {
  readonly place: () => SourceLine
  /** As the call spells it, which may also be `Any` or `Handle`. */
  readonly method: string
  readonly path: string
  /** The path of the groups that it is seen to be in. */
  readonly prefix: () => string
  /** The names in its arguments, of which one may be the handler's. */
  readonly words: readonly string[]
}

/** For a call that follows `before`, as `files.` does after `files := api.Group("/files")`. */
function prefixAfter(before: string): string {
  const [, group, name] = /(?:(\.Group\("[^"]*"[^()]*\))|\b(\w+))\s*$/.exec(before.slice(-200)) ?? []
  const made = name && [...before.matchAll(new RegExp(`\\b${name} *:?= *[\\w.]+?(?=\\.Group\\(")`, 'g'))].at(-1)
  const at = group ? before.lastIndexOf(group) : made ? made.index + made[0].length : -1
  return at < 0 ? '' : `${prefixAfter(before.slice(0, at))}/${before.slice(at).split('"', 2)[1]}`
}

function routerCalls(workspace: Workspace): RouterCall[] {
  return workspace.paths.flatMap((each) => {
    const file = workspace.file(each)
    const code = onlyCode(file.text)
    return [...code.matchAll(CALL)].flatMap(({ 0: found, 1: verb, index }) => {
      const open = index + found.length
      const close = verb ? closingBracket(code, open - 1) : code.indexOf('\n', open)
      const args = listed(code.slice(open, close)).filter((arg) => arg.trim())
      const written = file.text.slice(verb ? open : index, close)
      const [, first, second, path = ''] =
        /^\s*(?:Path:\s*|(?:"|[\w.]*Method)(\w+)"?,\s*)?(?:[\w.()]+ ?\+ ?)?["`](?:([A-Z]+) )?([^"`]*)/.exec(written) ??
        []
      if (verb && !(args.length > 1 && (METHODS.includes(verb) || /^[/*]/.test(path)))) return []
      return {
        place: () => file.placeAt(index),
        method: (second ?? first ?? verb ?? '').toUpperCase(),
        path,
        prefix: () => prefixAfter(file.text.slice(Math.max(0, code.lastIndexOf('\nfunc ', index)), index)),
        words: args.slice(verb ? 1 : 0).flatMap((arg) => arg.match(/[\p{L}\d_]+(?![\p{L}\d_.])/gu) ?? []),
      }
    })
  })
}

/** swag has no way to write a wildcard, so `/files/{path}` is one if the router's own call says so. */
function markWildcard({ method, path, prefix, words, place }: RouterCall, routes: readonly DeclaredRoute[]): void {
  const end = segmentsOf(`${prefix()}/${path.replace(WILDCARD, '*')}`)
  const named = routes.filter(({ names }) => words.includes(names[0] as string))
  // Where no handler is named, `/*` alone would fit each route that ends in a parameter.
  const fitting = (named.length > 0 || !/\w/.test(end) ? named : routes).filter(
    (route) =>
      route.library === 'swaggo' &&
      (route.method === method || !METHODS.includes(method)) &&
      /\/(?:\{[\w-]+\}|:\w+)$/.test(route.path) &&
      segmentsOf(route.path).endsWith(end),
  )
  const isClear = new Set(fitting.map((route) => route.path)).size === 1
  for (const route of fitting) {
    if (isClear) route.path = route.path.replace(/[{:]([\w-]+)\}?$/, '{$1...}')
    else route.note(`the wildcard ${path} fits several routes; if this is one, end its @Router in {name...}`, place())
    if (isClear && /\*[a-z]\w*$/i.test(path)) route.note('its wildcard has no slash in front here, as it has in gin')
  }
}

export function readRouterCalls(workspace: Workspace, routes: readonly DeclaredRoute[]): Note[] {
  const calls = routerCalls(workspace)
  for (const call of calls) if (WILDCARD.test(call.path)) markWildcard(call, routes)
  const functions = new Set(routes.map(({ names }) => names[0]))
  const ends = new Set(
    routes.flatMap(({ method, path }) =>
      [...segmentsOf(path).matchAll(/\/(?=.)/g)].map(({ index, input }) => `${method} ${input.slice(index)}`),
    ),
  )
  const left = calls.filter(
    ({ method, path, words }) =>
      !ends.has(`${method} ${segmentsOf(path)}`) && !words.some((word) => functions.has(word)),
  )
  const why =
    left.length === 1
      ? '1 route exists only as this call to a router, and is not written'
      : `${left.length} routes exist only as calls to a router, and are not written; this is the first`
  return left.slice(0, 1).map(({ place }) => ({ place: place(), why }))
}
