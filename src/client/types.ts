// The types of a client's calls. Each is worked out when it is first used, so a route that is not called costs nothing.
import type { HasFlag, HasOption, NameIn, Tag } from '../api/infer/hints.js'
import type { Decoded, Encodable, Flatten } from '../api/infer/value.js'
import type { AnyDescriptor } from '../descriptor/descriptors.js'
import type { FetchBlob, WebStream } from '../types/host-types.js'
import type { UrlNames } from './url.types.js'

/** Routes by the names of their calls: the options of `app.route`, without the handler. Declare them `as const`. */
export type Routes = Readonly<
  Record<string, { readonly method: string; readonly url: string; readonly schema?: object }>
>

export type GivenHeaders = RequestInit['headers']

/** A call's second argument. */
export interface CallOptions {
  readonly signal?: AbortSignal
  readonly headers?: GivenHeaders
}

/** One function for each route. */
export type Client<R extends Routes> = {
  readonly [Name in keyof R]: R[Name] extends { schema: infer Schema }
    ? Call<Parts<Schema, UrlNames<R[Name]['url']>>, Result<Schema, R[Name]['method']>>
    : Call<Parts<Empty, UrlNames<R[Name]['url']>>, unknown>
}

type Empty = Record<never, never>

// `{}` would take any key.
type Call<Request, Value> = [keyof Request] extends [never]
  ? (request?: Record<string, never>, options?: CallOptions) => Promise<Value>
  : Empty extends Request
    ? (request?: Request, options?: CallOptions) => Promise<Value>
    : (request: Request, options?: CallOptions) => Promise<Value>

// What a call takes. `InUrl` holds the names of the URL's parameters.

type Parts<Schema, InUrl> = Marked<
  {
    [K in keyof Schema & PartName as K extends 'querystring' ? 'query' : K]: K extends 'params' | 'input'
      ? Placed<Schema[K], InUrl>
      : Sent<Schema[K]>
  } & ([InUrl] extends [never] ? unknown : PlainParams<Exclude<InUrl, Declared<Schema> | `${Declared<Schema>}?`>>),
  Schema extends { body: { descriptor: 'ptr' } } ? 'body' : never
>
type PartName = 'params' | 'querystring' | 'query' | 'headers' | 'body' | 'input'

/** A part in which nothing is required may be left out. */
type Marked<Given, Also> = Loosened<
  Given,
  { [K in keyof Given]: K extends Also ? K : Empty extends Given[K] ? K : never }[keyof Given]
>
type Loosened<T, Keys> = Flatten<
  { [K in keyof T as K extends Keys ? never : K]: T[K] } & { [K in Keys & keyof T]?: T[K] | undefined }
>

type Sent<Schema> = Schema extends AnyDescriptor
  ? WithFile<Encodable<Schema, 'input'>, FileField<FieldsOf<Schema>>, Upload>
  : Schema extends { content: infer Content }
    ? Sent<Spoken<Content>>
    : never
type Upload = FetchBlob | Uint8Array | AsyncIterable<Uint8Array> | WebStream<Uint8Array>

/** The URL needs its values, whether or not their tags say `required`. A browser sends its cookies itself. */
type Placed<Schema, InUrl, F = FieldsOf<Schema>> = Demanded<
  Loosened<Sent<Schema>, Located<F, 'cookie'>>,
  { [K in keyof F]: PathName<K, F[K]> extends InUrl ? K : never }[keyof F]
>
type Demanded<T, Keys> = Flatten<
  { [K in Keys & keyof T]: NonNullable<T[K]> } & { [K in keyof T as K extends Keys ? never : K]: T[K] }
>

/** The name by which a field would take a parameter of the URL. */
type PathName<Key, Field> = Field extends { body: string } | { schema: `${string}location=${Elsewhere}${string}` }
  ? undefined
  : NameIn<Tag<Field, 'schema'>, NameIn<Tag<Field, 'json'>, Key>>
type Elsewhere = 'query' | 'header' | 'cookie'

type Declared<Schema, F = FieldsOf<Schema[keyof Schema & ('params' | 'input')]>> = F extends unknown
  ? { [K in keyof F]: PathName<K, F[K]> }[keyof F] & string
  : never

/** A parameter of the URL that no DTO declares is text. */
type PlainParams<Names> = [Names] extends [never]
  ? unknown
  : {
      params: Flatten<
        { [N in Exclude<Names, `${string}?`> & string]: string } & {
          [N in Names & string as N extends `${infer Name}?` ? Name : never]?: string
        }
      >
    }

// What a call gives.

type Result<Schema, Method> = Schema extends { response: infer ByStatus }
  ? [Successes<keyof ByStatus>] extends [never]
    ? ResultOf<ByStatus, 'default', Method>
    : ResultOf<ByStatus, Successes<keyof ByStatus>, Method>
  : unknown

type Successes<Status> = Status extends string | number ? (`${Status}` extends `2${string}` ? Status : never) : never

type ResultOf<ByStatus, Status, Method> = Status extends keyof ByStatus
  ? [Extract<Status | Method, 204 | 205 | '204' | '205' | 'HEAD' | 'head'>] extends [never]
    ? Received<ByStatus[Status]>
    : OnlyHeaders<Received<ByStatus[Status]>, HeaderFields<FieldsOf<ByStatus[Status]>>>
  : unknown

/** The client checks nothing against a schema that is no DTO, so it promises nothing. */
type Received<Schema> = Schema extends AnyDescriptor
  ? [Schema['descriptor'], Exclude<keyof FieldsOf<Schema>, '_'>] extends ['dto', never]
    ? undefined
    : WithFile<Decoded<Schema, 'output'>, FileField<FieldsOf<Schema>>, FetchBlob>
  : Schema extends { content: infer Content }
    ? Received<Spoken<Content>>
    : unknown

type OnlyHeaders<Value, Keys> = [Keys] extends [never] ? undefined : Flatten<Pick<Value, Keys & keyof Value>>
type HeaderFields<F> = [BodyField<F>] extends [never] ? Located<F, 'header'> : Exclude<keyof F, BodyField<F> | '_'>

// For both.

/** JSON where there is a choice. */
type Spoken<Content> = Content['application/json' extends keyof Content ? 'application/json' : keyof Content] extends {
  schema: infer Schema
}
  ? Schema
  : unknown

type FieldsOf<Schema> = Schema extends { fields: infer F } ? F : Empty
type BodyField<F> = { [K in keyof F]: 'body' extends keyof F[K] ? K : never }[keyof F]
type Located<F, Place extends string> = {
  [K in keyof F]: HasOption<Tag<F[K], 'schema'>, `location=${Place}`> extends true ? K : never
}[keyof F]

type FileField<F, Key = BodyField<F>> = Key extends keyof F
  ? HasFlag<Tag<F[Key], 'body'>, 'file'> extends true
    ? Key
    : never
  : never
/** How the handler holds a `body: 'file'`, as bytes or as a stream, is nothing to the caller. */
type WithFile<Value, Key, File> = [Key] extends [never]
  ? Value
  : { [K in keyof Value]: K extends Key ? File : Value[K] }
