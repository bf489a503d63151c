import type { Kind } from '../../model/kind.js'
import { family, type Check, type Rule } from '../rule.js'
import { patternRule } from '../text-rule.js'

const NUMBER_KINDS: readonly Kind[] = ['int', 'float']

/** For a field whose type already says all that the rule does. */
const SETTLED_BY_TYPE: Check = { test: () => true, message: 'must be of the declared type', keywords: {} }

/** Extends a rule on strings to `kinds`, which get `check` instead. */
function alsoOn<Name extends string>(kinds: readonly Kind[], check: Check, onText: Rule<Name>): Rule<Name> {
  return {
    name: onText.name,
    kinds: ['string', ...kinds],
    bind: (param, site) => (site.type.kind === 'string' ? onText.bind(param, site) : check),
  }
}

function coordinateRule<Name extends string>(name: Name, limit: number, pattern: RegExp): Rule<Name> {
  const message = `must be a ${name} from -${limit} to ${limit}`
  const test = (value: number | bigint): boolean => value >= -limit && value <= limit
  return alsoOn(
    NUMBER_KINDS,
    { test, message, keywords: { minimum: -limit, maximum: limit } },
    patternRule(name, message, '48.85', pattern),
  )
}

export const numberRules = family([
  alsoOn(NUMBER_KINDS, SETTLED_BY_TYPE, patternRule('number', 'must contain only digits', '123', /^[0-9]+$/)),
  alsoOn(
    NUMBER_KINDS,
    SETTLED_BY_TYPE,
    patternRule('numeric', 'must be a decimal number', '19.90', /^[+-]?\d+(\.\d+)?$/),
  ),
  patternRule('hexadecimal', 'must be a hexadecimal number', '1f', /^(0x|0X)?[\dA-Fa-f]+$/),
  alsoOn(
    ['bool'],
    SETTLED_BY_TYPE,
    patternRule('boolean', 'must be true or false', 'true', /^([01TFtf]|[Tt]rue|TRUE|[Ff]alse|FALSE)$/),
  ),
  coordinateRule('latitude', 90, /^[+-]?(90(\.0+)?|(\d|[1-8]\d)(\.\d+)?)$/),
  coordinateRule('longitude', 180, /^[+-]?(180(\.0+)?|(\d|[1-9]\d|1[0-7]\d)(\.\d+)?)$/),
])
