// Turns the routes that were read into Fastify's, once the types that they name are finished.
import { ANY, fieldOf, isSkippedCheck, structOf, structsIn } from '../frameworks/draft.js'
import type { Decision, Definition } from '../frameworks/draft.js'
import type { Note } from '../read/declarations.js'
import type { Workspace } from '../read/workspace.js'
import type { Translation } from '../translate/translate.js'
import { requestOf } from './draft-request.js'
import { responsesOf } from './draft-responses.js'
import type { Api, ReadRoute } from './read.js'
import { Described, RouteTypes, type Schema } from './route-types.js'
import { RouteTrial } from './trial.js'

export interface DraftApi extends Pick<Api, 'openapi' | 'notes'> {
  readonly routes: readonly { readonly key: string; readonly options: Schema; readonly notes: readonly Note[] }[]
  /** The exports that only routes need. */
  readonly definitions: readonly Definition[]
  readonly hasSwaggo: boolean
}

/** A route reads from what it is called, over what it takes, to what it gives. */
const ORDER = ['operationId', 'summary', 'description', 'tags', 'deprecated', 'security']

/** What is open on the route itself, and on the types that are written in its place. */
function decisionsOn({ key, declared }: ReadRoute, { used, answers }: Translation): Decision[] {
  const ofUses = declared.uses.flatMap((use) => used.get(use) ?? [])
  const fields = ofUses.flatMap(({ type }) => structsIn(type)).flatMap((struct) => struct.fields)
  const skipped = [...declared.notes, ...fields.flatMap(({ notes, place }) => notes.map((why) => ({ why, place })))]
    .filter(({ why }) => isSkippedCheck(why))
    .map(({ why, place = declared.place }) => ({ why, place, names: [] }))
  const all = [...ofUses.flatMap(({ decisions }) => decisions), ...skipped]
  return answers.stillOpen(all.map((each) => ({ ...each, names: [...each.names, key], isOnRoute: !each.names[0] })))
}

export function draftApi({ routes, openapi, notes }: Api, translation: Translation, workspace: Workspace): DraftApi {
  const types = new RouteTypes(translation, workspace)
  for (const { key, declared } of routes) types.nameAfter(key, declared)
  const trial = new RouteTrial(translation.ownRules)
  const drafts = routes.map((route) => {
    const { key, url, declared } = route
    const { method, path, about, uses } = declared
    for (const use of uses) for (const why of translation.used.get(use)?.notes ?? []) declared.note(why, use.place)
    const made = types.definitions.length
    const { consumes, ...request } = requestOf({ ...route, types })
    const { produces, ...responses } = responsesOf({ ...route, types })
    const first = Object.fromEntries(ORDER.map((name) => [name, undefined]))
    const schema: Schema = { ...first, ...about, consumes, produces, ...request, ...responses }
    trial.mend(schema, route, types.definitions.slice(made))
    const decisions = decisionsOn(route, translation)
    if (decisions.length > 0) {
      // Only a DTO can hold the mark, and this slot clashes with no part of a request.
      const mark = structOf([{ ...fieldOf('mark', ANY, {}, declared.place), type: undefined, decisions }])
      schema.response = { ...(schema.response as Schema), '5xx': new Described(mark) }
    }
    const options = { method, url: url.text, ...declared.options, schema }
    return { key, options, notes: declared.notes.map((note) => ({ ...note, subject: `${method} ${path}` })) }
  })
  const hasSwaggo = routes.some(({ declared }) => declared.library === 'swaggo')
  return { routes: drafts, openapi, definitions: types.definitions, hasSwaggo, notes }
}
