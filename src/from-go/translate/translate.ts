import { unknownName } from '../../util/suggest.js'
import { Frameworks, type FrameworkName } from '../frameworks/detect.js'
import { innermost, isResponseName, type Definition, type DraftField } from '../frameworks/draft.js'
import type { Note, TypeDeclaration } from '../read/declarations.js'
import type { Workspace } from '../read/workspace.js'
import { buildTagTwins, untaggedStructs } from './left-out.js'
import { nameDefinitions } from './names.js'
import { hasApiTags } from './promotion.js'
import { cutRecursion } from './recursion.js'
import { closeEnum, noteDeeperChecks, ownRulesOf, renameFields, showConstants, structsIn } from './rules.js'
import { Translator } from './translator.js'
import { Trial } from './trial.js'

export interface TranslateOptions {
  readonly from?: FrameworkName
  readonly only?: readonly string[]
  progress(step: string, done: number, all: number): void
}

export interface Translation {
  readonly definitions: readonly Definition[]
  /** The rules that the app must define. */
  readonly ownRules: readonly string[]
  readonly frameworks: readonly string[]
  /** Those that have no comment in the output. */
  readonly notes: readonly Note[]
}

/** `--only` names a type that is not there. */
export class UnknownType extends Error {}

function rootsOf(workspace: Workspace, { only, progress }: TranslateOptions): TypeDeclaration[] {
  const declared = workspace.paths.flatMap((path, at) => {
    progress('reading files', at, workspace.paths.length)
    return workspace.file(path).types
  })
  if (!only) return declared.filter((type) => hasApiTags({ type: type.type, owner: type }, workspace))
  const namesOf = ({ name, file }: TypeDeclaration): string[] => [name, `${file.packageName}.${name}`]
  const stray = only.find((name) => !declared.some((type) => namesOf(type).includes(name)))
  if (stray !== undefined) {
    throw new UnknownType(`--only names an ${unknownName('type', stray, declared.flatMap(namesOf))}`)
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
  const [roots, frameworks] = [rootsOf(workspace, options), new Frameworks(workspace, options.from)]
  const translator = new Translator(workspace, frameworks)
  const definitions = translator.translate(roots)
  cutRecursion(definitions)
  nameDefinitions(definitions)

  const structs = definitions.flatMap(({ type }) => structsIn(type))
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
  for (const [at, { type, notes }] of definitions.entries()) {
    options.progress('trying types', at, definitions.length)
    for (const struct of structsIn(type).reverse()) trial.mend(struct, notes)
  }
  return {
    definitions,
    ownRules: [...ownRules].sort(),
    frameworks: [...new Set(roots.map(({ file }) => frameworks.of(file).name))].sort(),
    notes: [
      ...frameworks.notes,
      ...translator.notes,
      ...notesOnBodies(definitions),
      ...buildTagTwins(definitions, workspace),
      ...(options.only ? [] : untaggedStructs(definitions, workspace)),
    ],
  }
}
