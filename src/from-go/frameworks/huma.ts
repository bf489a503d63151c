// huma's inputs, outputs and bodies.
import { kindOf, named, type DraftField, type DraftStruct, type DraftType } from './draft.js'
import { addJson, addTo, type Framework, type GoField, type GoStruct, type Role } from './framework.js'
import { addKeywords } from './huma-keywords.js'

const LOCATIONS = ['path', 'query', 'header', 'cookie']

const locationOf = (field: GoField): string | undefined =>
  LOCATIONS.find((tag) => (field.tags.peek(tag) ?? '-') !== '-')
const isBody = (field: GoField): boolean => /^(?:Raw)?Body$/.test(field.name)

/** `place` writes the tags that say where the field travels. */
function drafted(field: GoField, type: DraftType | undefined, place: (type: DraftType) => void): DraftField {
  if (!type) return field.draft
  field.draft.type = field.tags.take('nullable') === 'true' && type.is !== 'ptr' ? { is: 'ptr', of: type } : type
  place(type)
  addKeywords(field, type)
  return field.draft
}

function isRequired(field: GoField, areOptional: boolean): boolean {
  const isOptional =
    areOptional || field.json?.options.some((option) => option === 'omitempty' || option === 'omitzero')
  return (field.tags.take('required') ?? String(!isOptional)) === 'true' && field.tags.take('hidden') !== 'true'
}

function jsonField(field: GoField, areOptional: boolean): DraftField {
  return drafted(field, field.json && field.type, () =>
    addJson(field, isRequired(field, areOptional) ? ['required'] : []),
  )
}

function formField(field: GoField, areOptional: boolean): DraftField {
  const name = field.tags.list('form').name || field.name
  return drafted(field, field.type, () =>
    addTo(field.draft, 'json', name, isRequired(field, areOptional) && 'required'),
  )
}

function parameter(field: GoField, location: string, isOutput: boolean): DraftField {
  const options = field.tags.list(location)
  const name = field.tags.peek(location) ? options.name : field.name
  const written = field.declaration.type
  let inner = written
  while ('of' in inner) inner = inner.of
  const isCookie = inner.is === 'name' && inner.qualifier === 'http' && inner.name === 'Cookie'
  if (isCookie) {
    field.draft.notes.push(`an http.Cookie is a string here: ${isOutput ? 'the whole header' : 'its value'}`)
  }
  const cookie: DraftType = written.is === 'slice' ? { is: 'slice', of: named('string') } : named('string')

  return drafted(field, isCookie ? cookie : field.type, (type) => {
    const isJoined = location === 'query' && !options.take('explode') && kindOf(type) === 'slice'
    const style = options.take('deepObject') ? 'style=deepObject' : isJoined && 'explode=false'
    const isNeeded = field.tags.take('required') === 'true' && location !== 'path'
    addTo(field.draft, 'schema', name, location !== 'query' && `location=${location}`, style, isNeeded && 'required')
    if (kindOf(type) === 'time') {
      addTo(field.draft, 'time_format', field.tags.take('timeFormat') ?? (location === 'header' && 'http'))
    }
  })
}

function body(field: GoField, isOutput: boolean, role: Role): DraftField {
  const contentType = field.tags.take('contentType')
  if (contentType && role === 'own') {
    field.draft.notes.push(`list its content type ${contentType} in the route's ${isOutput ? 'produces' : 'consumes'}`)
  }
  return drafted(field, field.type, (type) => {
    const isRaw = field.name === 'RawBody'
    const kind = kindOf(type) === 'bytes' && (isRaw || isOutput) ? 'file' : isRaw ? 'multipart' : 'structured'
    const isNeeded = field.tags.take('required') === 'true'
    addTo(field.draft, 'body', kind, type.is === 'ptr' && isNeeded && 'required')
  })
}

function envelope({ name, fields }: GoStruct, role: Role): DraftStruct {
  const isIn = (field: GoField): boolean => field.name === 'RawBody' || (locationOf(field) ?? 'header') !== 'header'
  // Only a route can tell for certain. One with nothing but headers and a body serves both ways.
  const hasStatus = fields.some((field) => field.name === 'Status' && !locationOf(field))
  const seemsOutput = !fields.some(isIn) && (hasStatus || /(?:Output|Out|Response|Resp|Reply)$/i.test(name))
  const isOutput = role === 'output' || (role === 'own' && seemsOutput)
  const carrier = fields.find((field) => isBody(field) && field.name === 'Body') ?? fields.find(isBody)

  const drafts = fields.map((field) => {
    const location = locationOf(field)
    if (field === carrier && !location) return body(field, isOutput, role)
    if (location) return parameter(field, location, isOutput)
    if (isOutput && field.name !== 'Status') return parameter(field, 'header', true)
    const why = isOutput ? 'a status is set with reply.code' : 'no tag binds it, or the body has another field'
    field.draft.notes.push(`${why}, so it is left out`)
    return field.draft
  })
  return { maker: 'dto', self: {}, fields: drafts, use: isOutput ? 'output' : 'input', hasGoRules: false }
}

/** huma finds a `Body` by its name. But a message or a comment has a field of that name too, among others in JSON. */
function isEnvelope({ name, fields, isHeld }: GoStruct): boolean {
  const bodies = fields.filter(isBody)
  if (bodies.some((field) => !field.json?.isTagged)) return true
  // Where JSON alone names a field, the struct is a body, and another framework reads its other tags.
  const isJson = fields.some((field) => field.json?.isTagged && !locationOf(field) && !isBody(field))
  if (bodies.length === 0) return !isJson && fields.some(locationOf)
  const hasParameter = fields.some((field) => locationOf(field) && !field.json?.isTagged)
  return hasParameter || ((!isJson || /(?:In|Out)put$/.test(name)) && !isHeld)
}

/** An app's configuration may make all fields optional, and all structs open to unknown keys. */
export const huma = (areOptional: boolean, areOpen: boolean): Framework => ({
  name: 'huma',
  draft(struct, role) {
    const { fields, blank } = struct
    if (role === 'input' || role === 'output' || (role === 'own' && isEnvelope(struct))) return envelope(struct, role)
    const isForm = role === 'form' || fields.some((field) => field.tags.peek('form') && !field.json?.isTagged)
    const isOpen = (blank.take('additionalProperties') ?? String(areOpen)) === 'true'
    const openapi = [
      ...(isForm || isOpen ? [] : ['additionalProperties=false']),
      ...(blank.take('nullable') === 'true' ? ['nullable=true'] : []),
    ]
    const self = openapi.length > 0 ? { openapi } : {}
    const drafts = fields.map((field) => (isForm ? formField : jsonField)(field, areOptional))
    return { maker: 'dto', self, fields: drafts, use: 'json', hasGoRules: false }
  },
})
