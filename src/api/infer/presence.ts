// Whether a field is in its object: always, maybe or never.
import type { Trim } from '../../descriptor/tag-items.types.js'
import type { IsRequired, RulesOf } from '../../rules/rule-syntax.types.js'
import type { HasFlag, HasOption, Tag } from '../../tags/tag-options.types.js'
import type { IsPartial, Pointer } from './hints.js'

export type Side = Read | Taken | 'output'
/** What a decoder gives: a request, a response, or the fields of both. */
export type Read = 'input' | 'response' | 'whole'
/** What an encoder takes, in any form: a response from a route, an error or elsewhere, a request, or the fields of both. */
export type Taken = 'reply' | 'thrown' | 'given' | 'request' | 'stored'
/** The option that keeps a field from a side. */
type Barred<S> = S extends 'input' | 'request' ? 'readOnly' : S extends 'whole' | 'stored' ? never : 'writeOnly'

export type Presence<Key, Field, S extends Side> = Key extends '_'
  ? 'never'
  : IsPlain<Field> extends true
    ? IsFilled<Field, S> extends true
      ? 'always'
      : IsRequired<RulesOf<Field>> extends true
        ? UnlessLeftToReader<Field, S>
        : 'maybe'
    : '~go' extends keyof Field
      ? Field extends { type: { descriptor: 'either' } | { tags: { type: { descriptor: 'either' } } } }
        ? PresenceByAllTags<Field, S>
        : S extends 'response' | 'request' | 'stored'
          ? GoPresence<PresenceByAllTags<Field, S>, Field, S>
          : [IsPartial<Field>, S extends Read ? true : IsNeededBody<Field>] extends [false, true]
            ? 'always'
            : 'maybe'
      : PresenceByAllTags<Field, S>

type GoPresence<ByTags, Field, S> = [ByTags, S, IsPartial<Field>] extends ['maybe', 'response', false]
  ? 'always'
  : ByTags

/** A writer may leave out what the reader, or an error's constructor, fills in. */
type UnlessLeftToReader<Tags, S> = S extends 'request' | 'stored' | 'thrown'
  ? 'default' extends keyof Tags
    ? 'maybe'
    : 'always'
  : 'always'

/** Most fields say whether they are present by `validate` and `default` alone, which is much quicker to read. */
type IsPlain<Field> = keyof Field & ('schema' | 'body' | '~partial' | '~go') extends never
  ? Field['type' & keyof Field] extends { tags: unknown }
    ? false
    : Tag<Field, 'json'> extends `${string}${'-' | 'required'}${string}`
      ? false
      : Tag<Field, 'openapi'> extends `${string}Only${string}`
        ? false
        : true
  : false

type PresenceByAllTags<Field, S extends Side> = [S, IsPath<Field>] extends ['input', true]
  ? 'always'
  : true extends IsSkipped<Field> | HasFlag<Tag<Field, 'openapi'>, Barred<S>>
    ? S extends Read
      ? 'never'
      : 'maybe'
    : IfGiven<
        Field,
        Field extends { type: { tags: infer Tags } }
          ? IsFilled<Field, S> | IsFilled<Tags, S> | IsDemanded<Tags>
          : IsFilled<Field, S>,
        UnlessLeftToReader<Field extends { type: { tags: infer Tags } } ? Field & Tags : Field, S>
      >

type IfGiven<Field, Filled, IfDemanded> =
  IsPartial<Field> extends true
    ? 'maybe'
    : Tag<Field, 'schema'> extends '-'
      ? 'maybe'
      : true extends
            | Filled
            | IsRequired<RulesOf<Field>>
            | HasOption<Tag<Field, 'schema'> | Tag<Field, 'json'>, 'required'>
            | IsNeededBody<Field>
        ? IfDemanded
        : 'maybe'

type IsFilled<Field, S> = [S, 'default'] extends ['input' | 'whole', keyof Field] ? true : false
type IsDemanded<Tags> = Tags extends { type: Pointer } ? false : IsRequired<RulesOf<Tags>>
type IsPath<Field> = HasOption<Tag<Field, 'schema'>, 'location=path'>
type IsSkipped<Field> =
  Trim<Tag<Field, 'json'>> extends '-' ? ([keyof Field & ('schema' | 'body')] extends [never] ? true : false) : false
type IsNeededBody<Field> = 'body' extends keyof Field
  ? Field extends { type: Pointer } | { body: `${string}required=false${string}` }
    ? false
    : true
  : false
