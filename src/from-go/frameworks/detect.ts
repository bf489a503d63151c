// Whose tags a file has.
import { remember } from '../../util/remember.js'
import type { GoFile } from '../read/declarations.js'
import { goFilesIn, isModuleRoot, type Module } from '../read/files.js'
import type { Package, Workspace } from '../read/workspace.js'
import { echo, fiber, gin, plain, withGorillaSchema, type Binder } from './binder-tables.js'
import { BinderFramework } from './binder.js'
import type { Framework } from './framework.js'
import { huma } from './huma.js'
import { talav } from './talav.js'

/** Those that run on top of another come first. */
const IMPORT_PATHS = {
  huma: 'github.com/danielgtaylor/huma',
  talav: 'github.com/talav/',
  gin: 'github.com/gin-gonic/gin',
  echo: 'github.com/labstack/echo',
  fiber: 'github.com/gofiber/fiber',
}

export type FrameworkName = keyof typeof IMPORT_PATHS

export const FRAMEWORKS = Object.keys(IMPORT_PATHS).sort() as FrameworkName[]

/** The first row that has one of its tags decides, unless one of the tags after it is there too. */
const TELLING_TAGS: readonly (readonly [FrameworkName, tags: string, unless?: string])[] = [
  ['gin', 'binding'],
  ['talav', 'openapi body requires location'],
  ['huma', 'path doc enum readOnly writeOnly minItems maxItems uniqueItems dependentRequired', 'validate'],
  ['fiber', 'params reqHeader'],
  ['echo', 'param'],
  ['huma', 'minLength maxLength minimum maximum pattern required', 'validate enums swaggertype swaggerignore'],
  ['gin', 'uri', 'validate query'],
  ['fiber', 'uri cookie'],
  ['gin', 'form header', 'validate query'],
  ['echo', 'query form header'],
]

const TAG = /`(?: *[\w-]+:"(?:[^"\\`\n]|\\.)*")+ *`/g

/** What some source shows of the libraries that it uses. */
class Evidence {
  constructor(readonly texts: readonly string[]) {}

  has(text: string): boolean {
    return this.texts.some((each) => each.includes(text))
  }

  all(pattern: RegExp): string[] {
    return this.texts.flatMap((text) => [...text.matchAll(pattern)].map(([whole, first]) => first ?? whole))
  }

  /** `before` tells an import from a mention. */
  imported(before = '"'): FrameworkName[] {
    return (Object.keys(IMPORT_PATHS) as FrameworkName[]).filter((name) => this.has(before + IMPORT_PATHS[name]))
  }

  byTags(): FrameworkName | undefined {
    const found = new Set(new Evidence(this.all(TAG)).all(/([\w-]+)(?::"|=(?:query|path|header|cookie))/g))
    const hasAny = (names = ''): boolean => names.split(' ').some((name) => found.has(name))
    return TELLING_TAGS.find(([, tags, unless]) => hasAny(tags) && !hasAny(unless))?.[0]
  }
}

/** The frameworks that a module has, and how it uses each. */
interface Usage {
  readonly usual: readonly (FrameworkName | undefined)[]
  named(name: FrameworkName | undefined): Framework
}

export class Frameworks {
  readonly #byPackage = new Map<Package, Framework>()
  readonly #byModule = new Map<Module | undefined, Usage>()

  constructor(
    readonly workspace: Workspace,
    readonly given: FrameworkName | undefined,
  ) {}

  of(file: GoFile): Framework {
    const { workspace } = this
    const [own, module] = [workspace.packageOf(file), workspace.moduleOf(file)]
    return remember(this.#byPackage, own, () => {
      const { usual, named } = remember(this.#byModule, module, () => this.#inModule(module))
      const source = new Evidence(own.files.map(({ path }) => workspace.textOf(path)))
      const imported = source.imported()
      const choice = imported.length > 0 ? imported : usual
      // Of several, as when huma runs on gin, the package's own tags tell which it is written for.
      const tagged = choice.length > 1 ? source.byTags() : undefined
      return named(this.given ?? choice.find((name) => name === tagged) ?? choice[0])
    })
  }

  /** A package of plain data imports no framework, so the whole module is asked. */
  #inModule(module: Module | undefined): Usage {
    const { workspace } = this
    const paths = module ? goFilesIn(module.root, (folder) => !isModuleRoot(folder)) : workspace.paths
    const source = new Evidence(paths.map((path) => workspace.textOf(path)))
    const manifest = new Evidence([module?.manifest.replace(/^.*\/\/ indirect/gm, '') ?? ''])
    const usual = [source.imported(), manifest.imported('')].find(({ length }) => length > 0) ?? [source.byTags()]
    const registered = new Set(source.all(/\bRegister(?:Validation(?:Ctx)?|Alias)\(\s*"([^"]+)"/g))
    const versions = [2, 3].filter((version) =>
      [source, manifest].some((each) => each.has(`gofiber/fiber/v${version}`)),
    )
    const binders: Record<string, Binder> = {
      // An app that makes a validator of its own runs the `validate` tags that gin passes over.
      gin: source.has('validator.New(') ? { ...gin, rules: ['binding', 'validate'] } : gin,
      echo,
      fiber: fiber(versions.length === 1 ? versions[0] : undefined),
      plain: source.has('"github.com/gorilla/schema"') ? withGorillaSchema : plain,
    }
    const named: Usage['named'] = (name) =>
      name === 'huma'
        ? huma
        : name === 'talav'
          ? talav
          : new BinderFramework(binders[name ?? 'plain'] as Binder, registered)
    return { usual, named }
  }
}
