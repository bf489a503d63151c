import { ALL_KINDS, type Kind } from '../model/type.js'
import type { Parent } from '../model/zero.js'
import { isPromise } from '../util/records.js'
import { MARKERS } from './bind-rule.js'
import type { Rule } from './rule.js'

export interface RuleOptions<Value = never> {
  /** True accepts. It runs on a value that was sent and has the field's type; `param` is '' when there is none. */
  check(value: Value, param: string, context: { readonly parent: Parent }): boolean
  /** Follows the field's path in the 400, as in "must be even". */
  readonly message?: string | ((param: string) => string)
  /** The kinds of field that the rule takes. Any other stops start-up. By default, all. */
  readonly kinds?: readonly Kind[]
}

/** A rule of your own, for the `rules` option. */
export interface CustomRule extends RuleOptions {
  readonly name: string
}

const RESERVED = ['required', '-', ...MARKERS]

/**
 * Defines a rule for the `validate` tag. One named like a built-in rule replaces it.
 *
 * @example
 * const even = defineRule('even', { check: (value: number) => value % 2 === 0, message: 'must be even' })
 */
// A rule may stand on a field of any type, so an unannotated value is the author's to use.
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export function defineRule<Value = any>(name: string, options: RuleOptions<Value>): CustomRule {
  if (!/^[^\s,|=']+$/.test(name) || RESERVED.includes(name)) {
    throw new TypeError(`defineRule: "${name}" cannot be a rule's name`)
  }
  if (typeof options?.check !== 'function') throw new TypeError(`defineRule: rule "${name}" needs a check function`)
  return Object.freeze({ ...options, name })
}

export function toCatalogueEntry(custom: CustomRule): Rule {
  const { name, kinds = ALL_KINDS, message = `must satisfy the rule ${name}` } = custom
  return {
    name,
    kinds,
    example: name,
    optionalParam: true,
    bind: (param) => ({
      reads: [],
      readsItems: true,
      message: typeof message === 'function' ? message(param) : message,
      test: (value, parent) => Boolean(refuseAsync(custom.check(value, param, { parent }), `rule "${name}"`)),
    }),
  }
}

/** A promise would pass for "accepted", whatever it settles to. */
export function refuseAsync<T>(verdict: T, who: string, what = 'check'): T {
  if (!isPromise(verdict)) return verdict
  verdict.catch(() => {})
  throw new TypeError(`the ${what} of ${who} returned a promise; ${what}s must be synchronous`)
}
