// Fills in the defaults of an error's body. It is a handler's value, and no registry is at hand when it is made.
import { Codec } from '../codec/codec.js'
import { DEFAULT_LIMITS, Decoding } from '../codec/decoding.js'
import {
  asArray,
  choicePicker,
  entriesOf,
  fieldOf,
  hasFields,
  isMisnamed,
  variantOf,
  viaToJSON,
} from '../codec/encode/given-forms.js'
import type { Descriptor } from '../descriptor/descriptors.js'
import { resolveType } from '../model/resolve.js'
import { bare, ownTypeOf, type DataType } from '../model/type.js'
import type { Parent } from '../model/zero.js'
import { BUILT_IN_RULES } from '../rules/catalogue.js'
import { BUILT_IN_TAGS } from '../tags/built-in.js'
import { dataTypeOf, type ParsedField, type RetypingTag } from '../tags/parsed-dto.js'
import { extrasOf } from '../tags/schema-extras.js'
import { TagReader } from '../tags/tag-reader.js'
import { validateTag } from '../tags/validate-tag.js'
import { wireName } from '../tags/wire-name.js'
import { cloneHere, isMap } from '../util/records.js'
import { once } from '../util/remember.js'

/** The app may have replaced a built-in tag with one of another syntax, such as `validate: 'min:3'`. */
function unlessCustom(tag: RetypingTag): RetypingTag {
  return {
    ...tag,
    parse(field, index, text) {
      try {
        const meta = tag.parse(field, index, text)
        tag.retype?.(meta, dataTypeOf(field), BUILT_IN_RULES)
        return meta
      } catch {
        return undefined
      }
    },
  }
}

/** An app's own rules are unknown here. Only `required` matters, since it tells the members of an `either` apart. */
const onlyRequired = (): typeof validateTag => ({
  ...validateTag,
  parse(field, index, text) {
    const rules = text.split(',').map((rule) => rule.trim())
    return validateTag.parse(
      field,
      index,
      rules.find((rule) => /^(required|dive)$/.test(rule)) === 'required' ? 'required' : '',
    )
  },
})

const codec = once((): Codec => {
  const tags = BUILT_IN_TAGS.map((tag) => unlessCustom(tag === validateTag ? onlyRequired() : tag))
  return new Codec(new TagReader({ tags, rules: [], checkUnknown: () => {} }))
})

/** `body` is not changed. A part of it that lacks no default is kept, and so is one that does not fit its type. */
export function withDefaults(type: Descriptor, body: unknown): unknown {
  return filled(resolveType(type, codec().vocabulary), body)
}

function filled(declared: DataType, given: unknown): unknown {
  const type = bare(declared)
  // Only its own `encode` knows what such a type's value looks like.
  if (type.is === 'scalar' || type.is === 'foreign' || ownTypeOf(declared)?.conversion?.encode) return given
  const value = viaToJSON(given)
  const result = filledParts(type, value)
  return result === value ? given : result
}

function filledParts(declared: DataType, value: unknown): unknown {
  const type = bare(declared)
  switch (type.is) {
    case 'scalar':
    case 'foreign':
      return value
    case 'list': {
      const items = asArray(value)
      if (!Array.isArray(items)) return value
      const copy = items.map((item) => filled(type.item, item))
      return copy.every((item, index) => item === items[index]) ? value : copy
    }
    case 'map': {
      const entries = entriesOf(value) ?? []
      const copy = entries.map(([key, entry]) => [key, filled(type.item, entry)] as const)
      if (copy.every(([, entry], index) => entry === entries[index]?.[1])) return value
      return isMap(value) ? new Map(copy) : Object.fromEntries(copy)
    }
    case 'struct':
      return hasFields(value) ? filledFields(type.fields() as readonly ParsedField[], value) : value
    case 'union':
    case 'either': {
      const schema = codec().schemas.composite(type.descriptor, 'json')
      if (schema.is === 'either') {
        const choice = choicePicker(schema, 'output')(value)
        return choice ? filledParts(extrasOf(choice.leaf).type, value) : value
      }
      const variant = schema.is === 'union' && hasFields(value) && variantOf(schema, value)
      return variant ? filledFields(variant.object.parsed.fields, value) : value
    }
  }
}

function filledFields(fields: readonly ParsedField[], value: Parent): Parent {
  let isChanged = false
  // Read one by one, since a spread misses the getters of a class.
  const entries = fields.flatMap((field) => {
    const given = fieldOf(value, field.name)
    // A default would hide a value under the wire name, which the encoder refuses.
    const isAbsent = given === undefined && !isMisnamed(value, field.name, wireName(field, 'json'), fields)
    const entry = isAbsent ? deissueOf(field) : filled(field.dataType, given)
    isChanged ||= !Object.is(entry, given)
    return entry === undefined ? [] : [[field.name, entry] as const]
  })
  return isChanged ? { ...value, ...Object.fromEntries(entries) } : value
}

function deissueOf(field: ParsedField): unknown {
  const node = codec().schemas.field(field)
  if (node.default === undefined) return undefined
  return codec().decodersFor('both').node(node, 'json')(cloneHere(node.default), new Decoding(DEFAULT_LIMITS), 1)
}
