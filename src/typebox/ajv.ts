import type { Ajv2020, CodeKeywordDefinition, ErrorObject, SchemaCxt } from 'ajv/dist/2020.js'
import type { PlacedIssue } from '../codec/decoding.js'
import { multipleTest } from '../rules/core/bounds.js'
import { keysOfPointer } from '../schema/json-schema.js'
import { loadAjv, loadAjvFormats } from './packages.js'

export type Failure = Pick<ErrorObject, 'instancePath' | 'keyword' | 'params' | 'message'>

export interface Verdict {
  readonly error?: Failure
  /** What the schema looked at, for an `unevaluatedProperties` or `unevaluatedItems` around it. */
  readonly evaluated?: { readonly props: object | true; readonly items: number }
}

export type Test = (value: unknown) => Verdict

/** Keywords whose value is a `Test`, each placed among Ajv's own so that the first issue stays the same. */
const CALLING = {
  $callReference: { before: '$ref' },
  $callFormat: { type: 'string', before: 'format' },
  $callUnique: { type: 'array' },
  $callExact: { post: true },
  $callRefinements: { post: true },
} satisfies Record<string, Partial<CodeKeywordDefinition>>

export type Calls = { [Keyword in keyof typeof CALLING]?: Test }

/** Loaded on demand: an app that uses only tags never pays for Ajv. */
export function createAjv(): Ajv2020 {
  const { Ajv2020: Ajv, _ } = loadAjv()
  const ajv = new Ajv({
    strict: false,
    strictNumbers: true,
    meta: false,
    validateSchema: false,
    ownProperties: true,
    logger: false,
  })
  loadAjvFormats()(ajv)
  // Ajv's own multipleOf is inexact for decimals.
  ajv.removeKeyword('multipleOf').addKeyword({
    keyword: 'multipleOf',
    type: 'number',
    errors: false,
    compile: (step: number) => multipleTest(step),
    error: { message: ({ schema }) => `must be a multiple of ${schema}` },
  })
  for (const [keyword, position] of Object.entries(CALLING)) {
    ajv.addKeyword({
      keyword,
      ...position,
      // One error that points at its cause. Ajv's own `$ref` copies all the errors so far, each time that it fails.
      error: { message: 'is not valid', params: ({ params }) => _`{cause: ${params.verdict}.error}` },
      code(context) {
        const { gen, it, schema, data } = context
        const verdict = gen.const('verdict', _`${gen.scopeValue('keyword', { ref: schema })}(${data})`)
        context.setParams({ verdict })
        context.fail(_`${verdict}.error`)
        if (keyword !== '$callReference' || !it.opts.unevaluated) return
        // A copy, as Ajv adds to it.
        const props = gen.var('props', _`${verdict}.evaluated.props === true || {...${verdict}.evaluated.props}`)
        context.mergeEvaluated({ props, items: gen.var('items', _`${verdict}.evaluated.items`) } as SchemaCxt)
      },
    })
  }
  return ajv
}

export function toIssue({ instancePath, keyword, params, message = 'is not valid' }: Failure): PlacedIssue {
  const path = keysOfPointer(instancePath)
  if (params.cause) {
    const inner = toIssue(params.cause)
    return { ...inner, path: [...path, ...inner.path] }
  }
  const key = params.missingProperty ?? params.additionalProperty ?? params.unevaluatedProperty
  if (key === undefined) return { path, rule: keyword, message }
  const said = params.missingProperty === undefined ? 'is not allowed' : 'is required'
  return { path: [...path, key], rule: keyword, message: said }
}
