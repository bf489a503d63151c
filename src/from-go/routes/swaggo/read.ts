// The routes in swaggo's comments.
import { remember } from '../../../util/remember.js'
import type { GoFile, Note, SourceLine } from '../../read/declarations.js'
import { sharedFolders } from '../../read/files.js'
import { functionNamesIn } from '../../read/parse-file.js'
import type { Workspace } from '../../read/workspace.js'
import { ownerIn } from '../../translate/scope.js'
import { DeclaredRoute, METHODS, type Declared } from '../declared.js'
import { blocksIn, type Annotation, type CommentBlock } from './annotations.js'
import { entryFilesAround } from './entry-files.js'
import { GeneralInfo } from './general.js'
import { readOperation } from './operation.js'
import { KnownTypes, TypeReader } from './types.js'

const isRouter = ({ name }: Annotation): boolean => name === 'router' || name === 'deprecatedrouter'

const placeOf = ({ file }: GeneralInfo): SourceLine =>
  file.placeAt(Math.max(0, file.text.search(/@(?:title|basepath)/i)))

const prefixOf = (general: GeneralInfo | undefined): string =>
  `/${general?.basePath ?? ''}/`.replace(/\/+/g, '/').slice(0, -1)

class SwaggoReader {
  readonly routes: DeclaredRoute[] = []
  readonly notes: Note[] = []
  readonly used = new Set<GeneralInfo>()
  readonly #generals = new Map<readonly string[], GeneralInfo[]>()
  /** For each that no script points swag at, the others that may have been meant. */
  readonly rivals = new Map<GeneralInfo, readonly GeneralInfo[]>()
  readonly #types: KnownTypes

  constructor(readonly workspace: Workspace) {
    this.#types = new KnownTypes(workspace)
  }

  /** The general API info may stand anywhere in the module, and a stray copy may head another file. */
  #generalsAround(path: string): GeneralInfo[] {
    const { workspace } = this
    const found = workspace
      .pathsAround(path)
      .filter((each) => /@(?:title|basepath|host|securitydefinitions)\b/i.test(workspace.textOf(each)))
      .map((each) => new GeneralInfo(workspace.file(each)))
    const entries = entryFilesAround(path, workspace)
    const isProgram = ({ weight, file }: GeneralInfo): boolean => weight > 0 && file.packageName === 'main'
    const isNamed = ({ file }: GeneralInfo): boolean => entries.has(file.path)
    const possible = found.filter(({ weight }) => weight > 0)
    // A program that no script names may be another API, for which swag takes main.go.
    const [likeliest = []] = [
      found.some(isNamed) ? found.filter((each) => isNamed(each) || isProgram(each)) : [],
      found.filter((each) => each.weight > 1 || isProgram(each)),
      possible,
    ].filter(({ length }) => length > 0)
    for (const each of likeliest) {
      if (!isNamed(each)) this.rivals.set(each, isProgram(each) ? found.filter(isProgram) : possible)
    }
    return likeliest
  }

  /** Of several programs, the nearest one is the file's. */
  #generalFor({ path }: GoFile): GeneralInfo | undefined {
    const paths = this.workspace.pathsAround(path)
    const all = remember(this.#generals, paths, () => this.#generalsAround(path))
    const nearness = ({ file }: GeneralInfo): number => sharedFolders(file.path, path)
    const [general] = all.toSorted((a, b) => nearness(b) - nearness(a) || b.weight - a.weight)
    if (general && !this.used.has(general)) this.#followCode(general, paths)
    if (general) this.used.add(general)
    return general
  }

  /** A program may set the prefix as it starts. */
  #followCode(general: GeneralInfo, paths: readonly string[]): void {
    for (const path of paths.filter((each) => this.workspace.textOf(each).includes('SwaggerInfo'))) {
      const file = this.workspace.file(path)
      const found = /^[ \t]*[\w.]*SwaggerInfo\w*\.BasePath *= *(?:"([^"\n]*)"(?! *\+))?/m.exec(file.text)
      if (found?.[1] !== undefined) general.basePath = found[1]
      else if (found) {
        const why = `the prefix is set as the program runs, and cannot be known; the URLs start with ${general.basePath || '/'}`
        general.notes.push({ place: file.placeAt(found.index), why })
      }
    }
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

    const general = this.#generalFor(file)
    const owner = ownerIn(file, receiver ? `${receiver}.${name}` : name)
    for (const { name: kind, written, text, place } of routers) {
      const [, path, list = ''] = /^(\/\S*)\s+\[([\w, ]+)\]/.exec(text) ?? []
      const methods = list.toUpperCase().split(/[, ]+/)
      if (!path || !methods.every((method) => METHODS.includes(method))) {
        this.notes.push({ place, subject: name, why: `@${written} ${text} does not parse, so the route is left out` })
        continue
      }
      for (const method of methods) {
        const route = new DeclaredRoute('swaggo', place, name ? [name, receiver ?? '', file.packageName] : [])
        route.method = method
        route.path = prefixOf(general) + path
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
  const [first, ...others] = reader.used
  const notes = [
    ...reader.notes,
    ...[...reader.used].flatMap((general) => general.notes),
    ...[...reader.used].flatMap((general) =>
      (reader.rivals.get(general) ?? [])
        .filter((rival) => !reader.used.has(rival) && prefixOf(rival) !== prefixOf(general))
        .map((rival) => ({
          place: placeOf(rival),
          why: `if swag is pointed at this file, the URLs start with ${prefixOf(rival) || '/'}; as a guess, they start with ${prefixOf(general) || '/'}`,
        })),
    ),
    ...others.map((general) => ({
      place: placeOf(general),
      why: 'this describes a second API, of which only the prefix is carried over',
    })),
  ]
  return { routes: reader.routes, openapi: first?.openapi ?? {}, notes }
}
