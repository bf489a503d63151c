// From Go's types to finished definitions, step by step.
import type { Arguments } from '../arguments.js'
import { UsageError } from '../errors.js'
import { unknownName } from '../library.js'
import { Frameworks } from '../frameworks/detect.js'
import { ANY, isSkippedCheck, reachedFrom, referredBy, skippedCheck, structsIn } from '../frameworks/draft.js'
import type { Definition } from '../frameworks/draft.js'
import { mentionsOf } from '../read/code.js'
import { byPlace, type Note, type TypeDeclaration } from '../read/declarations.js'
import type { Workspace } from '../read/workspace.js'
import { Bindings } from './bindings.js'
import { namesOf, openDecision, type Answers } from './decisions.js'
import { nameDefinitions } from './names.js'
import { applyPresets } from './presets.js'
import { hasApiTags } from './promotion.js'
import { finishRules } from './rules.js'
import { insideOf, type TypeUse } from './scope.js'
import { Translator, type Used } from './translator.js'
import { Trial } from './trial.js'

export interface TranslateOptions extends Pick<Arguments, 'from' | 'only' | 'keepTags'> {
  readonly answers: Answers
  /** Set when routes are written: the types that they name, and their keys, which `only` may name too. */
  readonly routes?: { readonly uses: readonly TypeUse[]; readonly keys: readonly string[] }
}

export interface Translation {
  readonly definitions: readonly Definition[]
  readonly used: ReadonlyMap<TypeUse, Used>
  readonly answers: Answers
  /** The rules that the app must define. */
  readonly ownRules: readonly string[]
  readonly frameworks: readonly string[]
  /** Those that belong to no type. */
  readonly notes: readonly Note[]
}

function rootsOf(workspace: Workspace, { only, routes, keepTags }: TranslateOptions): TypeDeclaration[] {
  const declared = workspace.paths.flatMap((path) => workspace.file(path).types)
  const isTagged = (owner: TypeDeclaration): boolean =>
    hasApiTags(insideOf(owner)) ||
    (owner.type.is === 'struct' && owner.type.fields.some(({ tags }) => keepTags.some((tag) => tags.has(tag))))
  if (!only) return routes ? [] : declared.filter(isTagged)
  const known = [...declared.flatMap(namesOf), ...(routes?.keys ?? [])]
  const stray = only.find((name) => !known.includes(name))
  if (stray) throw new UsageError(`--only names an ${unknownName(routes ? 'type or route' : 'type', stray, known)}`)
  return declared.filter((type) => namesOf(type).some((name) => only.includes(name)))
}

/** A generic type is a function, and one that called itself would never end. */
function cutRecursion(generic: Definition): void {
  const genericsIn = (type: Definition['type'] | undefined): Definition[] =>
    referredBy(type).filter(({ declaration }) => declaration.parameters.length > 0)
  for (const field of generic.type.is === 'struct' ? generic.type.struct.fields : []) {
    const reached = new Set(genericsIn(field.type))
    for (const { type } of reached) for (const inner of genericsIn(type)) reached.add(inner)
    if (!reached.has(generic)) continue
    field.notes.push(skippedCheck(`the generic type ${generic.declaration.name} is recursive, so it is any`))
    field.type = ANY
  }
}

/** Opens a decision on each struct that the validator is given a function for. */
function structChecksIn(paths: readonly string[], definitions: readonly Definition[], workspace: Workspace): Note[] {
  return mentionsOf('RegisterStructValidation\\w*', paths, workspace).map(({ name, place, args: [, ...types] }) => {
    const words = types.flatMap((type) => type.descendantsOfType(['type_identifier', 'identifier']))
    const names = words.map(({ text }) => text)
    for (const each of definitions.filter(({ declaration }) => names.includes(declaration.name))) {
      openDecision(each, place, `${name} checks it outside its tags`)
    }
    return { place, why: `${name} checks ${names.join(', ')} outside the tags; move that to the handler` }
  })
}

export function translate(workspace: Workspace, options: TranslateOptions): Translation {
  const { answers, routes, from, keepTags } = options
  const [roots, frameworks] = [rootsOf(workspace, options), new Frameworks(workspace, from, keepTags)]
  const paths = workspace.modules.flat()
  const bindings = new Bindings(workspace, paths).of
  const translator = new Translator(frameworks, answers.standIns, bindings.keys())
  const [definitions, { used }] = [translator.translate(roots, routes?.uses ?? []), translator]
  // By their places, so that a new route moves no type.
  if (routes) definitions.sort((a, b) => byPlace(a.declaration, b.declaration))
  definitions.filter(({ declaration }) => declaration.parameters.length > 0).forEach(cutRecursion)
  nameDefinitions(definitions, new Set(routes ? ['routes', 'openapi', 'events', 'StructTagsOptions'] : []))

  const written = [...definitions, ...used.values()]
  const ownRules = finishRules(written.flatMap(({ type }) => structsIn(type)))
  const trial = new Trial(ownRules)
  for (const { type, notes } of written) for (const struct of structsIn(type).reverse()) trial.mend(struct, notes)

  // What only responses hold may be filled from a database, which no client sees.
  const inRequests = [...used].flatMap(([{ role }, { type }]) => (role && role !== 'output' ? referredBy(type) : []))
  const asked = new Set(roots)
  const requested = reachedFrom([...inRequests, ...definitions.filter(({ declaration }) => asked.has(declaration))])
  applyPresets([...requested], bindings, trial)
  const notes = [...frameworks.notes, ...structChecksIn(paths, definitions, workspace)]
  for (const definition of definitions) {
    for (const { notes, place, goPath } of structsIn(definition.type).flatMap((struct) => struct.fields)) {
      for (const why of notes.filter(isSkippedCheck)) openDecision(definition, place, `${goPath.at(-1)}: ${why}`)
    }
    answers.settle(definition)
  }
  return { definitions, answers, used, ownRules, frameworks: [...translator.readers].sort(), notes }
}
