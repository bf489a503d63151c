// Whose tags a file has.
import { remember } from '../library.js'
import type { GoFile, Note } from '../read/declarations.js'
import type { Module } from '../read/files.js'
import type { Package, Workspace } from '../read/workspace.js'
import { echo, fiber, gin, plain, withGorillaSchema, type Binder } from './binder-tables.js'
import { BinderFramework } from './binder.js'
import { Evidence } from './evidence.js'
import type { Framework } from './framework.js'
import { goZero } from './go-zero.js'
import { huma } from './huma.js'
import { callsIn, otherCheckers, otherFrameworks } from './outside-tags.js'
import { foreignRules, isForeignSyntax, ruleReaders } from './rule-tags.js'
import { talav } from './talav.js'
import { registeredIn } from './validator.js'

/** Those that run on top of another come first. Most of go-zero is a toolbox, which any service may use. */
const IMPORT_PATHS = {
  huma: /^github\.com\/danielgtaylor\/huma/,
  talav: /^github\.com\/talav\//i,
  gin: /^github\.com\/gin-gonic\/gin/,
  echo: /^github\.com\/labstack\/echo/,
  fiber: /^github\.com\/gofiber\/fiber/,
  'go-zero': /^github\.com\/(?:zeromicro|tal-tech)\/go-zero(?:$|\/rest|\/core\/mapping)/,
}

export type FrameworkName = keyof typeof IMPORT_PATHS

export const FRAMEWORKS = Object.keys(IMPORT_PATHS).sort() as FrameworkName[]

/** The first row that has one of its tags decides, unless one of the tags after it is there too. */
const TELLING_TAGS: readonly (readonly [FrameworkName, tags: string, unless?: string])[] = [
  ['gin', 'binding'],
  ['talav', 'schema openapi body requires location'],
  ['go-zero', ',optional ,options ,range', 'query uri param params doc'],
  ['huma', 'path doc enum readOnly writeOnly minItems maxItems uniqueItems dependentRequired', 'validate'],
  ['fiber', 'params reqHeader'],
  ['echo', 'param'],
  ['huma', 'minLength maxLength minimum maximum pattern required', 'validate enums swaggertype swaggerignore'],
  ['gin', 'uri', 'validate query'],
  ['fiber', 'uri cookie'],
  ['gin', 'form header', 'validate query'],
  ['echo', 'query form header'],
]

const GORILLA = '"github.com/gorilla/schema"'
const TAG = /` *[\w-]+:"[^`\n]{0,9999}" *`/g
const TELLING =
  /(?<![\w-])([\w-]+)(?::"|=(?:query|path|header|cookie))|(,optional|,options|,range)\b(?<=(?:json|form|path|header):"[^"]*)/g
const IMPORTS = /^[ \t]*import\b\s*(?:\([^)]*|[^\n]*)/gm

/** The service's `own` tags tell nothing, and nor does `schema` where gorilla/schema reads it. */
function byTags(source: Evidence, own: readonly string[]): FrameworkName | undefined {
  const found = new Set(source.all(TAG).flatMap((tag) => [...tag.matchAll(TELLING)].map((each) => each[1] ?? each[2])))
  for (const tag of [...own, ...(source.has(GORILLA) ? ['schema'] : [])]) found.delete(tag)
  const hasAny = (names = ''): boolean => names.split(' ').some((name) => found.has(name))
  return TELLING_TAGS.find(([, tags, unless]) => hasAny(tags) && !hasAny(unless))?.[0]
}

const importsOf = (source: Evidence): string[] => [
  ...new Set(source.all(IMPORTS).flatMap((list) => list.match(/(?<=["`])[^\s"`]+(?=["`])/g) ?? [])),
]

const frameworksAt = (paths: readonly string[]): FrameworkName[] =>
  (Object.keys(IMPORT_PATHS) as FrameworkName[]).filter((name) => paths.some((path) => IMPORT_PATHS[name].test(path)))

const requiredBy = (manifest: string): string[] =>
  manifest.replace(/^.*\/\/ indirect/gm, '').match(/(?<=^[ \t]*(?:require[ \t]+)?)[\w.-]+\.\S+(?= +v\d)/gm) ?? []

/** What a module's files and its go.mod show. */
interface Facts {
  readonly module: Module | undefined
  readonly files: readonly string[]
  readonly source: Evidence
  readonly imports: readonly string[]
  readonly required: readonly string[]
  readonly imported: readonly FrameworkName[]
}

/** The frameworks that a module has, and how it uses each. */
interface Usage {
  readonly usual: readonly (FrameworkName | undefined)[]
  readonly hasJsonV2: boolean
  readonly foreign: ReturnType<typeof foreignRules>
  named(name: FrameworkName | undefined): Framework
}

/** The function under a route's comments. `takes` are the import paths of the types in its signature. */
export interface Handler {
  readonly file: GoFile
  readonly takes: readonly string[]
}

export class Frameworks {
  /** Those on whole modules. */
  readonly notes: Note[] = []
  readonly #byPackage = new Map<Package, Framework>()
  readonly #facts = new Map<Module | undefined, Facts>()
  readonly #byModule = new Map<Module | undefined, Usage>()

  constructor(
    readonly workspace: Workspace,
    readonly given: FrameworkName | undefined,
    readonly keepTags: readonly string[] = [],
  ) {}

  of(file: GoFile): Framework {
    const own = this.workspace.packageOf(file)
    return remember(this.#byPackage, own, () => {
      // The types of libraries have plain `json` tags, and belong to no module.
      if (file.path === '') return new BinderFramework(plain, new Map())
      const { usual, named } = this.#usageOf(file)
      const source = this.#evidence(own.files.map(({ path }) => path))
      const imported = frameworksAt(importsOf(source))
      const choice = imported.length > 0 ? imported : usual
      // Of several, as when huma runs on gin, the package's own tags tell which it is written for.
      const tagged = choice.length > 1 ? byTags(source, this.keepTags) : undefined
      return named(this.given ?? choice.find((name) => name === tagged) ?? choice[0])
    })
  }

  /** For a struct that a huma route takes or gives, whatever its package imports. */
  humaAt(file: GoFile): Framework {
    return this.#usageOf(file).named('huma')
  }

  /** The nearest import decides. huma never does, as its routes are not declared in comments. */
  ofHandler({ file, takes }: Handler): Framework {
    const { usual, named } = this.#usageOf(file)
    const near = [[file], this.workspace.packageOf(file).files].map((files) =>
      files.flatMap(({ imports }) => imports.map(({ path }) => path)),
    )
    return named(this.given ?? [...[takes, ...near].flatMap(frameworksAt), ...usual].find((name) => name !== 'huma'))
  }

  isKept(file: GoFile, tag: string, value: string): boolean {
    if (this.keepTags.includes(tag)) return true
    return tag === 'validate' && (this.#usageOf(file).foreign === 'all' || isForeignSyntax(value))
  }

  hasJsonV2(file: GoFile): boolean {
    return file.path !== '' && this.#usageOf(file).hasJsonV2
  }

  #evidence(paths: readonly string[]): Evidence {
    return new Evidence(paths, (path) => this.workspace.textOf(path))
  }

  #usageOf(file: GoFile): Usage {
    return remember(this.#byModule, this.workspace.moduleOf(file), () => this.#inModule(this.#factsAround(file.path)))
  }

  #factsAround(path: string): Facts {
    const module = this.workspace.moduleOf({ path })
    return remember(this.#facts, module, () => {
      const files = this.workspace.pathsAround(path)
      const source = this.#evidence(files)
      const [imports, required] = [importsOf(source), requiredBy(module?.manifest ?? '')]
      return { module, files, source, imports, required, imported: frameworksAt(imports) }
    })
  }

  /** A module that imports no framework takes that of the services that import it. */
  #servicesOf({ module, imported }: Facts): Facts[] {
    if (!module || imported.length > 0) return []
    const given = new Set(this.workspace.paths.map((path) => this.#factsAround(path)))
    const usesIt = ({ module: service, imports }: Facts): boolean =>
      (service?.folders ?? []).some(
        ([name, folder]) => folder === module.root && imports.some((path) => `${path}/`.startsWith(`${name}/`)),
      )
    return [...given].filter((each) => each.imported.length > 0 && usesIt(each))
  }

  /** A package of plain data imports no framework, so the whole module is asked. */
  #inModule(own: Facts): Usage {
    const services = this.#servicesOf(own)
    const all = [own, ...services]
    const source = services.length > 0 ? this.#evidence(all.flatMap(({ files }) => files)) : own.source
    const [imports, required] = [all.flatMap((each) => each.imports), all.flatMap((each) => each.required)]
    const paths = [...required, ...imports]
    const imported = frameworksAt(imports)
    // A module that only go.mod names may be used by code that is not here.
    const listed = frameworksAt(required.filter((path) => !imports.some((each) => each.startsWith(path))))
    const usual = [imported, listed].find(({ length }) => length > 0) ?? [byTags(source, this.keepTags)]
    const hasJsonV2 = imports.some((path) => /^encoding\/json\/v2$|go-json-experiment\/json$/.test(path))

    const isPlain = !usual[0] && imports.some((path) => /^encoding\/json|gorilla\/schema$/.test(path))
    if (!this.given && imported.length === 0 && !isPlain) {
      const basis = listed.length > 0 ? 'go.mod' : 'the tags'
      const why = `no import confirms the framework, so ${usual[0] ?? plain.name} is a guess from ${basis}; --from settles it`
      this.notes.push({ why })
    }
    if (hasJsonV2) {
      const why = 'encoding/json/v2 matches keys exactly, and its omitempty keeps 0 and false; here both are as in v1'
      this.notes.push({ why })
    }
    const foreign = foreignRules(source, imports)
    if (foreign) {
      const why = `validate tags have a syntax other than go-playground/validator's, and are kept as written; replace the tag's parser with defineTag('validate', …)`
      this.notes.push({ why })
    }
    this.notes.push(...otherFrameworks(paths, imported.length > 0), ...otherCheckers(imports), ...callsIn(source))
    return { usual, hasJsonV2, foreign, named: this.#setUp(source, paths, own.module) }
  }

  /** Each framework as this module has set it up. */
  #setUp(source: Evidence, paths: readonly string[], module: Module | undefined): Usage['named'] {
    // The structs of one module may be checked by another in its go.work.
    const readers = [...paths, ...(module?.neighbours ?? []).flatMap(requiredBy)]
    const { ofGin, own, mayRead } = ruleReaders(source, readers, module?.manifest ?? '')
    const registered = registeredIn(source.paths, this.workspace, this.notes)
    const versions = [2, 3].filter((version) => paths.some((path) => path.includes(`gofiber/fiber/v${version}`)))
    const isSet = (name: string): boolean => source.all(new RegExp(`\\b${name} *[:=] *true\\b`, 'g')).length > 0
    // Outside a module, what reads the tags may just not have been given. With --from, the user vouches for it.
    const isTrusted = !module || this.given !== undefined

    const binding = (binder: Binder): Framework => {
      const hasGin = binder === gin && (isTrusted || frameworksAt(readers).includes('gin'))
      const usual = hasGin ? ofGin : mayRead || isTrusted ? ['validate'] : []
      const rules = [...new Set([...usual, ...own])]
      const unread = binder.rules.filter((tag) => !rules.includes(tag))
      return new BinderFramework({ ...binder, rules }, registered, unread)
    }
    const makers: Record<FrameworkName | 'plain', () => Framework> = {
      huma: () =>
        huma({ isOptional: isSet('FieldsOptionalByDefault'), isOpen: isSet('AllowAdditionalPropertiesByDefault') }),
      talav: () => talav(paths.some((path) => /^github\.com\/talav\/zorya/i.test(path))),
      gin: () => binding(gin),
      echo: () => binding(echo),
      fiber: () => binding(fiber(versions.length === 1 ? versions[0] : undefined)),
      'go-zero': () => binding(goZero(new Set(source.all(/\bvar (?:req|request|in) +(?:\w+\.)?(\w+)/g)))),
      plain: () => binding(source.has(GORILLA) ? withGorillaSchema : plain),
    }
    const made = new Map<FrameworkName | undefined, Framework>()
    return (name) => remember(made, name, makers[name ?? 'plain'])
  }
}
