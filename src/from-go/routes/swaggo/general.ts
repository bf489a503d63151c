// What swag calls the general API info: the comments of the file that holds `main`.
import type { GoFile, Note } from '../../read/declarations.js'
import type { Json, JsonObject } from '../declared.js'
import { annotationsIn, extensionIn, leaveOut, mediaTypesIn, requirementIn, withLine } from './annotations.js'
import type { Annotation, Complain } from './annotations.js'

/** Where each annotation's text goes: from the document's root, or from the last tag. */
const TEXTS = new Map([
  ...'title version termsOfService contact.name contact.url contact.email license.name license.url'
    .split(' ')
    .map((path) => [path.toLowerCase(), `info.${path}`] as const),
  ['externaldocs.url', 'externalDocs.url'],
  ['externaldocs.description', 'externalDocs.description'],
  ['tag.description', 'description'],
  ['tag.docs.url', 'externalDocs.url'],
  ['tag.docs.description', 'externalDocs.description'],
])

const FLOWS = new Map([
  ['oauth2.application', 'clientCredentials'],
  ['oauth2.implicit', 'implicit'],
  ['oauth2.password', 'password'],
  ['oauth2.accesscode', 'authorizationCode'],
])

const SCHEMES = new Map<string, JsonObject>([
  ['apikey', { type: 'apiKey' }],
  ['basic', { type: 'http', scheme: 'basic' }],
  ['bearerauth', { type: 'http', scheme: 'bearer' }],
])

/** Only the whole API has these. A title, a version and a description also head many a file. */
const TELLING = /^(?:basepath|host|schemes|securitydefinitions\..*|tag\.name|license\.name|contact\.\w+)$/

const OTHERS = /^(?:x-.*|security|accept|produce|query\..*|description\.markdown)$/

function setAt(target: JsonObject, path: string, value: Json): void {
  const [key = '', ...rest] = path.split('.')
  if (rest.length > 0) setAt((target[key] ??= {}) as JsonObject, rest.join('.'), value)
  else target[key] = value
}

export class GeneralInfo {
  readonly openapi: JsonObject = {}
  readonly notes: Note[] = []
  readonly consumes: string[] = []
  readonly produces: string[] = []
  basePath = ''
  collectionFormat = 'csv'
  /** It may be the file that swag is pointed at. */
  readonly isOfApi: boolean
  readonly #complain: Complain = (why, place) => void this.notes.push({ place, why })
  readonly #tags: JsonObject[] = []
  readonly #security: JsonObject[] = []
  readonly #schemes = new Map<string, JsonObject>()
  #host = ''
  #protocols = ['']

  constructor(readonly file: GoFile) {
    const blocks = file.comments.blocks
      .map((block) => annotationsIn(block, file))
      .filter((block) => !block.some(({ name }) => /^(?:router|summary|success|failure|response)$/.test(name)))
      // swag passes over a @Param among the API's own lines.
      .filter((block) => block.every(({ name }) => name !== 'param') || block.some(({ name }) => TELLING.test(name)))
      // One with only a description or a name is a type's.
      .filter((block) => block.some(({ name }) => TEXTS.has(name) || TELLING.test(name) || OTHERS.test(name)))
    const names = blocks.flat().map(({ name }) => name)
    const hasTitle = names.includes('title') && (file.packageName === 'main' || names.includes('version'))
    this.isOfApi = hasTitle || names.some((name) => TELLING.test(name))

    for (const block of blocks) {
      let scheme: JsonObject | undefined
      for (const annotation of block) {
        if (annotation.name.startsWith('securitydefinitions.')) scheme = this.#scheme(annotation)
        else if (!scheme || !addToScheme(scheme, annotation)) this.#read(annotation)
      }
    }
    if (this.#host) this.openapi.servers = this.#protocols.map((each) => ({ url: `${each}//${this.#host}` }))
    if (this.#tags.length > 0) this.openapi.tags = this.#tags
    if (this.#security.length > 0) this.openapi.security = this.#security
    if (this.#schemes.size > 0) this.openapi.components = { securitySchemes: Object.fromEntries(this.#schemes) }
  }

  /** The base path as it stands before a route's path: `v1/` is `/v1`, and `/` is nothing. */
  get prefix(): string {
    return `/${this.basePath}/`.replace(/\/+/g, '/').slice(0, -1)
  }

  #scheme(annotation: Annotation): JsonObject {
    const kind = annotation.name.slice('securitydefinitions.'.length)
    const flow = FLOWS.get(kind)
    const scheme = flow ? { type: 'oauth2', flows: { [flow]: { scopes: {} } } } : structuredClone(SCHEMES.get(kind))
    if (scheme) this.#schemes.set(annotation.text || kind, scheme)
    else leaveOut(annotation, this.#complain)
    return scheme ?? {}
  }

  #read(annotation: Annotation): void {
    const { name, written, text } = annotation
    const target = name.startsWith('tag.') ? this.#tags.at(-1) : this.openapi
    const [path, info] = [TEXTS.get(name), this.openapi.info as JsonObject | undefined]
    if (path && target) setAt(target, path, text)
    else if (name === 'description') setAt(this.openapi, 'info.description', withLine(info?.description, text))
    else if (name === 'basepath') this.basePath = text
    else if (name === 'host') this.#host = text.replace(/^\w+:\/\/|\/.*/g, '')
    else if (name === 'schemes') this.#protocols = text.match(/\w+/g)?.map((each) => `${each}:`) ?? ['']
    else if (name === 'accept') this.consumes.push(...mediaTypesIn(annotation, this.#complain))
    else if (name === 'produce') this.produces.push(...mediaTypesIn(annotation, this.#complain))
    else if (name === 'query.collection.format') this.collectionFormat = text
    else if (name === 'security') this.#security.push(requirementIn(text))
    else if (name === 'tag.name') this.#tags.push({ name: text })
    else if (name.startsWith('tag.x-') && target) target[written.slice('tag.'.length)] = text
    else if (name.startsWith('x-')) {
      const holder = name.includes('logo') ? (this.openapi.info ??= {}) : this.openapi
      Object.assign(holder, extensionIn(annotation, this.#complain))
    } else leaveOut(annotation, this.#complain)
  }
}

/** False for an annotation that is not the scheme's. */
function addToScheme(scheme: JsonObject, { name, written, text }: Annotation): boolean {
  const [flow] = Object.values((scheme.flows ?? {}) as Record<string, JsonObject>)
  if (name === 'description') scheme.description = withLine(scheme.description, text)
  else if (name === 'in') scheme.in = text.toLowerCase()
  else if (name === 'name' || name.startsWith('x-')) scheme[name] = text
  else if (flow && (name === 'tokenurl' || name === 'authorizationurl')) flow[name.replace('url', 'Url')] = text
  else if (flow && name.startsWith('scope.')) {
    flow.scopes = { ...(flow.scopes as JsonObject), [written.slice('scope.'.length)]: text }
  } else return false
  return true
}
