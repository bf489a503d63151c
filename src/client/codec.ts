// The client's codec. It checks types and no rules, so it needs neither the server's own rules nor any table.
import type { Registry } from '../api/registry.js'
import { Codec } from '../codec/codec.js'
import { BUILT_IN_TAGS } from '../tags/built-in.js'
import type { TagParser } from '../tags/parsed-dto.js'
import { extrasOf, type Node } from '../tags/schema-extras.js'
import { TagReader } from '../tags/tag-reader.js'
import { validateTag } from '../tags/validate-tag.js'

/** Of a `validate` tag, what says that a value is there. */
function presenceIn(text: string): string {
  const rules = text.split(',').map((rule) => rule.trim())
  const kept = rules.filter(
    (rule, at) => /^(?:required|dive)$/.test(rule) && rules.lastIndexOf('keys', at) <= rules.lastIndexOf('endkeys', at),
  )
  return kept.slice(0, kept.lastIndexOf('required') + 1).join()
}

/** As a rule, `required` would also refuse `''`. */
function dropRequiredRule(node: Node): void {
  const extras = extrasOf(node)
  Object.assign(extras, { steps: extras.steps.filter(({ use }) => use.name !== 'required') })
  if (extras.item) dropRequiredRule(extras.item)
}

const presenceTag: typeof validateTag = {
  ...validateTag,
  parse: (field, index, text) => validateTag.parse(field, index, presenceIn(text)),
  schema(meta, node, field) {
    validateTag.schema?.(meta, node, field)
    dropRequiredRule(node as Node)
  },
}

/** Any tag that the client does not know may have a `visible`, so a response may lack its field. */
const unknownTags: TagParser = {
  name: 'a tag that is not built in',
  parse: () => undefined,
  default: ({ tags }) =>
    (tags.body === undefined && Object.keys(tags).some((key) => !BUILT_IN_TAGS.some(({ name }) => name === key))) ||
    undefined,
  visible: () => true,
}

export function clientCodec(registry: Registry | undefined): Codec {
  const given = registry?.all() ?? [...BUILT_IN_TAGS, unknownTags]
  const tags = given.map((tag) => (tag.parse === validateTag.parse ? presenceTag : tag))
  return new Codec(new TagReader({ tags, rules: [], checkUnknown: () => {} }))
}
