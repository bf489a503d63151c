// The JSON Schema that no tag wrote: TypeBox fields, and what custom tags add. Ajv checks it.
import { isDeepStrictEqual } from 'node:util'
import type { Ajv2020, ErrorObject, ValidateFunction } from 'ajv/dist/2020.js'
import { multipleTest } from '../rules/core/json-schema.js'
import { identity } from '../rules/identity.js'
import type { Step } from '../rules/rule-plan.js'
import { Definitions, SOURCE, toDraft2020 } from '../schema/draft-2020.js'
import { InlineView } from '../schema/inline-view.js'
import { ASSERTIONS, isForOtherSide, mapSubschemas, mapValues, type JsonSchema } from '../schema/json-schema.js'
import type { SchemaBuilder } from '../schema/schema-builder.js'
import { NOTES, notesOf, type Node } from '../tags/notes.js'
import { reshape } from './reshape.js'
import type { Issue } from './run.js'

export type Direction = 'input' | 'output'

/** Gives the value as it goes on, or what is wrong with it. */
export type ForeignCheck = (value: unknown) => { value: unknown; issue?: undefined } | { issue: Issue }

/** What the decoder reads straight from a DTO's own schema. */
const READ_FROM_OBJECT = ['required', 'dependentRequired']

/** The keywords on a node that neither its type nor its rules enforce. */
function foreignKeywords(node: Node): string[] {
  const { enforced } = notesOf(node)
  // A field that refers to a DTO is a struct too, but has no properties of its own.
  const isObject = notesOf(node).type.kind === 'struct' && enforced.properties !== undefined
  return Object.keys(node).filter(
    (keyword) =>
      node[keyword] !== enforced[keyword] &&
      ASSERTIONS.has(keyword) &&
      !isDeepStrictEqual(node[keyword], enforced[keyword]) &&
      !(
        isObject &&
        (READ_FROM_OBJECT.includes(keyword) ||
          (keyword === 'additionalProperties' && typeof node[keyword] === 'boolean'))
      ),
  )
}

/** A rule whose keyword a custom tag has changed gives way to that keyword, so that the document stays true. */
export function standingSteps(node: Node): Step[] {
  const { steps, enforced } = notesOf(node)
  const isEdited = (keyword: string): boolean =>
    keyword !== 'format' && keyword in enforced && !isDeepStrictEqual(node[keyword], enforced[keyword])
  return steps.filter(({ use, keywords = {} }) => use.name === 'required' || !Object.keys(keywords).some(isEdited))
}

export class ForeignSchemas {
  #ajv: Ajv2020 | undefined
  readonly #validators = new Map<string, ValidateFunction>()

  constructor(readonly schemas: SchemaBuilder) {}

  /** The check of a node's foreign keywords, when it has any. Throws on a schema that Ajv cannot compile. */
  check(node: Node, direction: Direction): ForeignCheck | undefined {
    const {
      type: { typebox },
      partial,
    } = notesOf(node)
    const keywords = foreignKeywords(node)
    if (keywords.length === 0 && !typebox) return undefined

    const view = new InlineView(this.schemas, direction)
    const picked = mapSubschemas(Object.fromEntries(keywords.map((keyword) => [keyword, node[keyword]])), (sub) =>
      NOTES in sub ? view.node(sub as Node, 'json') : sub,
    )
    // `additionalProperties` is about the keys that `properties` does not list.
    if ('additionalProperties' in picked) picked.properties ??= mapValues(node.properties ?? {}, () => true)
    const definitions = new Definitions('#/$defs/')
    const schema = toDraft2020({ ...picked, [SOURCE]: typebox ?? picked }, definitions)
    const $defs = Object.fromEntries(definitions.schemas)

    const compile = (part: JsonSchema): ValidateFunction =>
      this.#compile(withoutOtherSide({ ...part, $defs }, direction))
    const validate = compile(schema)
    const shape =
      typebox && reshape(schema, { direction, fillsDefaults: direction === 'input' && !partial, $defs, compile })
    return (given) => {
      const value = shape ? shape(given) : given
      return validate(value) ? { value } : { issue: toIssue(validate.errors?.at(-1) as ErrorObject) }
    }
  }

  #compile(schema: JsonSchema): ValidateFunction {
    const key = JSON.stringify(schema)
    const validate = this.#validators.get(key) ?? (this.#ajv ??= createAjv()).compile(schema)
    this.#validators.set(key, validate)
    return validate
  }
}

/** A readOnly property is never required in a request, nor a writeOnly one in a response. */
function withoutOtherSide(schema: JsonSchema, direction: Direction): JsonSchema {
  const copy = mapSubschemas(schema, (sub) => withoutOtherSide(sub, direction))
  if (Array.isArray(copy.required)) {
    copy.required = copy.required.filter((key: string) => !isForOtherSide(copy.properties?.[key], direction))
  }
  return copy
}

function toIssue({ instancePath, keyword, params, message = 'is not valid' }: ErrorObject): Issue {
  const path = instancePath
    .split('/')
    .slice(1)
    .map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'))
  const key = params.missingProperty ?? params.additionalProperty ?? params.unevaluatedProperty
  if (key === undefined) return { path, fault: { rule: keyword, message } }
  return {
    path: [...path, key],
    fault: { rule: keyword, message: params.missingProperty === undefined ? 'is not allowed' : 'is required' },
  }
}

/** Loaded on demand: an app that uses only tags never pays for Ajv. */
function createAjv(): Ajv2020 {
  /* eslint-disable @typescript-eslint/no-require-imports */
  const { Ajv2020: Ajv } = require('ajv/dist/2020.js') as typeof import('ajv/dist/2020.js')
  const addFormats = require('ajv-formats') as (ajv: Ajv2020) => void
  /* eslint-enable @typescript-eslint/no-require-imports */
  const ajv = new Ajv({
    strict: false,
    strictNumbers: true,
    meta: false,
    validateSchema: false,
    ownProperties: true,
    logger: false,
  })
  addFormats(ajv)
  // Ajv's own multipleOf is inexact for decimals, and its uniqueItems is quadratic on objects.
  return ajv
    .removeKeyword('multipleOf')
    .removeKeyword('uniqueItems')
    .addKeyword({
      keyword: 'multipleOf',
      type: 'number',
      errors: false,
      compile: (step: number) => multipleTest(step),
      error: { message: ({ schema }) => `must be a multiple of ${schema}` },
    })
    .addKeyword({
      keyword: 'uniqueItems',
      type: 'array',
      errors: false,
      validate: (wanted: boolean, items: unknown[]) =>
        !wanted || new Set(items.map((item) => identity(item, { kind: 'any' }))).size === items.length,
      error: { message: 'must not have two equal items' },
    })
}
