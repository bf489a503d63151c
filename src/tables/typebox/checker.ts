import type { Ajv2020 } from 'ajv/dist/2020.js'
import type { Checker, SchemaCheck } from '../../codec/schema-checks.js'
import type { TagPlace } from '../../descriptor/tag-error.js'
import { REFINEMENTS } from '../../descriptor/typebox-v1.js'
import { typeboxOf } from '../../model/type.js'
import { Definitions, toDraft2020 } from '../../schema/draft-2020.js'
import { typeboxWriter } from '../../schema/as-typebox.js'
import { mapSubschemas, type JsonSchema } from '../../schema/json-schema.js'
import type { Travel } from '../../schema/one-sided.js'
import type { Policy } from '../../schema/policy.js'
import { SOURCE } from '../../schema/references.js'
import { EXTRAS, extrasOf, type Node } from '../../tags/schema-extras.js'
import { mapValues } from '../../util/records.js'
import { BoundedMap, remember } from '../../util/remember.js'
import { createAjv, toIssue } from './ajv.js'
import { formatsOf } from './formats.js'
import { TypeBoxMistakes } from './mistakes.js'
import { requiredOnSide } from './required.js'
import { reshape } from './reshape.js'
import { Validators } from './validators.js'

/** Checks TypeBox fields, and the keywords of custom tags, with Ajv. */
export class AjvChecker implements Checker {
  #ajv: Ajv2020 | undefined
  #builds = 0
  readonly #checks = new BoundedMap<string, SchemaCheck>()
  readonly #mistakes = new TypeBoxMistakes()

  constructor(readonly policy: Policy) {}

  inspect(typebox: object, place: TagPlace): void {
    this.#mistakes.inspect(typebox, place)
  }

  awaitFormats(): () => Promise<void> {
    return this.#mistakes.awaitFormats()
  }

  compile(node: Node, keywords: readonly string[], direction: Travel): SchemaCheck {
    const { type, reading } = extrasOf(node)
    const typebox = typeboxOf(type)

    const given = new Definitions('#/$defs/')
    const schema = toDraft2020(this.#pick(node, keywords, direction), given)
    const text = JSON.stringify([schema, ...given.schemas])
    const formats = typebox && formatsOf(typebox)
    const fillsDefaults = direction !== 'output' && !reading.partial

    const build = (): SchemaCheck => {
      // An Ajv keeps all that it has ever compiled.
      if (++this.#builds % BoundedMap.SIZE === 0) this.#ajv = undefined
      const { root, definitions } = requiredOnSide(schema, given, direction)
      const mentions = (keyword: string): boolean => text.includes(`"${keyword}":`)
      const validators = new Validators((this.#ajv ??= createAjv()), { definitions, mentions, formats, direction })
      const validate = validators.compileAll(root)
      const shape = typebox && reshape(root, { direction, fillsDefaults, definitions, mentions, validators })
      return (raw, decoding) =>
        validators.remembering(() => {
          const value = shape ? shape(raw, decoding) : raw
          const { error } = validate(value)
          return error ? { issue: toIssue(error) } : { value }
        })
    }
    // Fields that say the same share a check, but the text does not show what a refinement does.
    return REFINEMENTS in schema || text.includes('"refine"')
      ? build()
      : remember(this.#checks, [direction, fillsDefaults, formats?.name, text].join(), build)
  }

  #pick(node: Node, keywords: readonly string[], direction: Travel): JsonSchema {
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
