// talav's tags are this plugin's own.
import { splitItems, withoutBlanks } from '../../tags/tag-options.js'
import type { DraftField } from './draft.js'
import { addJson, addTo, option, type Framework, type GoField } from './framework.js'

function draftOf(field: GoField): DraftField {
  const [schema, body] = [field.tag('schema'), field.declaration.tags.get('body')]
  const draft = field.draft((field.json ?? body !== undefined) || (schema ?? '-') !== '-' ? field.type : undefined)
  if (!draft.type) return draft
  const [first = '', ...options] = schema?.split(',') ?? []
  // Without a name in the tag, Go's is meant.
  if (schema) addTo(draft, 'schema', (first === '' || first.includes('=')) && field.name, first, ...options)
  addTo(draft, 'body', body === '' ? 'structured' : body)
  if (!field.json || field.json.isTagged || (!schema && body === undefined)) addJson(field, draft)

  const rules = field.tag('validate') ?? ''
  addTo(draft, 'validate', ...rules.split(/(?<!pattern=.*),/s))
  addTo(draft, 'requires', ...(field.tag('requires')?.split(',') ?? []))
  addTo(draft, 'default', field.tag('default'))
  addTo(draft, 'openapi', ...openapiItems(field.tag('openapi')))
  addTo(draft, 'doc', !draft.tags.openapi?.some((item) => item.startsWith('description=')) && field.declaration.doc)
  field.noteUnreadTags(talav)
  return draft
}

function openapiItems(tag = ''): string[] {
  try {
    return withoutBlanks(splitItems(tag)).map(([key, value]) => option(key, value) ?? key)
  } catch {
    // The trial start-up says what is wrong with it.
    return [tag]
  }
}

export const talav: Framework = {
  name: 'talav',
  draft({ fields, blank }) {
    const drafts = fields.map(draftOf)
    const isInput = drafts.some(({ tags }) => tags.body ?? tags.schema?.some((item) => item.startsWith('location=')))
    const openapi = openapiItems(blank.get('openapi'))
    return {
      maker: 'dto',
      self: openapi.length > 0 ? { openapi } : {},
      fields: drafts,
      use: isInput ? 'input' : 'json',
      hasGoRules: true,
    }
  },
}
