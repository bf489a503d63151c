// What to write here for the keys that other frameworks, and JSON Schema, put on a field.
import type { TagMap } from '../descriptor/descriptors.js'
import { unknownName } from '../util/suggest.js'

const byKey = (spellings: Record<string, string>): Map<string, string> =>
  new Map(Object.entries(spellings).flatMap(([keys, ours]) => keys.split(' ').map((key) => [key, ours])))

/** Ignoring one of these would lose a check or a name. */
const ACTING = byKey({
  'binding valid validation validator rules': "validate: '…'",
  'form formData query': "schema: '…,location=query', or in a form json: '…'",
  'uri path param params': "schema: '…,location=path'",
  'header reqHeader respHeader': "schema: '…,location=header'",
  cookie: "schema: '…,location=cookie'",
  'enum enums oneof': "validate: 'oneof=a b'",
  'min minimum minLength minItems minProperties': "validate: 'min=…'",
  'max maximum maxLength maxItems maxProperties': "validate: 'max=…'",
  exclusiveMinimum: "validate: 'gt=…'",
  exclusiveMaximum: "validate: 'lt=…'",
  multipleOf: "validate: 'multipleOf=…'",
  'pattern regex regexp': "validate: 'pattern=…'",
  uniqueItems: "validate: 'unique'",
  required: "validate: 'required', or nothing for an optional field",
  format: "a rule such as validate: 'email', or for the document alone openapi: 'format=…'",
  dependentRequired: "requires: '…'",
  timeFormat: "time_format: '…'",
  collection_format: "the style in schema, as in schema: 'ids,explode=false'",
  nullable: "a pointer, as in type: '*string'",
  readOnly: "openapi: 'readOnly'",
  writeOnly: "openapi: 'writeOnly'",
})

const DESCRIBING = byKey({
  'description desc comment': "doc: '…'",
  'example examples': "openapi: 'example=…'",
  'hidden swaggerignore': "openapi: 'hidden'",
  title: "openapi: 'title=…'",
  deprecated: "openapi: 'deprecated'",
  optional: 'nothing: a field is optional unless it says otherwise',
})

export const carriesChecks = (tag: string): boolean => ACTING.has(tag)

/** Throws on a key that is no tag, unless it is `ignored`. */
export function refuseForeignTag(tag: string, tagMap: TagMap, known: Iterable<string>, ignored: Set<string>): void {
  if (!ignored.has(tag)) {
    const ours = ACTING.get(tag) ?? DESCRIBING.get(tag)
    const said = ours ? `unknown tag "${tag}"; here, write ${ours}` : unknownName('tag', tag, known)
    throw new Error(ACTING.has(tag) ? said : `${said}; list a tag that is meant for another library in ignoreTags`)
  }
  if (tag === 'binding' && tagMap.validate === undefined && !/^(?:-|omitempty)?$/.test(String(tagMap[tag]))) {
    throw new Error('ignoreTags lists binding, so the checks in it would not be made; rename the tag to validate')
  }
}
