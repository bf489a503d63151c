// Standard Schema and Standard JSON Schema, version 1, for a request's JSON. Every descriptor is one.
import { checkedJson } from '../codec/checked-json.js'
import { Codec } from '../codec/codec.js'
import { DEFAULT_LIMITS, Decoding, type Limits } from '../codec/decoding.js'
import type { Descriptor } from '../descriptor/descriptors.js'
import { TagError } from '../descriptor/tag-error.js'
import { dtoOf, ownTypeOf, typesIn } from '../model/type.js'
import type { OneWay } from '../schema/references.js'
import type { standaloneSchema, Target } from '../schema/standalone.js'
import { goesIn } from '../schema/struct-schema.js'
import { BUILT_IN_TAGS } from '../tags/built-in.js'
import { extrasOf, type Node } from '../tags/schema-extras.js'
import { TagReader } from '../tags/tag-reader.js'
import { TableSlot } from '../util/host.js'
import { once, remember } from '../util/remember.js'
import { unknownName } from '../util/suggest.js'
import type { BareVersion, CheckedWire, Wire } from './infer/wire.js'

export interface Validates<Takes, Gives> {
  readonly version: 1
  readonly vendor: string
  readonly validate: (value: unknown) => StandardResult<Gives>
  readonly types?: { readonly input: Takes; readonly output: Gives } | undefined
}

/** What `validate` takes and what it returns, both in wire names. */
export type JsonSchemas = Readonly<Record<'input' | 'output', (options: JsonSchemaOptions) => Record<string, unknown>>>

/** The `~standard` property of a bare descriptor. */
// With its variance stated, an app's compiler does not spend seconds on measuring that of `Wire`.
export interface StandardProps<out D> {
  readonly version: BareVersion<D>
  readonly vendor: string
  readonly validate: (value: unknown) => StandardResult<CheckedWire<D>>
  readonly jsonSchema: JsonSchemas
  readonly types?: { readonly input: Wire<D>; readonly output: CheckedWire<D> } | undefined
}

export interface JsonSchemaOptions {
  readonly target: Target | (string & {})
  readonly libraryOptions?: Record<string, unknown> | undefined
}

interface StandardIssue {
  readonly message: string
  readonly path: readonly (string | number)[]
}

export type StandardResult<T> =
  { readonly value: T; readonly issues?: undefined } | { readonly issues: readonly StandardIssue[] }

declare module '../descriptor/descriptors.js' {
  interface Descriptor {
    readonly '~standard': StandardProps<this>
  }
}

export const VENDOR = { version: 1, vendor: 'fastify-struct-tags' }

export const issuesOf = ({ issues }: Decoding): StandardIssue[] =>
  issues.map(({ path, message }) => ({ message, path }))

/** Writing JSON Schema takes a tenth of a bundle, and a form that only validates never does it. */
export const jsonSchemaWriter = new TableSlot<typeof standaloneSchema>()

export function jsonSchemasOf(codec: Codec, node: () => Node, direction: OneWay): JsonSchemas {
  const write = (options: JsonSchemaOptions, isResult: boolean): Record<string, unknown> =>
    jsonSchemaWriter.neededBy('~standard.jsonSchema')(codec.policy, node(), options?.target, direction, isResult)
  return { input: (options) => write(options, direction === 'output'), output: (options) => write(options, true) }
}

export function inputValidator(codec: Codec, node: Node, limits: Limits): (json: unknown) => StandardResult<unknown> {
  const converts = typesIn(extrasOf(node).type).some((type) => ownTypeOf(type)?.conversion?.decode)
  return (json) => {
    const decoding = new Decoding(limits)
    let held = codec.requests.node(node, 'json')(json, decoding, 1)
    if (decoding.count > 0) return { issues: issuesOf(decoding) }
    // What a type's own `decode` has made is no longer JSON.
    if (converts) held = codec.unconverted.node(node, 'json')(json, new Decoding(limits, undefined, false), 1)
    return { value: checkedJson(codec.schemas, node, json, held) }
  }
}

function checkUnknown(tag: string, _tagMap: unknown, known: Iterable<string>): never {
  throw new Error(`${unknownName('tag', tag, known)}; a bare DTO has only the built-in tags, so use registry.standard`)
}

const builtInCodec = once(() => new Codec(new TagReader({ tags: BUILT_IN_TAGS, rules: [], checkUnknown })))

/** A consumer does not say which side it checks, and as tRPC's `.output()` a request's schema would send a password. */
function prepareBare(descriptor: Descriptor): Node {
  const codec = builtInCodec()
  const node = codec.prepare(descriptor)
  for (const dto of typesIn(extrasOf(node).type).flatMap((type) => dtoOf(type) ?? [])) {
    const { members, parsed } = codec.schemas.object(dto, 'json')
    const twoWay = new Set(
      members.flatMap((each) => (goesIn(each, 'input') && goesIn(each, 'output') ? each.field : [])),
    )
    const field = parsed.fields.find((each) => !twoWay.has(each))
    if (!field) continue
    const reason = "it does not travel both ways, so name the use: registry.standard(D, 'input'), 'output' or 'form'"
    throw new TagError({ dto: dto.name, field: field.name, reason })
  }
  return node
}

function bareProps(descriptor: Descriptor): object {
  const node = once(() => prepareBare(descriptor))
  const validator = once(() => inputValidator(builtInCodec(), node(), DEFAULT_LIMITS))
  const validate = (json: unknown): StandardResult<unknown> => validator()(json)
  return { ...VENDOR, validate, jsonSchema: jsonSchemasOf(builtInCodec(), node, 'input') }
}

const known = new WeakMap<Descriptor, object>()

// One getter serves all. With a getter of its own, each descriptor would be a new shape to V8, which slows start-up.
const STANDARD: PropertyDescriptor = {
  get(this: Descriptor) {
    return remember(known, this, () => bareProps(this))
  },
}

/** Gives a new descriptor its `~standard`, and freezes it. */
export function asStandardSchema<D extends Descriptor>(descriptor: D): D {
  return Object.freeze(Object.defineProperty(descriptor, '~standard', STANDARD))
}
