import { bare, isPointer, scalarType, type DataType, type MapType } from '../model/type.js'
import { isNilable, isZero } from '../model/zero.js'
import { MARKERS, bindRule } from './bind-rule.js'
import type { Catalogue } from './catalogue.js'
import { refuseDisjointTypes } from './core/files.js'
import { MEASURES } from './params.js'
import type { RuleUse } from './rule-syntax.js'
import type { Check, FileLimits, Site } from './rule.js'

/** A bound rule. For an `omit…` step, a `test` that fails ends the chain without an error. */
export interface Step extends Check {
  readonly use: RuleUse
  readonly omits?: boolean
}

/** A `validate` tag laid over its type: the rules of the value, and after `dive` those of its keys and items. */
export interface RulePlan {
  readonly required: boolean
  readonly steps: readonly Step[]
  readonly keys?: RulePlan
  readonly items?: RulePlan
}

export interface PlanSite extends Site {
  readonly catalogue: Catalogue
  /** False until the other fields are known. Rules that name them are then left out of the plan. */
  readonly hasSiblings: boolean
}

export function planRules(uses: readonly RuleUse[], site: PlanSite): RulePlan {
  const { type, catalogue } = site
  const dive = uses.findIndex(({ name }) => name === 'dive')
  const own = dive < 0 ? uses : uses.slice(0, dive)
  const marker = uses.find(({ name, param }) => MARKERS.includes(name) && param !== undefined)
  if (marker) throw new Error(`"${marker.name}" takes no parameter`)

  const handedDown = own.filter(({ name }) => type.kind === 'slice' && catalogue.get(name)?.reachesItems)
  const steps = own
    .filter((use) => !handedDown.includes(use) && (site.hasSiblings || !namesFields(use, catalogue)))
    // Go passes over `required` on a struct that is no pointer, and looks at its fields.
    .filter(({ name }) => !(name === 'required' && site.byGo && type.kind === 'struct' && !isPointer(type)))
    .map((use) =>
      use === own[0] && refusesNil(use, site) ? { ...stepFor(use, site), whenAbsent: NEVER } : stepFor(use, site),
    )
  if (type.kind === 'file') {
    refuseDisjointTypes(steps.flatMap(({ file }) => (file?.mediaTypes ? [file.mediaTypes] : [])))
  }
  const required = absentSteps(steps).some(({ use }) => use.name === 'required')
  if (dive < 0 && handedDown.length === 0) return { required, steps }

  if (type.kind !== 'slice' && type.kind !== 'map') {
    // Pasted Go tags put `dive` on nested structs, which are always checked here.
    if (type.kind === 'struct' && dive === uses.length - 1) return { required, steps }
    throw new Error(`"dive" needs an array or a map, not a field of kind ${type.kind}`)
  }
  const collection = bare(type)
  if (collection.is !== 'list' && collection.is !== 'map') {
    throw new Error('rules cannot reach the items of a TypeBox field; put them in its schema')
  }
  const [keyUses, itemUses] = splitKeys(dive < 0 ? [] : uses.slice(dive + 1), type)
  return {
    required,
    steps,
    keys: keyUses && planRules(keyUses, { ...site, type: scalarType((collection as MapType).key), isItem: true }),
    items: planRules([...handedDown, ...itemUses], { ...site, type: collection.item, isItem: true }),
  }
}

const NEVER = (): boolean => false

/** In Go a nil pointer or interface fails its first rule, unless that is one of the few that can look at it. */
function refusesNil({ name }: RuleUse, { byGo, type }: Site): boolean {
  return (
    Boolean(byGo && (isPointer(type) || type.kind === 'any')) &&
    !/^(?:omit|required|excluded_|skip_unless$|isdefault$)/.test(name)
  )
}

/** Whether null fails the steps, whatever the other fields hold. */
export function failsOnNull(steps: readonly Step[]): boolean {
  return absentSteps(steps).some(({ whenAbsent }) => whenAbsent === NEVER)
}

function splitKeys(
  uses: readonly RuleUse[],
  type: DataType,
): [keys: readonly RuleUse[] | undefined, items: readonly RuleUse[]] {
  if (uses[0]?.name !== 'keys') return [undefined, uses]
  if (type.kind !== 'map') throw new Error('"keys" needs a map')
  const end = uses.findIndex(({ name }) => name === 'endkeys')
  return end < 0 ? [uses.slice(1), []] : [uses.slice(1, end), uses.slice(end + 1)]
}

/** Whether a rule's parameter names other fields. */
export function namesFields(use: RuleUse, catalogue: Catalogue): boolean {
  if (use.alternatives) return use.alternatives.some((each) => namesFields(each, catalogue))
  return Boolean(use.param && catalogue.get(use.name)?.crossField)
}

function stepFor(use: RuleUse, site: PlanSite): Step {
  const { type } = site
  const omit = (test: Check<unknown>['test'], absentToo = true): Step => ({
    use,
    omits: true,
    message: '',
    test,
    whenAbsent: absentToo ? () => false : undefined,
    keywords: {},
  })
  switch (use.name) {
    case 'omitempty':
      return omit((value, _, memo) => !isZero(value, type, memo))
    case 'omitnil':
      return omit((value) => !(isNilable(type) && isZero(value, type)), isNilable(type))
    case 'omitzero': {
      const pointee = bare(type)
      const measure = type.kind === 'file' ? undefined : MEASURES[type.kind]
      return omit((value, _, memo) => !isZero(value, pointee, memo) && measure?.of(value as never) !== 0)
    }
    case 'keys':
      throw new Error('"keys" must follow "dive" at once')
    case 'endkeys':
      throw new Error('"endkeys" has no "keys" before it')
    default:
      return { use, ...bindRule(use, site, site.catalogue) }
  }
}

/** The steps with each `omit…` folded into those after it, so that it skips none that are added later. */
export function selfContained(steps: readonly Step[]): Step[] {
  const at = steps.findIndex(({ omits }) => omits)
  const gate = steps[at]?.test
  if (!gate) return [...steps]
  const behindGate = selfContained(steps.slice(at + 1)).map((step): Step => ({
    ...step,
    whenAbsent: undefined,
    test: (...given) => !gate(...given) || step.test(...given),
  }))
  return [...steps.slice(0, at), ...behindGate]
}

/** What all the steps together ask of a file. Of several lists of types, the last is given. */
export function fileLimitsOf(steps: readonly Step[]): FileLimits {
  return {
    mostBytes: Math.min(...steps.map(({ mostSize = Infinity }) => mostSize)),
    readsType: steps.some(({ file }) => file?.readsType),
    mediaTypes: steps.findLast(({ file }) => file?.mediaTypes)?.file?.mediaTypes,
  }
}

/** The steps that judge a field that is absent or null. */
export function absentSteps(steps: readonly Step[]): Step[] {
  const minding = steps.filter(({ whenAbsent }) => whenAbsent)
  const omit = minding.findIndex(({ omits }) => omits)
  return omit < 0 ? minding : minding.slice(0, omit)
}
