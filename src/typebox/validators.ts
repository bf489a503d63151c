import type { Ajv2020, ValidateFunction } from 'ajv/dist/2020.js'
import { REFINEMENTS, type Refinement } from '../descriptor/typebox-v1.js'
import type { Definitions } from '../schema/draft-2020.js'
import { mapSubschemas, splitAnnotations, type JsonSchema } from '../schema/json-schema.js'
import type { Direction } from '../schema/references.js'
import { ROUNDED, mayBeRounded } from '../types/numbers.js'
import { isDate } from '../util/records.js'
import { remember } from '../util/remember.js'
import type { Calls, Test, Verdict } from './ajv.js'

/** Short texts that two JSON values share exactly when they are equal. Each object is read once, however deep it lies. */
export class Fingerprints {
  readonly #ofObject = new Map<object, string>()
  readonly #ofContent = new Map<string, string>()

  of(value: unknown): string {
    if (typeof value === 'string') return JSON.stringify(value)
    if (typeof value !== 'object' || value === null) return String(value)
    return remember(this.#ofObject, value, () =>
      remember(this.#ofContent, this.#content(value), () => `#${this.#ofContent.size}`),
    )
  }

  #content(value: object): string {
    if (isDate(value)) return String(value.getTime())
    if (Array.isArray(value)) return `[${value.map((item) => this.of(item)).join()}`
    const keys = Object.keys(value).sort()
    return `{${keys.map((key) => JSON.stringify(key) + this.of(value[key as keyof object])).join()}`
  }
}

interface Context {
  readonly definitions: Definitions
  /** Whether a keyword may occur anywhere in the schema. */
  readonly mentions: (keyword: string) => boolean
  /** The app's own tests. Undefined for the keywords of a custom tag. */
  readonly formats: ReadonlyMap<string, (text: string) => boolean> | undefined
  readonly direction: Direction
}

/** What has been found out about the parts of one value. */
interface Memory {
  verdicts?: Map<JsonSchema, Map<unknown, Verdict>>
  fingerprints?: Fingerprints
}

const PASSED: Verdict = {}

function failed(keyword: string, message: string): Verdict {
  return { error: { instancePath: '', keyword, params: {}, message } }
}

/**
 * The validators of one schema and its parts. A schema that is referred to judges each value once,
 * however many branches lead there, which keeps the time linear where unions are recursive.
 */
export class Validators {
  readonly #compiled = new Map<JsonSchema, Test>()
  #memory: Memory = {}

  constructor(
    readonly ajv: Ajv2020,
    readonly context: Context,
  ) {}

  /** Compiles the definitions too, so that a mistake in one is found now. */
  compileAll(root: JsonSchema): Test {
    for (const schema of this.context.definitions.schemas.values()) this.#test(schema)
    return this.#test(root)
  }

  /** Does all the work on one value, which must not change meanwhile. Nothing is kept afterwards. */
  remembering<T>(work: () => T): T {
    const outer = this.#memory
    this.#memory = {}
    try {
      return work()
    } finally {
      this.#memory = outer
    }
  }

  fits(schema: JsonSchema | boolean, value: unknown): boolean {
    return typeof schema === 'boolean' ? schema : !this.#test(schema)(value).error
  }

  #verdict(schema: JsonSchema, value: unknown): Verdict {
    const known = remember((this.#memory.verdicts ??= new Map()), schema, () => new Map<unknown, Verdict>())
    let verdict = known.get(value)
    if (!verdict) known.set(value, (verdict = this.#test(schema)(value)))
    return verdict
  }

  #test(schema: JsonSchema): Test {
    return this.#compiled.get(schema) ?? remember(this.#compiled, schema, () => this.#compile(this.#withCalls(schema)))
  }

  #compile(schema: JsonSchema): Test {
    const { mentions } = this.context
    // While Ajv tracks what was evaluated, it tries every branch of an `anyOf`.
    const tracks = (this.ajv.opts.unevaluated = mentions('unevaluatedProperties') || mentions('unevaluatedItems'))
    const validate = this.ajv.compile(schema)
    return (value) => {
      if (!validate(value)) return { error: validate.errors?.at(-1) }
      return tracks ? { evaluated: evaluatedBy(validate) } : PASSED
    }
  }

  #withCalls(given: JsonSchema, isExact = this.context.direction !== 'output'): JsonSchema {
    const { definitions, formats } = this.context
    // Under these two, a refusal would let the value pass.
    const { uniqueItems, ...schema } = mapSubschemas(given, (inner, keyword) =>
      this.#withCalls(inner, isExact && keyword !== 'not' && keyword !== 'if'),
    )
    const calls: Calls = {}
    if (isExact && formats && promisesExact(given)) {
      calls.$callExact = (value) => (holdsRounded(value) ? failed('type', ROUNDED) : PASSED)
    }
    const target = definitions.target(schema.$ref)
    if (target) {
      delete schema.$ref
      calls.$callReference = (value) => this.#verdict(target, value)
    }
    const ownFormat = formats?.get(schema.format)
    if (ownFormat) {
      const refusal = failed('format', `must match format "${schema.format}"`)
      calls.$callFormat = (text) => (ownFormat(text as string) ? PASSED : refusal)
      delete schema.format
    }
    if (uniqueItems) calls.$callUnique = (items) => this.#unique(items as unknown[])
    if (REFINEMENTS in given) calls.$callRefinements = (value) => refine(given[REFINEMENTS] as Refinement[], value)
    return { ...schema, ...calls }
  }

  /** Ajv's own is quadratic on objects. */
  #unique(items: readonly unknown[]): Verdict {
    const fingerprints = (this.#memory.fingerprints ??= new Fingerprints())
    return items.length < 2 || new Set(items.map((item) => fingerprints.of(item))).size === items.length
      ? PASSED
      : failed('uniqueItems', 'must not have two equal items')
  }
}

/** An integer, or any value at all. Whoever declares a `number` expects a float. */
function promisesExact(schema: JsonSchema): boolean {
  const types: unknown[] = [schema.type].flat()
  return types.includes('integer') ? !types.includes('number') : Object.keys(splitAnnotations(schema)[1]).length === 0
}

function holdsRounded(value: unknown): boolean {
  if (typeof value === 'number') return mayBeRounded(value)
  return typeof value === 'object' && value !== null && Object.values(value).some(holdsRounded)
}

function evaluatedBy({ evaluated }: ValidateFunction): Verdict['evaluated'] {
  return { props: evaluated?.props ?? {}, items: evaluated?.items === true ? Infinity : (evaluated?.items ?? 0) }
}

function refine(refinements: readonly Refinement[], value: unknown): Verdict {
  const broken = refinements.find((refinement) => !refinement.check(value))
  return broken ? failed('refine', broken.error(value)) : PASSED
}
