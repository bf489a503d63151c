// The types of a client's calls. Each is worked out when it is first used, so a route that is not called costs nothing.
import type { HasOption, NameIn, Tag } from '../api/infer/hints.js'
import type { Decoded, Encodable, Flatten } from '../api/infer/value.js'
import type { AnyDescriptor } from '../descriptor/descriptors.js'
import type { AnyTypeBox, StaticOf } from '../descriptor/typebox.js'

/** The options of `app.route`, without the handler. */
export interface Route {
  readonly method: string
  readonly url: string
  readonly schema?: object
}

/** Routes, by the names of their calls. Declare them `as const`. */
export type Routes = Readonly<Record<string, Route>>

/** A call's second argument. */
export interface CallOptions {
  readonly signal?: AbortSignal
  readonly headers?: RequestInit['headers']
}

/** One function for each route. */
export type Client<R extends Routes> = {
  readonly [Name in keyof R]: R[Name] extends { schema: infer Schema }
    ? Call<Parts<Schema, R[Name]['url']>, Result<Schema>>
    : Call<NoParts, unknown>
}

// An alias of a bare function would lend its name to the result, which a hover would show. A condition does not.
type Call<Request, Value> = Empty extends Request
  ? (request?: Request, options?: CallOptions) => Promise<Value>
  : (request: Request, options?: CallOptions) => Promise<Value>

type Empty = Record<never, never>
/** `{}` would take any key. */
type NoParts = Record<string, never>

// What a call takes.

type PartName = 'params' | 'querystring' | 'query' | 'headers' | 'body' | 'input'

type Parts<Schema, Url> = [keyof Schema & PartName] extends [never]
  ? NoParts
  : Marked<
      {
        [K in keyof Schema & PartName as K extends 'querystring' ? 'query' : K]: K extends 'params' | 'input'
          ? WithPath<Sent<Schema[K]>, PathFields<Schema[K], K, Url>>
          : Sent<Schema[K]>
      },
      Schema extends { body: { descriptor: 'ptr' } } ? 'body' : never
    >

type Marked<Given, Optional> = Split<
  Given,
  { [K in keyof Given]: K extends Optional ? K : Empty extends Given[K] ? K : never }[keyof Given]
>
type Split<Given, Optional extends keyof Given> = Flatten<
  { [K in Exclude<keyof Given, Optional>]: Given[K] } & { [K in Optional]?: Given[K] | undefined }
>

type Sent<Schema> = Schema extends AnyDescriptor
  ? Encodable<Schema, 'input'>
  : Schema extends AnyTypeBox
    ? StaticOf<Schema>
    : Schema extends { content: infer Content }
      ? Sent<Spoken<Content>>
      : unknown

/** JSON where there is a choice. */
type Spoken<Content> = Content['application/json' extends keyof Content ? 'application/json' : keyof Content] extends {
  schema: infer Schema
}
  ? Schema
  : unknown

/** No URL can be written without its path's values, whether or not their tags say `required`. */
type WithPath<Value, Names> = [Names] extends [never]
  ? Value
  : Flatten<{ [K in Names & keyof Value]: NonNullable<Value[K]> } & Omit<Value, Names & keyof Value>>

type PathFields<Schema, Part, Url> = Schema extends { fields: infer F }
  ? { [K in keyof F]: IsInPath<F[K], ParameterName<K, F[K]> & string, Part, Url> extends true ? K : never }[keyof F]
  : never

type ParameterName<Key, Field> = NameIn<Tag<Field, 'schema'>, NameIn<Tag<Field, 'json'>, Key>>

type IsInPath<Field, Name extends string, Part, Url> = Url extends `${string}:${Name}?`
  ? false
  : Tag<Field, 'schema'> extends `${string}location=${string}`
    ? HasOption<Tag<Field, 'schema'>, 'location=path'>
    : 'body' extends keyof Field
      ? false
      : [Part, Name] extends ['params', '*']
        ? true
        : Url extends `${string}:${Name}${'' | `${'/' | '(' | '.' | '-'}${string}`}`
          ? true
          : false

// What a call gives.

type Result<Schema> = Schema extends { response: infer ByStatus }
  ? [Successes<keyof ByStatus>] extends [never]
    ? ByStatus extends { default: infer Only }
      ? Received<Only>
      : unknown
    : ResultOf<ByStatus, Successes<keyof ByStatus>>
  : unknown

type Successes<Status> = Status extends string | number ? (`${Status}` extends `2${string}` ? Status : never) : never

type ResultOf<ByStatus, Status> = Status extends keyof ByStatus
  ? [Status, ByStatus[Status]] extends [204 | 205 | '204' | '205', { descriptor?: never } & object]
    ? undefined
    : Received<ByStatus[Status]>
  : never

type Received<Schema> = Schema extends AnyDescriptor
  ? Schema extends { fields: infer F }
    ? keyof F extends '_'
      ? undefined
      : Decoded<Schema, 'output'>
    : Decoded<Schema, 'output'>
  : Schema extends { type: 'null' }
    ? undefined
    : Schema extends AnyTypeBox
      ? StaticOf<Schema>
      : Schema extends { content: infer Content }
        ? Received<Spoken<Content>>
        : unknown
