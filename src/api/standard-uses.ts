// The Standard Schemas that only a registry makes. They stand apart, as a bare DTO's bundle needs no encoder.
import type { Codec } from '../codec/codec.js'
import { Decoding, type Limits } from '../codec/decoding.js'
import { refusePrivateKeys } from '../codec/private-keys.js'
import type { Node } from '../tags/schema-extras.js'
import { inFieldNames, stateReader } from '../text/form-state.js'
import type { Input } from './infer/value.js'
import type { CheckedWire, FormState, Wire } from './infer/wire.js'
import { VENDOR, inputValidator, issuesOf, jsonSchemasOf } from './standard-schema.js'
import type { JsonSchemas, StandardResult, Validates } from './standard-schema.js'

export type StandardUse = 'input' | 'output' | 'form'

/** What `registry.standard` returns. */
export interface Standard<D, Use extends StandardUse> {
  readonly '~standard': {
    input: Validates<Wire<D>, CheckedWire<D>> & { readonly jsonSchema: JsonSchemas }
    output: Validates<Wire<D, 'output'>, Wire<D, 'output'>> & { readonly jsonSchema: JsonSchemas }
    form: Validates<FormState<Input<D>>, Input<D>>
  }[Use]
}

type Validate = (data: unknown) => StandardResult<unknown>

function outputValidator(codec: Codec, node: Node, limits: Limits): Validate {
  return (json) => {
    const decoding = new Decoding(limits)
    const decoded = codec.decodersFor('output').node(node, 'json')(json, decoding, 1)
    if (decoding.count === 0) refusePrivateKeys(codec, node, json, decoded, decoding)
    return decoding.count === 0 ? { value: json } : { issues: issuesOf(decoding) }
  }
}

function formValidator(codec: Codec, node: Node, limits: Limits): Validate {
  const read = stateReader(node, codec, limits.maxDepth)
  return (state) => {
    const [json, decoding] = [read(state), new Decoding({ ...limits, maxErrors: Infinity })]
    const value = codec.requests.node(node, 'json')(json, decoding, 1)
    if (decoding.count === 0) return { value }
    return { issues: issuesOf(decoding).map((each) => ({ ...each, path: inFieldNames(each.path, node, json, codec) })) }
  }
}

const VALIDATORS = { input: inputValidator, output: outputValidator, form: formValidator }

export function standardFor(codec: Codec, node: Node, use: StandardUse, limits: Limits): object {
  if (!Object.hasOwn(VALIDATORS, use)) {
    throw new TypeError(`fastify-struct-tags: standard: the use is input, output or form, not "${use}"`)
  }
  const described = use !== 'form' && { jsonSchema: jsonSchemasOf(codec, () => node, use) }
  return Object.freeze({ '~standard': { ...VENDOR, validate: VALIDATORS[use](codec, node, limits), ...described } })
}
