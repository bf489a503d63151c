// What a human reader gets beyond the document. It waits in a side table, and is worked out only when it is asked for.
import { encodersOf } from '../../codec/encode/encoder.js'
import type { Planner, RefusalPlan } from '../../http/route-plan.js'
import { innermost } from '../../model/type.js'
import { eachSchema, type JsonSchema } from '../../schema/json-schema.js'
import { goesIn, isDocumented, type Member } from '../../schema/struct-schema.js'
import { IN_JSON, type Subject } from '../../schema/view.js'
import { extrasOf } from '../../tags/schema-extras.js'
import { hasObjectTag, isRecord, mapValues, own } from '../../util/records.js'
import { remember } from '../../util/remember.js'
import { walk } from '../../util/walk.js'
import type { Components, Operation, Views } from '../components.js'
import type { DocumentedRoute } from '../paths.js'
import {
  annotateOperation,
  besideReference,
  componentOf,
  fillForms,
  setExample,
  type Samplers,
} from './operation-examples.js'
import { Sampler } from './sampler.js'
import { sentencesOf } from './sentences.js'

/** Schemas are copied on their way into the document, and an `x-` key survives that. `settle` takes it out. */
export const READER_MARK = 'x-struct-tags-reader'

type Entry = (Subject & { readonly view: Components }) | { readonly route: DocumentedRoute; readonly views: Views }

/** An object of the document, or of a copy, and what it describes. */
type Place = readonly [holder: JsonSchema, entry: Entry]

export class Reader {
  readonly #entries: Entry[] = []
  readonly #marks = new Map<object, Map<string, number>>()
  readonly #table = new WeakMap<object, { readonly entries: Entry[]; readonly written: JsonSchema }>()
  readonly samplers: Samplers

  /** `annotates`: the additions go into the document itself. */
  constructor(
    readonly planner: Planner,
    readonly refusal: RefusalPlan,
    readonly annotates: boolean,
  ) {
    const { codec } = planner
    this.samplers = { input: new Sampler(codec.requests), output: new Sampler(codec.responses, encodersOf(codec)) }
  }

  /** A subject always gets the same mark, so that two schemas of it stay equal. */
  markSchema(schema: JsonSchema, subject: Subject, view: Components): JsonSchema {
    const { object, member, variant, isText = false } = subject
    const marks = remember(this.#marks, member ?? variant ?? object, () => new Map<string, number>())
    const mark = remember(marks, `${view.direction} ${view.context.is30} ${isText}`, () =>
      this.#add({ ...subject, view }),
    )
    // A member whose DTO stands in place has that DTO's mark too.
    return { ...schema, [READER_MARK]: member ? [...(schema[READER_MARK] ?? []), mark] : [mark] }
  }

  markOperation(operation: Operation, route: DocumentedRoute, views: Views): void {
    operation[READER_MARK] = [this.#add({ route, views })]
  }

  #add(entry: Entry): number {
    return this.#entries.push(entry) - 1
  }

  /** Moves the marks from a finished document to the side table. */
  settle(document: JsonSchema): void {
    const places: Place[] = []
    const take = (marked: JsonSchema, holder: JsonSchema): void => {
      const entries = (marked[READER_MARK] as number[]).map((mark) => this.#entries[mark] as Entry)
      delete marked[READER_MARK]
      // 3.0 has wrapped the reference only because the mark stood beside it.
      if (Object.keys(marked).join() === 'allOf' && marked.allOf.length === 1 && marked.allOf[0].$ref) {
        marked.$ref = marked.allOf[0].$ref
        delete marked.allOf
      }
      for (const entry of entries) places.push(['member' in entry ? holder : marked, entry])
    }
    walk<JsonSchema>(document, (holder) => {
      // A parameter or a header has its description and its example beside its schema.
      if (holder.schema?.[READER_MARK] && typeof holder.required === 'boolean') take(holder.schema, holder)
      if (holder[READER_MARK]) take(holder, holder)
      return Object.values(holder).filter((value) => typeof value === 'object' && value !== null)
    })
    if (this.annotates) this.#annotate(document, places)
    for (const [holder, entry] of places) {
      remember(this.#table, holder, () => ({ entries: [], written: { ...holder } })).entries.push(entry)
    }
  }

  /** The document as it is now, with the app's edits, for Swagger UI alone. */
  copyForUi(document: JsonSchema): JsonSchema {
    const places: Place[] = []
    const roots: JsonSchema[] = []
    const edits: [copy: JsonSchema, keyword: string, value: unknown][] = []
    const copyOf = (value: unknown, key?: string): unknown => {
      if (Array.isArray(value)) return value.map((item) => copyOf(item))
      if (!isRecord(value) || !hasObjectTag(value)) return value
      const copy = mapValues(value, copyOf)
      const row = this.#table.get(value)
      for (const entry of row?.entries ?? []) places.push([copy, entry])
      for (const keyword of ['description', 'example', 'examples']) {
        if (row && value[keyword] !== row.written[keyword]) edits.push([copy, keyword, copy[keyword]])
      }
      if (key === 'schema' || key === 'itemSchema' || key === 'x-itemSchema') roots.push(copy)
      return copy
    }
    const copy = copyOf(document) as JsonSchema
    if (!this.annotates) this.#annotate(copy, places)
    // What the app has written since stays as it is.
    for (const [holder, keyword, value] of edits) holder[keyword] = value
    for (const root of [...roots, ...Object.values<JsonSchema>(copy.components?.schemas ?? {})]) {
      eachSchema(root, (schema) => tidyForUi(schema, copy))
    }
    for (const [holder, entry] of places) {
      if ('route' in entry) fillForms(holder, entry.route.plan, entry.views.input, this.samplers.input, copy)
    }
    return copy
  }

  #annotate(document: JsonSchema, places: readonly Place[]): void {
    for (const [holder, entry] of places) {
      if ('route' in entry) annotateOperation(holder, entry.route, entry.views, this, document)
      else if (entry.member) this.#annotateMember(holder, entry, entry.member, entry.view)
      else if (!entry.isText) this.#annotateObject(holder, entry, entry.view)
    }
  }

  /** From the examples of the fields alone, a viewer would make up those that must be left out, and a variant's key. */
  #annotateObject(schema: JsonSchema, { object, variant }: Subject, view: Components): void {
    const direction = view.direction === 'output' ? 'output' : 'input'
    const sampler = this.samplers[direction]
    const sample = variant ? sampler.variant(variant) : sampler.object(object)
    if (!sample?.passes || schema.examples || 'example' in schema) return
    const isLeftOut = (member: Member): boolean =>
      goesIn(member, direction) && isDocumented(member) && !Object.hasOwn(sample.fields, member.key)
    if (variant || (object.members.some(isLeftOut) && !object.members.some((member) => kindOf(member) === 'file'))) {
      setExample(schema, view.shown(sample.fields, object.node, IN_JSON), view)
    }
  }

  #annotateMember(holder: JsonSchema, { object, isText: isInText }: Subject, member: Member, view: Components): void {
    const { key, node, layout } = member
    const isText = isInText || member.isText
    const schema: JsonSchema = holder.schema ?? holder
    const words = sentencesOf(object, member, isText, view.schemas)
    if (words) {
      besideReference(holder, view).description = [holder.description ?? node.description, words]
        .filter(Boolean)
        .join('\n\n')
    }

    // "Try it out" sends each parameter that has an example.
    const isParameter = layout === 'parameter' && !isInText
    const isBinary = kindOf(member) === 'file' || (schema.items ?? schema).format === 'binary'
    if (isBinary || node.examples || (kindOf(member) === 'struct' && !isParameter)) return
    const sampler = this.samplers[view.direction === 'output' || !goesIn(member, 'input') ? 'output' : 'input']
    const sent = own(sampler.object(object, isParameter)?.fields ?? {}, key)
    const value = sent ?? (isParameter && extrasOf(node).type.kind === 'map' ? {} : undefined)
    if (value === undefined) return
    const example = view.shown(value, node, { layout, isText })
    setExample(schema, example, view)
    if (holder !== schema) holder.example ??= example
  }
}

const kindOf = ({ node }: Member): string => innermost(extrasOf(node).type).kind

function tidyForUi(schema: JsonSchema, document: JsonSchema): void {
  // The description has these in words.
  delete schema['x-validate']
  if (schema.minimum === Number.MIN_SAFE_INTEGER) delete schema.minimum
  if (schema.maximum === Number.MAX_SAFE_INTEGER) delete schema.maximum
  // Swagger UI leaves a union's key out of its sample when it finds a `mapping` behind a reference.
  const propertyName = componentOf(schema, document)?.discriminator?.propertyName
  if (propertyName && !document.openapi.startsWith('3.0')) schema.discriminator ??= { propertyName }
}
