// What calls such as `r.GET("/orders", list)` add to the comments: wildcards, and routes that nothing declares.
import { calleeOf, localOf, mentionsOf, receiverOf, type Mention } from '../read/code.js'
import { constantAt } from '../read/constants.js'
import type { GoFile, Note, SourceLine } from '../read/declarations.js'
import { childrenOf, partOf, type Node } from '../read/syntax.js'
import type { Workspace } from '../read/workspace.js'
import { METHODS, type DeclaredRoute } from './declared.js'

const VERBS = METHODS.flatMap((method) => [method, method[0] + method.slice(1).toLowerCase()])

/** The last is a key in a table of routes, as go-zero has them. */
const NAMES = `${VERBS.join('|')}|Any|All|Handle|HandleFunc|Method|MethodFunc|Add|Handler`

const NAME_NODES = ['identifier', 'field_identifier']

const segmentsOf = (path: string): string => `/${path}/`.replace(/\{[^}]*\}|[:*]\w*/g, ':').replace(/\/+/g, '/')

/** The last segment in gin's `/*path`, echo's and chi's `/*`, fiber's `/+`, net/http's `/{path...}` and mux's `/{path:.*}`. */
const WILDCARD = /(?<=^|\/)(?:\*\w*|\+|\{\w+(?:\.\.\.|:\.[*+])\})$/

interface RouterCall {
  readonly place: SourceLine
  /** As the call spells it, which may also be `Any` or `Handle`. */
  readonly method: string
  readonly path: string
  /** The path of the groups that it is seen to be in. Only a wildcard needs it. */
  readonly prefix: () => string
  /** The names in its arguments, of which one may be the handler's. */
  readonly words: readonly string[]
}

/** A constant's text. `http.MethodGet` gives GET, and `prefix + "/orders"` gives the end that is known. */
function textAt(node: Node | undefined, file: GoFile): string | undefined {
  const value = constantAt(node, file) ?? constantAt(partOf(node, 'right'), file)
  return typeof value === 'string' ? value : /^Method(\w+)$/.exec(partOf(node, 'field')?.text ?? '')?.[1]?.toUpperCase()
}

/** What a local variable was last set to before this use. */
function lastValueOf(use: Node): Node | undefined {
  const { node = use, value } = localOf(use) ?? {}
  const later = use.tree.rootNode.descendantsOfType('assignment_statement', node.endPosition, use.startPosition)
  const last = later.findLast((each) => each.endIndex <= use.startIndex && partOf(each, 'left')?.text === use.text)
  return last ? childrenOf(partOf(last, 'right'))[0] : value
}

/** The path of a router's groups. After `files := api.Group("/files")`, that of `files` ends in /files. */
function prefixOf(router: Node | undefined, file: GoFile): string {
  if (router?.type === 'identifier') return prefixOf(lastValueOf(router), file)
  if (router?.type !== 'call_expression') return ''
  const own = calleeOf(router) === 'Group' && textAt(childrenOf(partOf(router, 'arguments'))[0], file)
  return `${prefixOf(receiverOf(router), file)}/${own || ''}`
}

function routerCallAt({ file, place, name, receiver, node, args, value }: Mention): RouterCall[] {
  const entries = value && name === 'Handler' ? childrenOf(node.parent ?? undefined).map(childrenOf) : []
  const entry = (key: string): Node | undefined => childrenOf(entries.find(([each]) => each?.text === key)?.[1])[0]
  const isCall = receiver && args.length > 1 && !/^(?:huma|https?)$|[cC]lient$/.test(receiver.text)
  if (!isCall && !entry('Path')) return []
  const texts = isCall ? args.slice(0, 2) : [entry('Method'), entry('Path')]
  const [first = '', second = ''] = texts.map((each) => textAt(each, file))
  const written = METHODS.includes(first) || !isCall ? `${first} ${second}` : first
  const [, method = name.toUpperCase(), path = ''] = /^(?:([A-Z]*) )?(.*)/.exec(written) ?? []
  if (!METHODS.includes(name) && !/^[/*]/.test(path)) return []
  const names = (value ? [value] : args.slice(1)).flatMap((arg) => arg.descendantsOfType(NAME_NODES))
  return [{ place, method, path, prefix: () => prefixOf(receiver, file), words: names.map(({ text }) => text) }]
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
    else route.note(`the wildcard ${path} fits several routes; if this is one, end its @Router in {name...}`, place)
    if (isClear && /\*[a-z]\w*$/i.test(path)) route.note('its wildcard has no slash in front here, as it has in gin')
  }
}

export function readRouterCalls(workspace: Workspace, routes: readonly DeclaredRoute[]): Note[] {
  const calls = mentionsOf(NAMES, workspace.paths, workspace).flatMap(routerCallAt)
  for (const call of calls) if (WILDCARD.test(call.path)) markWildcard(call, routes)
  const functions = new Set(routes.map(({ names }) => names[0]))
  const ends = new Set(
    routes.flatMap(({ method, path }) =>
      [...segmentsOf(path).matchAll(/\/(?=.)/g)].map(({ index, input }) => `${method} ${input.slice(index)}`),
    ),
  )
  const unmatched = calls.filter(({ method, path }) => !ends.has(`${method} ${segmentsOf(path)}`))
  const left = unmatched.filter(({ words }) => !words.some((word) => functions.has(word)))
  const why = `routes that exist only as calls to a router are not written; this is the first of ${left.length}`
  return left.slice(0, 1).map(({ place }) => ({ place, why }))
}
