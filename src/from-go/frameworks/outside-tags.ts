// What a module checks or changes by calls and libraries, where no tag shows it.
import type { Note } from '../read/declarations.js'
import { closingBracket, listed, onlyCode } from '../read/scan.js'
import type { Evidence } from './evidence.js'

/** Frameworks that bind requests in ways of their own, and have no table here. */
const OTHER_FRAMEWORKS = `go-fuego/fuego cloudwego/hertz kataras/iris beego/beego astaxie/beego gogf/gf go-kratos/kratos
  gobuffalo/buffalo revel/revel goa.design/goa goadesign/goa emicklei/go-restful swaggest/rest ogen-go/ogen encore.dev
  gofr.dev goyave.dev goravel/framework macaron.v1 go-martini/martini flamego/flamego loopfz/gadgeto wI2L/fizz
  go-openapi/runtime grpc-ecosystem/grpc-gateway connectrpc.com/connect twitchtv/twirp go-kit/kit go-micro.dev
  pocketbase/pocketbase ggicci/httpin`.split(/\s+/)

/** These bind nothing, so they matter only where no framework runs on them. */
const ROUTERS = 'go-chi/chi gorilla/mux julienschmidt/httprouter uptrace/bunrouter valyala/fasthttp'.split(' ')

/** Libraries with rules of their own in a `validate` tag. */
export const OTHER_READERS = ['gookit/validate', 'gopkg.in/validator.v2', 'dealancer/validate', 'creasty/validate']

const OTHER_CHECKERS = `ozzo-validation invopop/validation jellydator/validation asaskevich/govalidator
  thedevsaddam/govalidator go-chi/binding go-macaron/binding martini-contrib/binding mholt/binding bytedance/go-tagexpr
  Oudwins/zog cohesivestack/valgo gobuffalo/validate go-playground/mold leebenson/conform protovalidate
  protoc-gen-validate openapi3filter nethttp-middleware gin-middleware echo-middleware xeipuuv/gojsonschema
  santhosh-tekuri/jsonschema`.split(/\s+/)

/** These make a `default` tag act, which otherwise only describes. */
const DEFAULT_SETTERS = ['creasty/defaults', 'mcuadros/go-defaults']

/** The paths among these that hold one of the names, as whole parts. */
export const holding = (paths: readonly string[], names: readonly string[]): string[] =>
  names.flatMap((name) => paths.find((path) => `/${path}/`.includes(`/${name}/`)) ?? [])

/** `paths` are those that the module imports or requires itself. */
export function otherFrameworks(paths: readonly string[], hasFramework: boolean): Note[] {
  const known = holding(paths, [...OTHER_FRAMEWORKS, ...(hasFramework ? [] : ROUTERS)])
  return known.map((path) => ({
    why: `the module uses ${path}, which has no table here; what that binds or checks is not carried over`,
  }))
}

export function otherCheckers(paths: readonly string[]): Note[] {
  return [
    ...holding(paths, OTHER_CHECKERS).map((path) => `the checks of ${path} are not carried over`),
    ...holding(paths, DEFAULT_SETTERS).map(
      (path) => `${path} fills in default tags; here such a tag may be only a sentence in doc`,
    ),
  ].map((why) => ({ why }))
}

/** The types that a call's arguments name, from the second on. */
function typesAfter(code: string, open: number): string {
  const rest = onlyCode(code.slice(open, open + 20_000))
  const types = listed(rest.slice(1, closingBracket(rest, 0))).slice(1)
  return types.flatMap((text) => /(?:new\(|\(\*)?([\w.]+)/.exec(text)?.[1] ?? []).join(', ')
}

const CALLS: readonly (readonly [RegExp, (name: string, types: string) => string])[] = [
  [
    /\.(RegisterStructValidation\w*)\(/g,
    (name, types) => `${name} checks ${types || 'a struct'} outside its tags; move that to the handler`,
  ],
  [/\.(RegisterCustomTypeFunc)\(/g, (name, types) => `${name} changes what rules see of ${types || 'a type'}`],
  [/\.(WithRequiredStructEnabled)\(/g, (name) => `${name} makes required refuse a zero struct; here that passes`],
  [/\b(binding\.Validator) *=(?!=| *nil\b)/g, (name) => `${name} is replaced; the tags are read as gin's own would`],
  [
    /\b(?:(RegisterCustomBinder|SetParserDecoder|httpx\.SetValidator)\(|(?<=\.)(Binder) *=(?!=)|(EnableSplittingOnParsers): *true)/g,
    (name) => `${name} changes how requests are read or checked, which is not carried over`,
  ],
  [
    /\.(\w*DisallowUnknownFields|RejectUnknownMembers)\b(?! *= *false)/g,
    (name) => `${name} refuses unknown keys; here they are dropped, unless a DTO has additionalProperties=false`,
  ],
  [
    /\b(FieldsOptionalByDefault|AllowAdditionalPropertiesByDefault) *[:=](?!=| *(?:true|false)\b)/g,
    (name) => `${name} is given a value that is not known here, and is taken as false`,
  ],
  [
    /"[\w./]*\/(protojson|jsonpb)"/g,
    (name) => `${name} goes by protobuf tags, with other names and 64-bit integers as text; here the json tags count`,
  ],
]

export interface CallNote extends Note {
  /** The types that the call gives a check of their own, without their packages. */
  readonly checks?: readonly string[]
}

export function callsIn(source: Evidence): CallNote[] {
  return CALLS.flatMap(([pattern, why]) =>
    source.find(pattern).map(({ match, code, place }) => {
      const [name, types] = [
        match.slice(1).find(Boolean) as string,
        typesAfter(code, match.index + match[0].length - 1),
      ]
      const checks = name.startsWith('RegisterStructValidation') ? types.replace(/\w+\./g, '').split(', ') : undefined
      return { place: place(), why: why(name, types), checks }
    }),
  )
}
