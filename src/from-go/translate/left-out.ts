// Structs that an API may use, and that the output lacks or may have wrong.
import { basename } from 'node:path'
import type { Definition } from '../frameworks/draft.js'
import { isExported, type GoFile, type Note, type TypeDeclaration } from '../read/declarations.js'
import { closingBracket, onlyCode } from '../read/scan.js'
import type { Workspace } from '../read/workspace.js'

/** Calls that write or read a request or response, and the usual wrappers of those. */
const CODING =
  /\b(?:(?:json|xml|sonic|jsoniter)\.(?:Marshal|Unmarshal)\w*|(?:Should|Must)?Bind\w*|\w{0,40}(?:JSON|Json|XML)(?:P|Ctx|Pretty)?|(?:Body|Query|Params)Parser|httpx\.Parse\w*|[rR]espond\w*|(?:Ok|Success)With\w+|render\.\w+)\(|\.(?:En|De)code\(|\bBind\(\)\.\w+\(/g

/** A name with its package, that is not itself a package, a key or the start of a selector. */
const WORD = /(?<![\w."])((?:\w+\.)*\w+)(?![\w.:"])([{(]|\[[^\]\n]*\]\{)?/g

const TYPE = String.raw`(?:[&*]|\[\d*\]|map\[\w+\]|new\(|make\()*((?:\w+\.)*\w+)`

/** What a function of the module gives. One that takes no `any` converts its arguments, where another may pass them on. */
interface Result {
  readonly types: string[]
  readonly converts: boolean
}

/** The structs that arguments are seen to be: by a literal, a variable's declaration, or a function's result. */
function typesIn(args: string, before: string, results: ReadonlyMap<string, Result>): string[] {
  const resultOf = (name: string): Result | undefined => results.get(name.replace(/.*\./, ''))
  const resultsOf = (name: string): string[] => resultOf(name)?.types ?? []
  let convertedTo = 0
  return [...args.matchAll(WORD)].flatMap(({ 0: word, 1: name = '', 2: after, index }) => {
    if (index < convertedTo) return []
    if (after === '(' && resultOf(name)?.converts) convertedTo = closingBracket(args, index + word.length - 1)
    if (after) return after === '(' ? resultsOf(name) : name
    if (name.includes('.')) return []
    const declared = new RegExp(String.raw`\b${name}(?:(?:, *\w+)? *:?= *| +)${TYPE}(\()?`, 'g')
    return [...before.matchAll(declared)].flatMap(([, type = '', isCall]) => (isCall ? resultsOf(type) : type))
  })
}

const RESULT = new RegExp(String.raw`^func *(?:\([^)]*\) *)?(\w+)\(([^()]*)\) *\(?(?:\w+ +(?=[\w*[]))?${TYPE}`, 'gm')

/** For each file, the names of the types that it is seen to encode or bind. */
function codedTypes(files: readonly GoFile[], workspace: Workspace): Map<GoFile, Set<string>> {
  const codes = files.map(({ path }) => onlyCode(workspace.textOf(path)))
  const results = new Map<string, Result>()
  for (const [at, code] of codes.entries()) {
    for (const [, name = '', parameters = '', type = ''] of code.matchAll(RESULT)) {
      const known = results.get(name)
      // Of two functions with one name, a call may mean either.
      const types = known ? [] : [type.includes('.') ? type : `${files[at]?.packageName}.${type}`]
      results.set(name, { types, converts: (known?.converts ?? true) && !/\b(?:any|interface)\b/.test(parameters) })
    }
  }
  return new Map(
    files.map((file, at) => {
      const code = codes[at] as string
      const found = [...code.matchAll(CODING)].flatMap(({ 0: call, index }) => {
        const rest = code.slice(index + call.length - 1, index + 2000)
        const before = code.slice(Math.max(0, index - 10_000), index)
        const inFunction = before.slice(Math.max(0, before.lastIndexOf('\nfunc ')))
        return /\bfunc (?:\([^)]*\) )?$/.test(before.slice(-200))
          ? []
          : typesIn(rest.slice(1, closingBracket(rest, 0)), inFunction, results)
      })
      return [file, new Set(found)]
    }),
  )
}

const hasFields = ({ type }: TypeDeclaration): boolean =>
  type.is === 'struct' && type.fields.some(({ name }) => isExported(name))

/** huma and zorya need no call to send a struct with a `Body`. */
const isMessage = ({ type, file }: TypeDeclaration): boolean =>
  type.is === 'struct' &&
  type.fields.some(({ name }) => name === 'Body' || name === 'RawBody') &&
  file.imports.some(({ path }) => /danielgtaylor\/huma|talav\/zorya/.test(path))

export function untaggedStructs(definitions: readonly Definition[], workspace: Workspace): Note[] {
  const files = workspace.paths.map((path) => workspace.file(path))
  const used = new Set<TypeDeclaration>(files.flatMap(({ types }) => types.filter(isMessage)))
  const coded = codedTypes(files, workspace)
  const byName = new Map<string, TypeDeclaration[]>()
  for (const type of files.flatMap(({ types }) => types).filter(hasFields)) {
    byName.set(type.name, [...(byName.get(type.name) ?? []), type])
  }
  for (const [file, names] of coded) {
    for (const spelled of names) {
      const [name = '', qualifier] = spelled.split('.').reverse()
      const source = file.imports.find(({ alias }) => alias && alias === qualifier)?.path.replace(/.*\//, '')
      const isMeant = ({ file: own }: TypeDeclaration): boolean =>
        qualifier ? own.packageName === (source ?? qualifier) : workspace.packageOf(file).files.includes(own)
      for (const type of byName.get(name)?.filter(isMeant) ?? []) used.add(type)
    }
    // A struct without a name is declared right where it is used.
    if (names.has('struct')) for (const type of file.types) if (type.isUnnamed && hasFields(type)) used.add(type)
  }
  for (const { declaration } of definitions) used.delete(declaration)
  const names = [...used].map(({ name, file }) => `${file.packageName || 'main'}.${name}`).sort()
  const why = `these structs are encoded or bound, but have no API tags and are left out; --only takes them: `
  return names.length > 0 ? [{ why: why + [...new Set(names)].join(', ') }] : []
}

/** Go takes one of two declarations with one name, by the build tags or the names of their files. */
export function buildTagTwins(definitions: readonly Definition[], workspace: Workspace): Note[] {
  const packages = new Set(definitions.map(({ declaration }) => workspace.packageOf(declaration.file)))
  const written = new Set(definitions.map(({ declaration }) => declaration))
  return [...packages].flatMap(({ files, types }) =>
    files
      .flatMap((file) => file.types)
      .flatMap((twin) => {
        const first = twin.within === undefined ? types.get(twin.name) : undefined
        if (!first || first.file === twin.file || !(written.has(first) || written.has(twin))) return []
        const why = `it is also declared in ${basename(first.file.path)}, for other build tags; see that the right one is used`
        return { place: twin.place, subject: twin.name, why }
      }),
  )
}
