import { resolveType } from '../model/resolve.js'
import { ALL_KINDS, isEither, type DataType, type Kind } from '../model/type.js'
import { zeroOf } from '../model/zero.js'
import { whyUnsupported, type Catalogue } from './catalogue.js'
import { textOf, type RuleUse } from './rule-syntax.js'
import type { Check, Rule, Site } from './rule.js'

const MARKER_NAMES = ['omitempty', 'omitnil', 'omitzero', 'dive', 'keys', 'endkeys'] as const
export type Marker = (typeof MARKER_NAMES)[number]
/** The words of a `validate` tag that steer the rules and check nothing. */
export const MARKERS: readonly string[] = MARKER_NAMES

const JSON_TYPES: readonly DataType[] = ['string', 'float64', 'bool', '[]any', 'map[string]any'].map((name) =>
  resolveType(name),
)

/** The catalogue entry for a use, once its name and the presence of its parameter are right. */
export function entryFor({ name, param }: RuleUse, catalogue: Catalogue): Rule {
  const rule = catalogue.get(name)
  if (!rule) {
    if (MARKERS.includes(name)) throw new Error(`"${name}" cannot be an alternative of a|b`)
    throw new Error(`rule "${name}" is not supported: ${whyUnsupported(name)}`)
  }
  if (rule.example === undefined && param !== undefined) throw new Error(`rule "${name}" takes no parameter`)
  if (rule.example !== undefined && !rule.optionalParam && !param) {
    throw new Error(`rule "${name}" needs a parameter, as in ${rule.example}`)
  }
  return rule
}

/** Binds one rule, or one `a|b`, to the type that it checks. */
export function bindRule(use: RuleUse, site: Site, catalogue: Catalogue): Check {
  if (use.alternatives) {
    return anyOf(
      use.alternatives.map((each) => bindRule(each, site, catalogue)),
      site.type,
    )
  }
  const rule = entryFor(use, catalogue)
  const { kind } = site.type
  if (isEither(site.type) && rule.kinds !== ALL_KINDS) {
    throw new Error(`rule "${rule.name}" cannot check an either; put it on a member, with defineType for a plain one`)
  }
  const applies = rule.kinds.includes(kind)
  if (!applies && kind !== 'any') {
    throw new Error(`rule "${rule.name}" cannot check a field of kind ${kind}; it takes ${rule.kinds.join(', ')}`)
  }
  try {
    return applies ? rule.bind(use.param ?? '', site) : bindByValue(rule, use.param ?? '', site)
  } catch (cause) {
    throw new Error(`${textOf(use)}: ${(cause as Error).message}`, { cause })
  }
}

/** In an `any`, Go checks the value by the type that it turns out to have. */
function bindByValue(rule: Rule, param: string, site: Site): Check {
  const checks = new Map<Kind, Check>()
  let firstFailure: unknown
  for (const type of JSON_TYPES.filter(({ kind }) => rule.kinds.includes(kind))) {
    try {
      checks.set(type.kind, rule.bind(param, { ...site, type }))
    } catch (failure) {
      firstFailure ??= failure
    }
  }
  if (checks.size === 0) throw firstFailure ?? new Error(`it takes ${rule.kinds.join(', ')}`)
  return {
    ...combined([...checks.values()]),
    test: (value, parent, memo) => checks.get(kindOfValue(value))?.test(value, parent, memo) ?? false,
  }
}

function kindOfValue(value: unknown): Kind {
  if (typeof value === 'object') return Array.isArray(value) ? 'slice' : 'map'
  return typeof value === 'string' ? 'string' : typeof value === 'number' ? 'float' : 'bool'
}

function anyOf(checks: readonly Check[], type: DataType): Check {
  const zero = zeroOf(type) as never
  return {
    ...combined(checks),
    file: checks.every(({ file }) => file?.mediaTypes)
      ? { mediaTypes: checks.flatMap(({ file }) => file?.mediaTypes ?? []), readsType: true }
      : checks.some(({ file }) => file?.readsType)
        ? { readsType: true }
        : undefined,
    test: (value, parent, memo) => checks.some(({ test }) => test(value, parent, memo)),
    // Beside a rule that minds absence, the other alternatives see the zero value, as in Go.
    whenAbsent: checks.some(({ whenAbsent }) => whenAbsent)
      ? (parent, memo) =>
          checks.some(
            ({ whenAbsent, test }) => whenAbsent?.(parent, memo) ?? (zero !== null && test(zero, parent, memo)),
          )
      : undefined,
  }
}

function combined(checks: readonly Check[]): Omit<Check, 'test'> {
  return {
    message: [...new Set(checks.map(({ message }) => message))].join(', or '),
    reads: checks.some(({ reads }) => reads) ? checks.flatMap(({ reads }) => reads ?? []) : undefined,
    good: checks.flatMap(({ good }) => good ?? []),
    readsClock: checks.some(({ readsClock }) => readsClock),
    readsItems: checks.some(({ readsItems }) => readsItems),
  }
}
