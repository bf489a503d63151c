// What Go source says of its routes, whichever library it says it to.
import type { Handler } from '../frameworks/detect.js'
import type { Note, SourceLine } from '../read/declarations.js'
import type { Scoped, TypeUse } from '../translate/scope.js'

export type Json = string | number | boolean | null | readonly Json[] | JsonObject

export interface JsonObject {
  [key: string]: Json | undefined
}

/** A type as a route gives it. `composed` is swag's `Envelope{data=Order}`. */
export type Shape =
  | { readonly is: 'name'; readonly name: string }
  | { readonly is: 'go'; readonly use: TypeUse }
  | { readonly is: 'slice' | 'map'; readonly of: Shape }
  | { readonly is: 'composed'; readonly base: Shape; readonly fields: readonly (readonly [string, Shape])[] }

export const PLACES = ['path', 'query', 'header', 'cookie', 'formData', 'body'] as const

export interface DeclaredParameter {
  readonly place: SourceLine
  readonly name: string
  readonly in: (typeof PLACES)[number]
  readonly shape: Shape
  readonly isRequired?: boolean
  readonly doc?: string
  /** swag's attributes, such as `minimum`, by their names in lower case. */
  readonly attributes: ReadonlyMap<string, string>
}

export interface DeclaredResponse {
  readonly description?: string
  /** Undefined where no body is declared. The name `file` stands for any bytes. */
  readonly shape?: Shape
  /** Server-sent events by their names. */
  readonly events?: ReadonlyMap<string, Shape>
  readonly headers: DeclaredParameter[]
}

export class DeclaredRoute {
  method = ''
  /** With its prefix, and its parameters as Go's routers write them. */
  path = ''
  /** What goes into the schema as it is, such as `summary` and `security`. */
  about: JsonObject = {}
  /** Fastify's options beside the schema. */
  options: JsonObject = {}
  consumes: string[] = []
  produces: string[] = []
  parameters: DeclaredParameter[] = []
  /** How an array in the query is written, unless its parameter says so. */
  collectionFormat?: string
  /** One struct for the whole request. */
  input?: Shape
  readonly responses = new Map<string, DeclaredResponse>()
  readonly uses: TypeUse[] = []
  readonly notes: Note[] = []

  /** `names` are its function's, and then those of the receiver and the package that tell it from a namesake. */
  constructor(
    readonly library: 'swaggo' | 'huma',
    public place: SourceLine,
    readonly names: readonly string[],
    readonly handler?: Handler,
  ) {}

  note(why: string, place = this.place): void {
    this.notes.push({ place, why })
  }

  /** A Go type, which is then written even if it has no tags. */
  use(scoped: Scoped, place: SourceLine, role?: TypeUse['role']): Shape {
    const use = { scoped, place, role, handler: this.handler }
    this.uses.push(use)
    return { is: 'go', use }
  }
}

/** What one reader has found. */
export interface Declared {
  readonly routes: readonly DeclaredRoute[]
  /** The document's own fields, such as `info`. */
  readonly openapi: JsonObject
  /** On what belongs to no route that is written. */
  readonly notes: readonly Note[]
}

export const METHODS = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS', 'TRACE']
