import type { Definitions } from '../../schema/draft-2020.js'
import type { JsonSchema } from '../../schema/json-schema.js'
import { isForOtherSide, type Travel } from '../../schema/one-sided.js'
import { remember } from '../../util/remember.js'

/** What object schemas say of a key. */
export class Properties {
  readonly #patterns = new Map<string, RegExp>()
  readonly #private = new Map<JsonSchema, boolean>()

  constructor(
    readonly definitions: Definitions,
    readonly direction: Travel,
  ) {}

  /** The schemas that one schema's own keywords give the key. */
  declared({ properties, patternProperties, additionalProperties }: JsonSchema, key: string): JsonSchema[] {
    const found: JsonSchema[] = []
    for (const pattern in patternProperties) {
      if (remember(this.#patterns, pattern, () => new RegExp(pattern, 'u')).test(key)) {
        found.push(patternProperties[pattern])
      }
    }
    if (properties && Object.hasOwn(properties, key)) found.push(properties[key])
    if (found.length === 0 && additionalProperties) found.push(additionalProperties)
    return found
  }

  /** Whether a property with this schema is kept from travelling in this direction. */
  isPrivate(property: JsonSchema): boolean {
    return (
      this.#private.get(property) ??
      remember(this.#private, property, () => isForOtherSide(property, this.direction, this.definitions.scope))
    )
  }
}

/** The schemas that hold while a key is present. Draft 7 keeps them among lists of keys. */
export function dependentSchemasOf({ dependentSchemas = {}, dependencies = {} }: JsonSchema): [string, JsonSchema][] {
  return [dependentSchemas, dependencies]
    .flatMap((byKey) => Object.entries<JsonSchema>(byKey))
    .filter(([, schema]) => !Array.isArray(schema))
}
