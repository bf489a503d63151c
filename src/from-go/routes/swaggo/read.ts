// The routes in swaggo's comments.
import type { GoFile, Note } from '../../read/declarations.js'
import { functionNamesIn } from '../../read/parse-file.js'
import type { Workspace } from '../../read/workspace.js'
import { ownerIn } from '../../translate/scope.js'
import { DeclaredRoute, METHODS, type Declared } from '../declared.js'
import { blocksIn, type Annotation, type CommentBlock } from './annotations.js'
import { GeneralChooser } from './choose-general.js'
import { readOperation } from './operation.js'
import { KnownTypes, TypeReader } from './types.js'

const isRouter = ({ name }: Annotation): boolean => name === 'router' || name === 'deprecatedrouter'

class SwaggoReader {
  readonly routes: DeclaredRoute[] = []
  readonly notes: Note[] = []
  readonly generals: GeneralChooser
  readonly #types: KnownTypes

  constructor(readonly workspace: Workspace) {
    this.generals = new GeneralChooser(workspace)
    this.#types = new KnownTypes(workspace)
  }

  read(file: GoFile, { annotations, lines, end }: CommentBlock): void {
    const routers = annotations.filter(isRouter)
    const after = file.text.slice(end, end + 500).trimStart()
    const { receiver, name = /^(?:var +)?([\p{L}\d_]+) *:?=/u.exec(after)?.[1] } = functionNamesIn(after)
    const { place } = routers[0] ?? (annotations[0] as Annotation)
    if (routers.length === 0) {
      const isOperation = annotations.some((each) => each.name === 'success' && /^\d{3}\b/.test(each.text))
      if (isOperation && name) this.notes.push({ place, subject: name, why: 'it has no @Router, so it is left out' })
      return
    }
    if (lines.some((line) => /^func\b.*\{/.test(line)) && !/^\n *func\b/.test(file.text.slice(end, end + 20))) {
      return void this.notes.push({ place, why: 'the function of this route is commented out, so it is left out' })
    }

    const general = this.generals.chooseFor(file)
    const owner = ownerIn(file, receiver ? `${receiver}.${name}` : name)
    const qualifiers = /^func\b[^{]*/.exec(after)?.[0].match(/\w+(?=\.)/g) ?? []
    const handler = {
      file,
      takes: qualifiers.flatMap((each) => this.workspace.importOf(each, file).source?.path ?? []),
    }
    for (const { name: kind, written, text, place } of routers) {
      const [, path, list = ''] = /^(\/\S*)\s+\[([\w, ]+)\]/.exec(text) ?? []
      const methods = list.toUpperCase().split(/[, ]+/)
      if (!path || !methods.every((method) => METHODS.includes(method))) {
        this.notes.push({ place, subject: name, why: `@${written} ${text} does not parse, so the route is left out` })
        continue
      }
      for (const method of methods) {
        const route = new DeclaredRoute('swaggo', place, name ? [name, receiver ?? '', file.packageName] : [], handler)
        route.method = method
        route.path = (general?.prefix ?? '') + path
        const others = annotations.filter((each) => !isRouter(each))
        readOperation(others, route, new TypeReader(this.#types, owner, route))
        if (kind === 'deprecatedrouter') route.about.deprecated = true
        if (route.consumes.length === 0) route.consumes.push(...(general?.consumes ?? []))
        if (route.produces.length === 0) route.produces.push(...(general?.produces ?? []))
        route.collectionFormat = general?.collectionFormat
        // Each of a function's paths takes the parameters that it has.
        route.parameters = route.parameters.filter(
          (each) =>
            each.in !== 'path' || path.includes(each.name) || !routers.some(({ text }) => text.includes(each.name)),
        )
        this.routes.push(route)
      }
    }
  }
}

export function readSwaggo(workspace: Workspace): Declared {
  const reader = new SwaggoReader(workspace)
  for (const path of workspace.paths.filter((each) =>
    /@(?:(?:deprecated)?router|success)\b/i.test(workspace.textOf(each)),
  )) {
    const file = workspace.file(path)
    for (const block of blocksIn(file)) reader.read(file, block)
  }
  const { routes, generals, notes } = reader
  return { routes, openapi: generals.openapi, notes: [...notes, ...generals.notes()] }
}
