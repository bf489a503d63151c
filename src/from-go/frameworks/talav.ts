// talav's tags are this plugin's own, but for their escapes.
import { splitItems, withoutBlanks } from '../library.js'
import { kindOf, named, type DraftField, type DraftType } from './draft.js'
import { addJson, addTo, option, type Framework, type GoField } from './framework.js'

/** talav's parser drops a backslash before any sign. The tags here do so only before a comma or a quote. */
const unescaped = (text: string): string => text.replace(/\\([^a-z\d,'])/gi, '$1')

/** A reader is the raw body where it is the body, and an upload in a form. */
function withUploads(type: DraftType, isBody: boolean): DraftType {
  if (type.is === 'name' && type.name === 'stream') return isBody ? type : named('file')
  return 'of' in type ? { ...type, of: withUploads(type.of, false) } : type
}

function draftOf(field: GoField, isResponse: boolean, isInside: boolean): DraftField {
  const [schema, body] = [field.tags.take('schema'), field.tags.take('body') ?? field.tags.tags.get('body')]
  const type = (field.json ?? body !== undefined) || (schema ?? '-') !== '-' ? field.type : undefined
  const { draft } = field
  draft.type = type && withUploads(type, body !== undefined)
  if (!draft.type) return draft
  const [first = '', ...options] = schema?.split(',') ?? []
  const isUnnamed = first === '' || first.includes('=')
  // Without a name in the tag, Go's is meant.
  if (schema) addTo(draft, 'schema', isUnnamed && field.name, first, ...options)
  addTo(draft, 'body', body === '' ? 'structured' : body)
  if (!field.json || field.json.isTagged || (!schema && body === undefined)) addJson(field)

  const bound = isUnnamed ? field.name : first
  if (field.json?.isTagged && body === undefined && isInside && bound !== field.json.name) {
    draft.notes.push("in a request's body, talav goes by the schema tag or Go's name, and not by the json tag as here")
  }
  if (body !== undefined && !isResponse && !/^(?:file|multipart)\b/.test(body)) {
    draft.notes.push("talav also takes this body as a form or XML; list those in the route's consumes")
  }

  const rules = (field.tags.take('validate') ?? '').split(/(?<!pattern=.*),/s)
  addTo(draft, 'validate', ...rules.map((rule) => (rule.startsWith('pattern=') ? unescaped(rule) : rule)))
  addTo(draft, 'requires', ...(field.tags.take('requires')?.split(',') ?? []))
  addTo(draft, 'default', field.tags.take('default'))
  addTo(draft, 'openapi', ...openapiItems(field.tags.take('openapi')))
  addTo(draft, 'doc', !draft.tags.openapi?.some((item) => item.startsWith('description=')) && field.declaration.doc)
  return draft
}

function openapiItems(tag = ''): string[] {
  try {
    return withoutBlanks(splitItems(tag)).map(([key, value]) => option(key, value && unescaped(value)) ?? key)
  } catch {
    // The trial start-up says what is wrong with it.
    return [tag]
  }
}

/** Where a zero and an absent value are judged differently by a `dto`. */
const hasZeroToJudge = ({ type, tags }: DraftField): boolean =>
  Boolean(tags.validate ?? (type && type.is !== 'ptr' && !tags.body && kindOf(type) === 'struct'))

/** zorya runs go-playground/validator on the struct, where what was not sent is a zero. */
export const talav = (isZorya: boolean): Framework => ({
  name: 'talav',
  draft({ fields, blank, isResponse, isHeld }, role) {
    const drafts = fields.map((field) => draftOf(field, isResponse, isHeld || role === 'nested'))
    const isInput = drafts.some(({ tags }) => tags.body ?? tags.schema?.some((item) => item.startsWith('location=')))
    const openapi = openapiItems(blank.take('openapi'))
    return {
      maker: isZorya && !isResponse && drafts.some(hasZeroToJudge) ? 'goStruct' : 'dto',
      self: openapi.length > 0 ? { openapi } : {},
      fields: drafts,
      use: isInput ? 'input' : 'json',
      hasGoRules: true,
    }
  },
})
