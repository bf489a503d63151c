// Values that may pass for a plain type or a TypeBox schema, the likeliest first. The field's rules then judge them.
import { File } from 'node:buffer'
import { bare, scalarOf } from '../../model/type.js'
import type { Step } from '../../rules/rule-plan.js'
import type { RuleUse } from '../../rules/rule-syntax.js'
import type { JsonSchema } from '../../schema/json-schema.js'
import { extrasOf, type Node } from '../../tags/schema-extras.js'
import { civilDate, civilDateTime, civilTime } from '../../types/civil.js'
import { DECIMAL } from '../../types/numbers.js'
import type { Scalar } from '../../types/scalar.js'
import { SAMPLE_TIMES, time } from '../../types/time.js'
import { isRecord, own } from '../../util/records.js'
import { GOOD_TEXTS } from './good-texts.js'

const ATOM = /\[(?:\\.|[^\]\\])*\]|\\[pPu]\{[^}]*\}|\\u....|\\x..|\\.|./suy
const COUNT = /(?:[*?]|(\+)|\{(\d{1,3})(?:,\d*)?\})\??/y
const LIKELY = [...'aA1 -_.@/:+é', ...Array.from({ length: 95 }, (_, index) => String.fromCharCode(32 + index))]

/** A short text that may match a regular expression. `plus` is how often a `+` repeats. */
function patternSample(pattern: string, plus: number): string {
  let at = 0
  function take(piece: RegExp): RegExpExecArray | null {
    piece.lastIndex = at
    const match = piece.exec(pattern)
    at += match?.[0].length ?? 0
    return match
  }

  function atom(): string {
    if (take(/[$^]|\\[bB]/y)) return ''
    const group = take(/\((?:\?(?::|(<?[=!])|<\w+>))?/y)
    if (group) {
      const inner = alternatives()
      at++
      return group[1] ? '' : inner
    }
    const [source = ''] = take(ATOM) ?? []
    const one = new RegExp(`^${source}$`, 'u')
    return [source.replace('.', 'a'), ...LIKELY, source.replace('[', '').charAt(0)].find((char) => one.test(char)) ?? ''
  }

  function alternatives(): string {
    let text = ''
    while (at < pattern.length && pattern[at] !== ')' && pattern[at] !== '|') {
      const once = atom()
      const count = take(COUNT)
      text += once.repeat(count ? Number(count[2] ?? (count[1] ? plus : 0)) : 1).slice(0, 10_000)
    }
    if (take(/\|/y)) alternatives()
    return text
  }

  try {
    return alternatives()
  } catch {
    // As for a back reference, which is no pattern by itself.
    return ''
  }
}

const BY_FORMAT: Readonly<Record<string, string>> = {
  email: 'user@example.com',
  uri: 'https://example.com/',
  uuid: '3fa85f64-5717-4562-b3fc-2c963f66afa6',
  date: '2030-01-31',
  'date-time': '2030-01-31T09:30:00Z',
  hostname: 'example.com',
  ipv4: '192.0.2.1',
}

/** No example is worth more room than this. */
export const LONGEST = 2000

function texts(schema: JsonSchema, good: readonly unknown[], rules: readonly RuleUse[]): string[] {
  const { minLength = 0, maxLength = Infinity } = schema
  const patterns = [schema, ...(schema.allOf ?? [])].flatMap(({ pattern }: JsonSchema) => pattern ?? [])
  const guesses = patterns.flatMap((pattern) => [1, minLength].map((plus) => patternSample(pattern, plus)))
  const bases = [...good, BY_FORMAT[schema.format], 'string', ...guesses, 'STRING', '123', 'Some-text-1!'].filter(
    (text) => typeof text === 'string',
  )
  const [before, inside, after] = [/^startswith$/, /^contains/, /^endswith$/].map((names) =>
    rules
      .map(({ name, param = '' }) => (names.test(name) ? (/any|rune/.test(name) ? ([...param][0] ?? '') : param) : ''))
      .join(''),
  )
  const room = (before + (inside as string) + after).length
  return bases.flatMap((base) => {
    const lack = Math.min(minLength, LONGEST) - room
    const sized = [base.padEnd(lack, base), base.padStart(lack, base[0])].map((text) =>
      text.slice(0, Math.max(0, maxLength - room)),
    )
    return [base, ...sized.map((text) => `${before}${text}${inside}${after}`)]
  })
}

function numbers(all: readonly JsonSchema[]): number[] {
  const bounds = (...keywords: string[]): number[] =>
    all.flatMap((schema) => keywords.map((keyword) => schema[keyword])).filter((bound) => Math.abs(bound) < 2 ** 31 - 1)
  const [low = 0] = bounds('exclusiveMinimum', 'minimum').sort((a, b) => b - a)
  const [high = low + 10] = bounds('exclusiveMaximum', 'maximum').sort((a, b) => a - b)
  const steps = bounds('multipleOf').flatMap((step) =>
    [0, 1].map((more) => Number(((Math.ceil(low / step) + more) * step).toPrecision(12))),
  )
  const far = all
    .flatMap(({ minimum, exclusiveMinimum }) => [minimum, exclusiveMinimum * 2])
    .filter((bound) => bound > 0)
  return [1, low, low + 1, ...steps, 2, 3, 0, (low + high) / 2, high, high - 1, ...far]
}

/** For a TypeBox field, which has only its keywords to go by. */
export function schemaCandidates(schema: JsonSchema, depth = 0): unknown[] {
  const given = [...(schema.examples ?? []), schema.default, schema.const, ...(schema.enum ?? [])].filter(
    (value) => value !== undefined,
  )
  if (given.length > 0 || depth > 4) return given
  const first = (inner: JsonSchema): unknown => schemaCandidates(inner, depth + 1)[0]
  switch (schema.type) {
    case 'string': {
      const all = texts(schema, [], [])
      return depth === 0
        ? all
        : all.filter(
            (text) =>
              text.length >= (schema.minLength ?? 0) &&
              text.length <= (schema.maxLength ?? Infinity) &&
              (!schema.pattern || new RegExp(schema.pattern).test(text)),
          )
    }
    case 'integer':
    case 'number':
      return numbers([schema]).filter(
        (value) =>
          !(
            value < schema.minimum ||
            value > schema.maximum ||
            value <= schema.exclusiveMinimum ||
            value >= schema.exclusiveMaximum
          ),
      )
    case 'array': {
      const { items = {}, minItems = 1 } = schema
      return [
        Array.isArray(items) ? items.map(first) : Array.from({ length: Math.min(minItems, 100) }, () => first(items)),
        [],
      ]
    }
    case 'object': {
      const all = Object.entries<JsonSchema>(schema.properties ?? {}).map(
        ([key, inner]) => [key, first(inner)] as const,
      )
      return [all, all.filter(([key]) => schema.required?.includes(key))].map((entries) => Object.fromEntries(entries))
    }
    default:
      return [...(schema.anyOf ?? schema.oneOf ?? []).map(first), true, 'string']
  }
}

/** A day, an hour, a minute and a second, each way. */
const SHIFTS = [86_400_000, 3_600_000, 60_000, 1000].flatMap((length) => [length, -length])

const inFull = (text: string, { order }: Scalar): string =>
  order === 'civil.Time' ? `2030-01-31T${text}` : order === 'civil.Date' ? `${text}T00:00` : text

/** A time as it travels, and those around it. None for what is not of the type. */
function timesAround(wire: unknown, scalar: Scalar): unknown[] {
  const value = scalar.read(wire)
  if (value === undefined) return []
  const moment = scalar.shownAt ? Date.parse(`${inFull(value as string, scalar)}Z`) : Number(value)
  return [0, ...SHIFTS].map((by) => (scalar.shownAt ?? scalar.write)(new Date(moment + by)))
}

export function scalarCandidates(node: JsonSchema, scalar: Scalar, steps: readonly Step[]): unknown[] {
  const bare = scalar.unquoted ?? scalar
  const good = steps.flatMap(({ good = [], use }) => [
    ...good,
    ...(use.alternatives ?? [use]).flatMap(({ name }) => own(GOOD_TEXTS, name) ?? []),
  ])
  const asWritten = (values: readonly unknown[]): unknown[] => values.map((value) => scalar.write(value))
  const times = (): unknown[] => [
    ...SAMPLE_TIMES.map((moment) => (scalar.shownAt ?? scalar.write)(moment)),
    ...good.flatMap((wire) => timesAround(wire, scalar)),
  ]
  if (scalar.shownAt) return times()
  switch (scalar.kind) {
    case 'time':
      return times()
    case 'bool':
      return asWritten([true, false])
    case 'bytes':
      return [
        ...good,
        ...[4, ...steps.map(({ use }) => Number(use.param) + 1), ...steps.map(({ use }) => Number(use.param))]
          .filter((size) => size <= LONGEST)
          .map((size) => scalar.write(Buffer.alloc(size, 'text'))),
      ]
    case 'file':
      return [new File(['text'], 'example.txt')]
    case 'int':
    case 'float': {
      const params = scalar.unquoted ? steps.map(({ use }) => ({ minimum: Number(use.param) })) : []
      const usual = bare.param ? [bare.write(bare.param('1m'))] : []
      return [...good, ...usual, ...numbers([node, ...params])].map((value) =>
        scalar.unquoted ? String(value) : value,
      )
    }
    case 'any':
    case 'string': {
      const all = [
        ...(bare.example === undefined ? [] : [bare.example]),
        ...texts(
          node,
          good,
          steps.map(({ use }) => use),
        ),
      ]
      return scalar.unquoted ? asWritten(all) : [...all, ...(scalar.kind === 'any' ? [...good, 1] : [])]
    }
  }
}

/** Values at and around those in another field, for a rule that compares the two. */
export function neighbours(other: unknown): unknown[] {
  if (typeof other === 'number') return [other, other + 1, other - 1, other * 2, other / 2]
  if (typeof other === 'string') {
    const beside = DECIMAL.test(other) ? [1, -1].map((by) => String(Number(other) + by)) : []
    const times = [civilDate, civilTime, civilDateTime, time].flatMap((scalar) => timesAround(other, scalar))
    return [other, ...beside, ...times, `${other}x`, `x${other}`, other.slice(1)]
  }
  if (Array.isArray(other)) return [other, [...other, ...other], other.slice(1)]
  return isRecord(other) ? [other, ...Object.values(other).flatMap(neighbours)] : [other]
}

/** An example for a field where Swagger UI would make up a value that is absurd, or that the server refuses. */
export function sampleFor(node: Node, is30: boolean, isText = false): unknown {
  const { steps } = extrasOf(node)
  const type = bare(extrasOf(node).type)
  const scalar = scalarOf(type)
  if (
    type.is === 'foreign' ||
    scalar?.unquoted ||
    (isText && scalar?.spelling) ||
    ['examples', 'default', 'enum', 'const'].some((keyword) => keyword in node)
  ) {
    return undefined
  }
  // The UI would send the word "string" as a file.
  if (type.is === 'list' && type.item.kind === 'file') return node.minItems ? undefined : []
  const isUnknownTo30 = is30 && !node.pattern && (node.format === 'uri' || node.format === 'byte')
  // For an integer, the UI would take a bound of the type, such as -9007199254740991.
  if (!scalar || (scalar.example === undefined && scalar.kind !== 'int' && !isUnknownTo30)) return undefined

  const passes = (json: unknown): boolean => {
    const value = scalar.read(json)
    return value !== undefined && steps.every(({ test, reads, omits }) => reads ?? omits ?? test(value as never, {}))
  }
  const usual = scalar.example ?? 0
  return passes(usual) ? usual : (scalarCandidates(node, scalar, steps).find(passes) ?? scalar.example)
}
