// Counts the routes that exist only as calls to a router, as in `r.GET("/orders", list)`.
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

export function noteRouterCalls(workspace: Workspace, routes: readonly DeclaredRoute[]): Note[] {
  const functions = new Set(routes.map(({ names }) => names[0]))
  const ends = new Set(
    routes.flatMap(({ method, path }) =>
      [...segmentsOf(path).matchAll(/\/(?=.)/g)].map(({ index, input }) => `${method} ${input.slice(index)}`),
    ),
  )
  const places: SourceLine[] = []
  for (const file of workspace.paths.map((path) => workspace.file(path))) {
    const code = onlyCode(file.text)
    for (const { 0: found, 1: verb, index } of code.matchAll(CALL)) {
      const open = index + found.length
      const close = verb ? closingBracket(code, open - 1) : code.indexOf('\n', open)
      const args = listed(code.slice(open, close)).filter((arg) => arg.trim())
      const written = file.text.slice(verb ? open : index, close)
      const [, method = verb, path] =
        /^\s*(?:Path:\s*|(?:"\w+"|[\w.]*Method\w+),\s*)?(?:[\w.()]+ ?\+ ?)?["`](?:([A-Z]+) )?([^"`]*)/.exec(written) ??
        []
      const isRoute = !verb || (args.length > 1 && (METHODS.includes(verb) || path?.startsWith('/')))
      const isDeclared =
        ends.has(`${method?.toUpperCase()} ${segmentsOf(path ?? '')}`) ||
        args
          .slice(verb ? 1 : 0)
          .some((arg) => arg.match(/[\p{L}\d_]+(?![\p{L}\d_.])/gu)?.some((word) => functions.has(word)))
      if (isRoute && !isDeclared) places.push(file.placeAt(index))
    }
  }
  const why =
    places.length === 1
      ? '1 route exists only as this call to a router, and is not written'
      : `${places.length} routes exist only as calls to a router, and are not written; this is the first`
  return places.slice(0, 1).map((place) => ({ place, why }))
}
