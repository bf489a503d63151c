// Plans each route as the plugin would. What would stop start-up is taken out, with start-up's own reason as the note.
import { Events, PART_ORDER, SERVER_SIDE, TagError, UsedTypes, declaredMistakes, isRecord } from '../library.js'
import { mapValues, planRoute, splitRouteSchema, type FieldType, type RouteSchema } from '../library.js'
import { skippedCheck, structsIn, type Definition } from '../frameworks/draft.js'
import { Trial } from '../translate/trial.js'
import type { ReadRoute } from './read.js'
import { Described, Streamed, type Part, type Schema } from './route-types.js'

/** Fastify's own. */
const MAX_PARAM_LENGTH = 100

function describedIn(part: Part | undefined): Described[] {
  if (part instanceof Described) return [part]
  return isRecord(part) && !(part instanceof Streamed) ? Object.values(part as Schema).flatMap(describedIn) : []
}

export class RouteTrial {
  #session?: { readonly trial: Trial; readonly usedTypes: UsedTypes }

  constructor(readonly ownRules: readonly string[]) {}

  #real(part: Part | undefined, trial: Trial): unknown {
    if (part instanceof Described) return trial.descriptorOf(part.type)
    if (!(part instanceof Streamed)) {
      return isRecord(part) ? mapValues(part as Schema, (each) => this.#real(each, trial)) : part
    }
    if (!(part.of instanceof Map)) return new Events(trial.typeOf(part.of), false)
    const byName = [...part.of].map(([name, type]): [string, FieldType] => [name, trial.typeOf(type)])
    return new Events(Object.fromEntries(byName), true)
  }

  /** Undefined when it starts. A setting that it needs of the server is then noted, if `isFinal`. */
  #objection(schema: Schema, { url: { text: url }, declared }: ReadRoute, isFinal = false): string | undefined {
    const trial = this.#session?.trial ?? new Trial(this.ownRules, 'whole')
    const { codec } = trial
    const { usedTypes } = (this.#session ??= { trial, usedTypes: new UsedTypes(codec.schemas) })
    const planner = { codec, usedTypes, parseJson: JSON.parse, serverSide: SERVER_SIDE, responseLimits: undefined }
    try {
      const split = splitRouteSchema(this.#real(schema, trial) as RouteSchema)
      if (!split) return undefined
      const plan = planRoute(split, { url, methods: [declared.method], bodiless: new Set(), declared: split }, planner)
      const [mistake] = declaredMistakes(plan, Infinity, codec.vocabulary)
      if (mistake) throw mistake
      for (const { field, reason } of isFinal ? declaredMistakes(plan, MAX_PARAM_LENGTH, codec.vocabulary) : []) {
        declared.note(`start-up stops on field ${field}: ${reason}`)
      }
      return undefined
    } catch (error) {
      if (!(error instanceof TagError)) throw error
      // The old one holds the types as they were before they are mended.
      this.#session = undefined
      return error.reason
    }
  }

  /** `made` are the exports that this route was the first to need. */
  mend(schema: Schema, route: ReadRoute, made: readonly Definition[]): void {
    if (this.#objection(schema, route, true) === undefined) return
    const trial = new Trial(this.ownRules)
    const note = (why: string): void => route.declared.note(why)
    for (const { type, notes } of made) if (type.is === 'struct') trial.mend(type.struct, notes)
    const notes: string[] = []
    for (const struct of describedIn(schema).flatMap(({ type }) => structsIn(type))) trial.mend(struct, notes)
    notes.forEach(note)
    if (this.#objection(schema, route, true) === undefined) return

    const { consumes, produces } = schema
    for (const name of PART_ORDER.filter((each) => schema[each])) {
      const objection = this.#objection({ consumes, [name]: schema[name] }, route)
      if (objection === undefined) continue
      const isForType = consumes && this.#objection({ [name]: schema[name] }, route) === undefined
      if (isForType) note(`its media types are left out: ${objection}`)
      else note(skippedCheck(`its ${name} is left out, and not checked: ${objection}`))
      delete schema[isForType ? 'consumes' : name]
    }
    const response = (schema.response ?? {}) as Schema
    for (const [status, part] of Object.entries(response)) {
      const objection = this.#objection({ produces, response: { [status]: part } }, route)
      if (objection === undefined) continue
      note(skippedCheck(`the type of its ${status} is left out: ${objection}`))
      response[status] = { description: 'Not described' }
    }
    const objection = this.#objection(schema, route, true)
    if (objection !== undefined) note(`start-up stops: ${objection}`)
  }
}
