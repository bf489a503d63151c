// How a module is set up by its libraries and calls, where no tag shows it.
import { mentionsOf, type Mention } from '../read/code.js'
import { constantAt } from '../read/constants.js'
import type { GoFile, Note } from '../read/declarations.js'
import type { Module } from '../read/files.js'
import type { Workspace } from '../read/workspace.js'
import { isForeignSyntax } from './validator.js'

const VALIDATOR = 'go-playground/validator'

/** These run go-playground/validator without being asked. */
const RUNS_VALIDATOR = ['go-fuego/fuego', 'loopfz/gadgeto']

/** Frameworks that bind requests in ways of their own, and have no table here. */
const OTHER_FRAMEWORKS = `go-fuego/fuego cloudwego/hertz kataras/iris beego/beego astaxie/beego gogf/gf go-kratos/kratos
  gobuffalo/buffalo revel/revel goa.design/goa goadesign/goa emicklei/go-restful swaggest/rest ogen-go/ogen encore.dev
  gofr.dev goyave.dev goravel/framework macaron.v1 go-martini/martini flamego/flamego loopfz/gadgeto wI2L/fizz
  go-openapi/runtime grpc-ecosystem/grpc-gateway connectrpc.com/connect twitchtv/twirp go-kit/kit go-micro.dev
  pocketbase/pocketbase ggicci/httpin`.split(/\s+/)

/** These bind nothing, so they matter only where no framework runs on them. */
const ROUTERS = 'go-chi/chi gorilla/mux julienschmidt/httprouter uptrace/bunrouter valyala/fasthttp'.split(' ')

/** Libraries with rules of their own in a `validate` tag. */
const OTHER_READERS = ['gookit/validate', 'gopkg.in/validator.v2', 'dealancer/validate', 'creasty/validate']

const OTHER_CHECKERS = `ozzo-validation invopop/validation jellydator/validation asaskevich/govalidator
  thedevsaddam/govalidator go-chi/binding go-macaron/binding martini-contrib/binding mholt/binding bytedance/go-tagexpr
  Oudwins/zog cohesivestack/valgo gobuffalo/validate go-playground/mold leebenson/conform protovalidate
  protoc-gen-validate openapi3filter nethttp-middleware gin-middleware echo-middleware xeipuuv/gojsonschema
  santhosh-tekuri/jsonschema`.split(/\s+/)

/** What an import means for a port. Each note follows the import's path. */
const LIBRARIES: readonly (readonly [names: readonly string[], why: string])[] = [
  [OTHER_CHECKERS, 'has checks that are not carried over'],
  [['creasty/defaults', 'mcuadros/go-defaults'], 'fills in default tags, which here may be only a sentence in doc'],
  [['protojson', 'jsonpb'], 'goes by protobuf tags, with 64-bit integers as text; here the json tags count'],
]

/** What it means that one of these names is called, or set to anything but false or nil. */
const SETTINGS: readonly (readonly [names: string, why: string, receiver?: string])[] = [
  ['RegisterCustomTypeFunc', 'changes what rules see of a type'],
  ['WithRequiredStructEnabled', 'makes required refuse a zero struct; here that passes'],
  ['Validator', "is replaced; the tags are read as gin's own would", 'binding'],
  ['RegisterCustomBinder|SetParserDecoder|Binder|EnableSplittingOnParsers', 'changes how requests are read'],
  ['SetValidator', 'changes how requests are checked', 'httpx'],
  [
    '\\w*DisallowUnknownFields|RejectUnknownMembers',
    'refuses unknown keys; here a DTO needs additionalProperties=false',
  ],
  ['RejectUnknownQueryParameters', 'refuses unknown parameters; here they are dropped'],
  ['NewError\\w*|GenerateOperationID|GenerateSummary', 'is replaced, which cannot be carried over', 'huma'],
]

/** The paths among these that hold one of the names, as whole parts. */
const holding = (paths: readonly string[], names: readonly string[]): string[] =>
  names.flatMap((name) => paths.find((path) => `/${path}/`.includes(`/${name}/`)) ?? [])

const requiredBy = (manifest: string): string[] =>
  manifest.replace(/^.*\/\/ indirect/gm, '').match(/(?<=^[ \t]*(?:require[ \t]+)?)[\w.-]+\.\S+(?= +v\d)/gm) ?? []

export class Setup {
  readonly imports: readonly string[]
  /** What its go.mod lists. */
  readonly required: readonly string[]
  /** With what the modules in its go.work list, as one of them may check its structs. */
  readonly available: readonly string[]

  constructor(
    readonly paths: readonly string[],
    readonly module: Module | undefined,
    readonly workspace: Workspace,
    readonly notes: Note[],
  ) {
    this.imports = workspace.importsIn(paths)
    this.required = requiredBy(module?.manifest ?? '')
    this.available = [...this.required, ...this.imports, ...(module?.neighbours ?? []).flatMap(requiredBy)]
  }

  #find(names: string): Mention[] {
    return mentionsOf(names, this.paths, this.workspace)
  }

  /** Whether some `validate` tags have another syntax, or all, as go-playground/validator is not there to read any. */
  foreignRules(files: readonly GoFile[]): 'all' | 'some' | undefined {
    const isSeen = files.some(({ fields }) => fields.some(({ tags }) => isForeignSyntax(tags.get('validate'))))
    if (!isSeen && holding(this.imports, OTHER_READERS).length === 0) return undefined
    return this.imports.some((path) => path.includes(VALIDATOR)) ? 'some' : 'all'
  }

  noteWhatIsLost(hasFramework: boolean): void {
    const others = holding([...this.required, ...this.imports], [...OTHER_FRAMEWORKS, ...(hasFramework ? [] : ROUTERS)])
    for (const path of others) {
      this.notes.push({ why: `${path} is not known here; what it binds or checks is not carried over` })
    }
    for (const [names, why] of LIBRARIES) {
      for (const path of holding(this.imports, names)) this.notes.push({ why: `${path} ${why}` })
    }
    for (const [names, why, qualifier] of SETTINGS) {
      for (const { name, receiver, value, place } of this.#find(names)) {
        const isOn = value ? !['false', 'nil'].includes(value.text) : receiver && qualifier !== 'huma'
        if (isOn && (qualifier ?? receiver?.text) === receiver?.text) this.notes.push({ place, why: `${name} ${why}` })
      }
    }
  }

  isSet(name: string): boolean {
    return this.#find(name).some(({ value, file, place }) => {
      const constant = constantAt(value, file)
      if (constant === undefined) {
        this.notes.push({ place, why: `the value of ${name} is not known, and is taken as false` })
      }
      return constant === true
    })
  }

  /** The calls of these functions, each with the name that is its first argument. One that is not known gets a note. */
  #naming(functions: string, risk: string): [string, Mention][] {
    return this.#find(functions).flatMap((call): [string, Mention][] => {
      const name = constantAt(call.args[0], call.file)
      if (typeof name === 'string') return [[name, call]]
      this.notes.push({ place: call.place, why: `${call.name} is given a name that is not known; ${risk}` })
      return []
    })
  }

  /** The app's own rules, and whether each is called for nil too. */
  registeredRules(): Map<string, boolean> {
    const calls = this.#naming('RegisterValidation(?:Ctx)?|RegisterAlias', 'it may replace a built-in rule')
    return new Map(calls.map(([name, { args, file }]) => [name, constantAt(args[2], file) === true]))
  }

  /**
   * The tags whose rules gin's validator reads, and those that the app's own do. Any other must not start to act here.
   * `mayRead` is set if something may read `validate`, though no validator is seen to be made.
   */
  ruleTags(): { ofGin: string[]; own: string[]; mayRead: boolean } {
    const { workspace, available } = this
    const near = this.paths.filter((path) => workspace.textOf(path).includes('validator'))
    const isValidator = ({ receiver, file }: Mention): boolean =>
      file.importOf(receiver?.text ?? '').packageName === 'validator'
    const made = mentionsOf('New', near, workspace).filter(isValidator)
    const [ofGin, own]: [string[], string[]] = [[], []]
    for (const [tag, { file }] of this.#naming('SetTagName', 'the usual tags are read')) {
      const isGins = mentionsOf('Engine', [file.path], workspace)[0] && !made.some((each) => each.file === file)
      ;(isGins ? ofGin : own).push(tag)
    }
    const isOff = this.#find('DisableBindValidation|Validator').some(({ name, receiver, value }) =>
      name === 'Validator' ? receiver?.text === 'binding' && value?.text === 'nil' : true,
    )
    const hasOther = holding(available, [...OTHER_READERS, ...RUNS_VALIDATOR]).length > 0
    // gin brings the validator as a dependency of its own.
    const manifest = this.module?.manifest.includes('gin-gonic/gin') ? '' : (this.module?.manifest ?? '')
    return {
      ofGin: isOff ? [] : ofGin.length > 0 ? ofGin : ['binding'],
      own: [...own, ...(made.length > own.length || hasOther ? ['validate'] : [])],
      mayRead: [manifest, ...available].some((text) => text.includes(VALIDATOR)) && own.length === 0,
    }
  }
}
