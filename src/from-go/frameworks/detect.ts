// Whose tags a file has.
import { remember } from '../library.js'
import type { GoFile, Note, Package } from '../read/declarations.js'
import type { Workspace } from '../read/workspace.js'
import { echo, fiber, gin, plain, withGorillaSchema, type Binder } from './binder-tables.js'
import { BinderFramework } from './binder.js'
import type { Framework } from './framework.js'
import { goZero } from './go-zero.js'
import { huma } from './huma.js'
import { Setup } from './setup.js'
import { talav } from './talav.js'
import { isForeignSyntax } from './validator.js'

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
  ['talav', 'schema openapi body requires'],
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

const GORILLA = 'github.com/gorilla/schema'

/** For source that imports no framework. `ignored` tags have another reader. */
function byTags(files: readonly GoFile[], ignored: readonly string[]): FrameworkName | undefined {
  const tags = files.flatMap(({ fields }) => fields.flatMap((field) => [...field.tags]))
  const values = tags.filter(([tag]) => ['json', 'form', 'path', 'header'].includes(tag)).map(([, value]) => value)
  const found = new Set([
    ...tags.map(([tag]) => tag),
    ...(values.join(' ').match(/,(?:optional|options|range)\b/g) ?? []),
  ])
  const hasAny = (names = ''): boolean => names.split(' ').some((name) => found.has(name) && !ignored.includes(name))
  return TELLING_TAGS.find(([, tags, unless]) => hasAny(tags) && !hasAny(unless))?.[0]
}

const frameworksAt = (paths: readonly string[]): FrameworkName[] =>
  (Object.keys(IMPORT_PATHS) as FrameworkName[]).filter((name) => paths.some((path) => IMPORT_PATHS[name].test(path)))

const importsOf = (files: readonly GoFile[]): string[] =>
  files.flatMap(({ imports }) => imports.map(({ path }) => path))

const JSON_V2 = 'encoding/json/v2 matches keys exactly, and its omitempty keeps 0 and false; here both are as in v1'
const FOREIGN_RULES = `validate tags have a syntax other than go-playground/validator's, and are kept as written; replace the tag's parser with defineTag('validate', …)`

/** The frameworks that a module has, and how it uses each. */
interface Usage {
  readonly usual: readonly (FrameworkName | undefined)[]
  readonly hasJsonV2: boolean
  /** Its `validate` tags are not go-playground/validator's, whatever each looks like. */
  readonly hasForeignRules: boolean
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
  readonly #byModule = new Map<readonly string[], Usage>()

  constructor(
    readonly workspace: Workspace,
    readonly given: FrameworkName | undefined,
    readonly keepTags: readonly string[],
  ) {}

  of(file: GoFile): Framework {
    return remember(this.#byPackage, file.home, () => {
      // The types of libraries have plain `json` tags, and belong to no module.
      if (file.path === '') return new BinderFramework(plain, new Map())
      const [{ usual, named }, imported] = [this.#usageOf(file), frameworksAt(importsOf(file.home.files))]
      const choice = imported.length > 0 ? imported : usual
      // Of several, as when huma runs on gin, the package's own tags tell which it is written for.
      const tagged = byTags(file.home.files, this.keepTags)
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
    const near = [takes, importsOf([file]), importsOf(file.home.files)]
    return named(this.given ?? [...near.flatMap(frameworksAt), ...usual].find((name) => name !== 'huma'))
  }

  isKept(file: GoFile, tag: string, value: string): boolean {
    if (this.keepTags.includes(tag)) return true
    return tag === 'validate' && (this.#usageOf(file).hasForeignRules || isForeignSyntax(value))
  }

  hasJsonV2(file: GoFile): boolean {
    return file.path !== '' && this.#usageOf(file).hasJsonV2
  }

  /** A module that imports no framework is read with the services that import it. */
  #pathsFor(own: readonly string[], file: GoFile): string[] {
    const { workspace } = this
    const root = workspace.moduleOf(file)?.root
    const hasFramework = (paths: readonly string[]): boolean => frameworksAt(workspace.importsIn(paths)).length > 0
    const usesIt = (paths: readonly string[]): boolean => {
      const [name] = workspace.moduleOf({ path: paths[0] ?? '' })?.folders.find(([, folder]) => folder === root) ?? []
      return workspace.importsIn(paths).some((path) => `${path}/`.startsWith(`${name}/`))
    }
    return [own, ...(hasFramework(own) ? [] : workspace.modules.filter(hasFramework).filter(usesIt))].flat()
  }

  /** A package of plain data imports no framework, so the whole module is asked. */
  #usageOf(file: GoFile): Usage {
    const { workspace, notes } = this
    const own = workspace.pathsAround(file.path)
    return remember(this.#byModule, own, () => {
      const setup = new Setup(this.#pathsFor(own, file), workspace.moduleOf(file), workspace, notes)
      const { imports, required } = setup
      const given = workspace.paths.filter((path) => workspace.pathsAround(path) === own)
      const files = [file, ...given.map((path) => workspace.file(path))]
      const imported = frameworksAt(imports)
      // A module that only go.mod names may be used by code that is not here.
      const listed = frameworksAt(required.filter((path) => !imports.some((each) => each.startsWith(path))))
      const ignored = [...this.keepTags, ...(imports.includes(GORILLA) ? ['schema'] : [])]
      const usual = [imported, listed].find(({ length }) => length > 0) ?? [byTags(files, ignored)]
      const isPlain = !usual[0] && imports.some((path) => path.startsWith('encoding/json') || path === GORILLA)
      const hasJsonV2 = imports.some((path) => /^encoding\/json\/v2$|go-json-experiment\/json$/.test(path))
      const foreign = setup.foreignRules(files)

      if (!this.given && imported.length === 0 && !isPlain) {
        const guess = `${usual[0] ?? plain.name} is a guess from ${listed.length > 0 ? 'go.mod' : 'the tags'}`
        notes.push({ why: `no import confirms the framework, so ${guess}; --from settles it` })
      }
      if (hasJsonV2) notes.push({ why: JSON_V2 })
      if (foreign) notes.push({ why: FOREIGN_RULES })
      setup.noteWhatIsLost(imported.length > 0)
      return { usual, hasJsonV2, hasForeignRules: foreign === 'all', named: this.#makerFor(setup) }
    })
  }

  /** Each framework as this module has set it up. */
  #makerFor(setup: Setup): Usage['named'] {
    const [{ ofGin, own, mayRead }, registered] = [setup.ruleTags(), setup.registeredRules()]
    const has = (part: string): boolean =>
      [...setup.required, ...setup.imports].some((path) => path.toLowerCase().includes(part))
    const versions = [2, 3].filter((version) => has(`gofiber/fiber/v${version}`))
    // Outside a module, what reads the tags may just not have been given. With --from, the user vouches for it.
    const isTrusted = !setup.module || this.given !== undefined

    const binding = (binder: Binder): Framework => {
      const hasGin = binder === gin && (isTrusted || frameworksAt(setup.available).includes('gin'))
      const rules = [...new Set([...(hasGin ? ofGin : mayRead || isTrusted ? ['validate'] : []), ...own])]
      const unread = binder.rules.filter((tag) => !rules.includes(tag))
      return new BinderFramework({ ...binder, rules }, registered, unread)
    }
    const makers: Record<FrameworkName | 'plain', () => Framework> = {
      huma: () => huma(setup.isSet('FieldsOptionalByDefault'), setup.isSet('AllowAdditionalPropertiesByDefault')),
      talav: () => talav(has('talav/zorya')),
      gin: () => binding(gin),
      echo: () => binding(echo),
      fiber: () => binding(fiber(versions.length === 1 ? versions[0] : undefined)),
      'go-zero': () => binding(goZero),
      plain: () => binding(setup.imports.includes(GORILLA) ? withGorillaSchema : plain),
    }
    const made = new Map<FrameworkName | undefined, Framework>()
    return (name) => remember(made, name, makers[name ?? 'plain'])
  }
}
