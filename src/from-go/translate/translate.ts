import { unknownName } from '../library.js'
import { Frameworks, type FrameworkName } from '../frameworks/detect.js'
import { innermost, isResponseName, type Definition, type DraftField } from '../frameworks/draft.js'
import type { CallNote } from '../frameworks/outside-tags.js'
import { isSkippedCheck } from '../frameworks/skipped-check.js'
import { byPlace, type Note, type TypeDeclaration } from '../read/declarations.js'
import type { Workspace } from '../read/workspace.js'
import { namesOf, openDecision, type Answers } from './decisions.js'
import { buildTagTwins } from './build-tags.js'
import { nameDefinitions } from './names.js'
import { applyPresets } from './presets.js'
import { hasApiTags } from './promotion.js'
import { cutRecursion } from './recursion.js'
import { closeEnum, noteDeeperChecks, ownRulesOf, renameFields, showConstants, structsIn } from './rules.js'
import type { TypeUse } from './scope.js'
import { Translator, type Used } from './translator.js'
import { Trial } from './trial.js'

export interface TranslateOptions {
  readonly from?: FrameworkName
  readonly only?: readonly string[]
  readonly keepTags: readonly string[]
  readonly answers: Answers
  /** Set when routes are written: the types that they name, and their keys, which `only` may name too. */
  readonly routes?: { readonly uses: readonly TypeUse[]; readonly keys: readonly string[] }
  progress(step: string, done: number, all: number): void
}

export interface Translation {
  readonly definitions: readonly Definition[]
  readonly used: ReadonlyMap<TypeUse, Used>
  readonly answers: Answers
  /** The rules that the app must define. */
  readonly ownRules: readonly string[]
  readonly frameworks: readonly string[]
  /** Those that have no comment in the output. */
  readonly notes: readonly Note[]
}

/** `--only` names a type that is not there. */
export class UnknownType extends Error {}

function rootsOf(workspace: Workspace, { only, routes, keepTags, progress }: TranslateOptions): TypeDeclaration[] {
  const declared = workspace.paths.flatMap((path, at) => {
    progress('reading files', at, workspace.paths.length)
    return workspace.file(path).types
  })
  const isTagged = (owner: TypeDeclaration): boolean =>
    hasApiTags({ type: owner.type, owner }, workspace) ||
    (owner.type.is === 'struct' && owner.type.fields.some(({ tags }) => keepTags.some((tag) => tags.has(tag))))
  if (!only) return routes ? [] : declared.filter(isTagged)
  const known = [...declared.flatMap(namesOf), ...(routes?.keys ?? [])]
  const stray = only.find((name) => !known.includes(name))
  if (stray !== undefined) {
    throw new UnknownType(`--only names an ${unknownName(routes ? 'type or route' : 'type', stray, known)}`)
  }
  return declared.filter((type) => namesOf(type).some((name) => only.includes(name)))
}

/** The notes that hold only for what a request's body reaches. */
function notesOnBodies(definitions: readonly Definition[]): Note[] {
  const reached = new Map<DraftField, string>()
  const reach = ({ type }: DraftField, subject: string): void => {
    const inner = type && innermost(type)
    if (inner?.is !== 'struct') return
    for (const field of inner.struct.fields) {
      if (!reached.has(field)) reached.set(field, `${subject}.${field.goPath.at(-1)}`)
    }
  }
  for (const {
    type,
    declaration: { name },
  } of definitions) {
    const body = type.is === 'struct' && !isResponseName(name) && type.struct.fields.find(({ tags }) => tags.body)
    if (body) reach(body, `${name}.${body.goPath.at(-1)}`)
  }
  for (const [field, subject] of reached) reach(field, subject)
  return [...reached].flatMap(([{ ifInBody, place }, subject]) => (ifInBody ? { ...ifInBody, place, subject } : []))
}

export function translate(workspace: Workspace, options: TranslateOptions): Translation {
  const [roots, frameworks] = [rootsOf(workspace, options), new Frameworks(workspace, options.from, options.keepTags)]
  const { answers } = options
  const translator = new Translator(workspace, frameworks, answers.standIns)
  const definitions = translator.translate(roots, options.routes?.uses ?? [])
  // By their places, so that a new route moves no type.
  if (options.routes) definitions.sort((a, b) => byPlace(a.declaration, b.declaration))
  cutRecursion(definitions)
  const taken = new Set(options.routes ? ['routes', 'openapi', 'events', 'StructTagsOptions'] : [])
  nameDefinitions(definitions, taken)

  const written = [...definitions, ...translator.used.values()]
  const structs = written.flatMap(({ type }) => structsIn(type))
  const ownRules = new Set<string>()
  for (const struct of structs.filter(({ hasGoRules }) => hasGoRules)) {
    for (const field of struct.fields) {
      renameFields(field, struct)
      noteDeeperChecks(field)
      for (const rule of ownRulesOf(field)) {
        ownRules.add(rule)
        field.notes.push(`the rule "${rule}" is the Go app's own; start-up stops until defineRule has it`)
      }
    }
  }
  const fields = structs.flatMap((struct) => struct.fields)
  fields.forEach(closeEnum)
  fields.forEach(showConstants)

  const trial = new Trial(ownRules)
  for (const [at, { type, notes }] of written.entries()) {
    options.progress('trying types', at, written.length)
    for (const struct of structsIn(type).reverse()) trial.mend(struct, notes)
  }
  applyPresets(definitions, workspace, trial)
  for (const definition of definitions) {
    for (const { notes, place, goPath } of structsIn(definition.type).flatMap((struct) => struct.fields)) {
      for (const why of notes.filter(isSkippedCheck)) openDecision(definition, place, `${goPath.at(-1)}: ${why}`)
    }
    for (const { place, checks = [] } of frameworks.notes as CallNote[]) {
      if (place && namesOf(definition.declaration).some((name) => checks.includes(name))) {
        openDecision(definition, place, 'RegisterStructValidation checks it outside its tags')
      }
    }
    answers.settle(definition)
  }
  return {
    definitions,
    answers,
    used: translator.used,
    ownRules: [...ownRules].sort(),
    frameworks: [...translator.readers].sort(),
    notes: [
      ...frameworks.notes,
      ...translator.notes,
      ...notesOnBodies(definitions),
      ...buildTagTwins(definitions, workspace),
    ],
  }
}
