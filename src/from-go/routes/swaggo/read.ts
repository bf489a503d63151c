// The routes in swaggo's comments.
import { remember } from '../../library.js'
import type { CommentBlock } from '../../read/comments.js'
import type { GoFile, Note } from '../../read/declarations.js'
import { childrenOf, functionNamesOf } from '../../read/syntax.js'
import type { Workspace } from '../../read/workspace.js'
import { ownerIn } from '../../translate/scope.js'
import { DeclaredRoute, METHODS, type Declared } from '../declared.js'
import { annotationsIn, type Annotation } from './annotations.js'
import { generalOf } from './choose-general.js'
import type { GeneralInfo } from './general.js'
import { readOperation } from './operation.js'
import { KnownTypes, TypeReader } from './types.js'

const isRouter = ({ name }: Annotation): boolean => name === 'router' || name === 'deprecatedrouter'

/** There is one document, which takes its fields from the first module's general API info. */
export function readSwaggo(workspace: Workspace, generalFile?: string): Declared {
  const [routes, notes]: [DeclaredRoute[], Note[]] = [[], []]
  const [generals, known] = [new Map<readonly string[], GeneralInfo | null>(), new KnownTypes(workspace)]

  function read(file: GoFile, block: CommentBlock): void {
    const annotations = annotationsIn(block, file)
    const routers = annotations.filter(isRouter)
    const { place } =
      routers[0] ?? annotations.find(({ name, text }) => name === 'success' && /^\d{3}\b/.test(text)) ?? {}
    if (!place) return
    const sibling = block.last.nextNamedSibling ?? undefined
    const next = sibling?.type === 'statement_list' ? childrenOf(sibling)[0] : sibling
    const func = next && /^(?:function|method)_declaration$/.test(next.type) ? next : undefined
    const variable = next && /var_|^assignment/.test(next.type) ? next.descendantsOfType('identifier')[0] : undefined
    const { receiver = '', name = variable?.text } = func ? functionNamesOf(func) : {}
    if (routers.length === 0) {
      return void (name && notes.push({ place, subject: name, why: 'it has no @Router, so it is left out' }))
    }
    if (
      block.lines.some(({ text }) => /^func\b.*\{/.test(text)) &&
      func?.startPosition.row !== block.last.endPosition.row + 1
    ) {
      return void notes.push({ place, why: 'the function of this route is commented out, so it is left out' })
    }

    const paths = workspace.pathsAround(file.path)
    const general = remember(generals, paths, () => generalOf(paths, workspace, generalFile) ?? null)
    const signature = childrenOf(func).filter(({ type }) => type !== 'block')
    const packages = signature.flatMap((part) => part.descendantsOfType('package_identifier'))
    const handler = { file, takes: packages.flatMap(({ text }) => file.importOf(text).source?.path ?? []) }
    for (const { name: kind, written, text, place } of routers) {
      const [, path, list = ''] = /^(\/\S*)\s+\[([\w, ]+)\]/.exec(text) ?? []
      const methods = list.toUpperCase().split(/[, ]+/)
      if (!path || !methods.every((method) => METHODS.includes(method))) {
        notes.push({ place, subject: name, why: `@${written} ${text} does not parse, so the route is left out` })
        continue
      }
      for (const method of methods) {
        const route = new DeclaredRoute('swaggo', place, name ? [name, receiver, file.packageName] : [], handler)
        route.method = method
        route.path = (general?.prefix ?? '') + path
        const others = annotations.filter((each) => !isRouter(each))
        readOperation(others, route, new TypeReader(known, ownerIn(file, func), route))
        if (kind === 'deprecatedrouter') route.about.deprecated = true
        if (route.consumes.length === 0) route.consumes.push(...(general?.consumes ?? []))
        if (route.produces.length === 0) route.produces.push(...(general?.produces ?? []))
        route.collectionFormat = general?.collectionFormat
        // Each of a function's paths takes the parameters that it has.
        route.parameters = route.parameters.filter(
          (each) =>
            each.in !== 'path' || path.includes(each.name) || !routers.some(({ text }) => text.includes(each.name)),
        )
        routes.push(route)
      }
    }
  }

  for (const file of workspace.paths.map((path) => workspace.file(path))) {
    for (const block of file.comments.blocks) read(file, block)
  }
  const all = [...generals.values()].filter((general) => general !== null)
  const why = 'this describes a second API, of which only the prefix is carried over'
  for (const { file } of all) if (file !== all[0]?.file) notes.push({ place: ownerIn(file).place, why })
  return { routes, openapi: all[0]?.openapi ?? {}, notes: [...notes, ...all.flatMap((general) => general.notes)] }
}
