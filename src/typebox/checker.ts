import { FormatRegistry } from '@sinclair/typebox'
import type { Ajv2020 } from 'ajv/dist/2020.js'
import type { Checker, Formats, SchemaCheck } from '../codec/schema-checks.js'
import { REFINEMENTS } from '../descriptor/typebox-v1.js'
import { typeboxOf } from '../model/type.js'
import { Definitions, toDraft2020 } from '../schema/draft-2020.js'
import { mapSubschemas, type JsonSchema } from '../schema/json-schema.js'
import type { Policy } from '../schema/policy.js'
import { BARRED_BY, SOURCE, reachableFrom, type Direction } from '../schema/references.js'
import { typeboxWriter } from '../schema/standalone.js'
import { EXTRAS, extrasOf, type Node } from '../tags/schema-extras.js'
import { mapValues } from '../util/records.js'
import { BoundedMap, remember } from '../util/remember.js'
import { createAjv, toIssue } from './ajv.js'
import { Parts, withPrivateOptional } from './parts.js'
import { Reshaper } from './reshape.js'
import { Validators } from './validators.js'

/** In a browser's bundle, the imported TypeBox is the app's own. In Node it is a copy, so node/host.ts replaces this. */
export const formatRegistry = { get: (name: string) => FormatRegistry.Get(name) }

/** Checks TypeBox fields, and the keywords of custom tags, with Ajv. */
export class AjvChecker implements Checker {
  #ajv: Ajv2020 | undefined
  #builds = 0
  readonly #checks = new BoundedMap<string, SchemaCheck>()

  constructor(
    readonly policy: Policy,
    readonly formats: Formats,
  ) {}

  compile(node: Node, keywords: readonly string[], direction: Direction): SchemaCheck {
    const { type, reading } = extrasOf(node)
    const typebox = typeboxOf(type)

    const given = new Definitions('#/$defs/')
    const schema = toDraft2020(this.#pick(node, keywords, direction), given)
    const text = JSON.stringify([schema, ...given.schemas])
    const fillsDefaults = direction !== 'output' && !reading.partial

    const build = (): SchemaCheck => {
      // An Ajv keeps all that it has ever compiled.
      if (++this.#builds % BoundedMap.SIZE === 0) this.#ajv = undefined
      const ajv = (this.#ajv ??= createAjv())
      const formats = typebox && this.#ownFormats(typebox, ajv)
      const { root, definitions } = withPrivateOptional(schema, new Parts(given, direction))
      const mentions = (keyword: string): boolean => text.includes(`"${keyword}":`)
      const validators = new Validators(ajv, { definitions, mentions, formats, direction })
      const validate = validators.compileAll(root)
      const mayChange =
        direction === 'output' || mentions('default') || (direction === 'input' && mentions(BARRED_BY.input))
      const reshaper =
        typebox && mayChange && new Reshaper(new Parts(definitions, direction), validators, fillsDefaults)
      const schemas = new Map([[root, true]])
      return (raw, decoding) =>
        validators.remembering(() => {
          const value = reshaper ? reshaper.visit(schemas, raw, decoding) : raw
          const { error } = validate(value)
          return error ? { issue: toIssue(error) } : { value }
        })
    }
    // Fields that say the same share a check, but the text does not show what a refinement does.
    return REFINEMENTS in schema || text.includes('"refine"')
      ? build()
      : remember(this.#checks, [direction, fillsDefaults, Boolean(typebox), text].join(), build)
  }

  /** The app's tests for the formats of a schema. They come before those of ajv-formats. */
  #ownFormats(typebox: JsonSchema, ajv: Ajv2020): Map<string, Formats[string]> {
    const own = new Map<string, Formats[string]>()
    for (const { format } of reachableFrom(typebox).map(({ schema }) => schema)) {
      if (typeof format !== 'string') continue
      const test = Object.hasOwn(this.formats, format) ? this.formats[format] : formatRegistry.get(format)
      if (test) own.set(format, test)
      else if (!Object.hasOwn(ajv.formats, format)) {
        throw new Error(
          `the format "${format}" is unknown, and would not be checked; give its test in the option formats`,
        )
      }
    }
    return own
  }

  #pick(node: Node, keywords: readonly string[], direction: Direction): JsonSchema {
    const write = typeboxWriter(this.policy, { direction })
    const picked = mapSubschemas(Object.fromEntries(keywords.map((keyword) => [keyword, node[keyword]])), (sub) =>
      EXTRAS in sub ? write(sub as Node) : sub,
    )
    // `additionalProperties` is about the keys that `properties` does not list.
    if ('additionalProperties' in picked) picked.properties ??= mapValues(node.properties ?? {}, () => true)
    const source = typeboxOf(extrasOf(node).type) ?? picked
    return { ...picked, [SOURCE]: source, ...(REFINEMENTS in source && { [REFINEMENTS]: source[REFINEMENTS] }) }
  }
}
