// Derives many requests from each subject's good one, by changing one thing at a time.
import { SUBJECTS, type Subject } from './subjects.js'

export interface Case {
  readonly subject: Subject
  /** What was changed, such as `to.town=null`. With the subject, it names gin's answer. */
  readonly change: string
  readonly request: { method: 'GET' | 'POST'; url: string; headers: Record<string, string>; payload?: string }
}

type Change = [name: string, value: unknown]

/** A text that starts with `raw:` is JSON that `JSON.stringify` would not write. */
const jsonOf = (value) => JSON.stringify(value).replace(/"raw:([^"]*)"/g, '$1')
const shown = (value) => (value === undefined ? ' absent' : `=${jsonOf(value).replace(/x{40}/, 'x…')}`)

const LONG = 'x'.repeat(40)
const isObject = (value) => typeof value === 'object' && value !== null
const isTime = (value) => typeof value === 'string' && /^\d{4}-.*Z$/.test(value)
const otherCase = (text: string) => (text === text.toLowerCase() ? text.toUpperCase() : text.toLowerCase())

const TIMES = [
  '0001-01-01T00:00:00Z',
  '2024-05-06T14:00:00+02:00',
  '2024-05-06T12:00:00.25Z',
  '2024-05-06T12:00:00.123456Z',
  '2024-05-06T12:00:00',
  '2024-05-06 12:00:00Z',
  '2024-05-06',
]

function jsonValues(good): unknown[] {
  if (isTime(good)) return ['', 1714996800, ...TIMES]
  if (typeof good === 'string') return ['', ' ', 5, otherCase(good), LONG]
  if (typeof good === 'boolean') return [false, 'true', 1]
  if (typeof good === 'number') return [0, -1, 1.5, `${good}`, '', 1000]
  return Array.isArray(good) ? [[], {}, '', good[0], [...good, ...good]] : [{}, [], '']
}

/** The changes to a value and to all inside it; of an array, to its first item. */
function* jsonChanges(good, prefix = ''): Generator<Change> {
  const isList = Array.isArray(good)
  for (const [key, value] of Object.entries(good).slice(0, isList ? 1 : undefined)) {
    const put = (next) => (isList ? good.with(0, next) : { ...good, [key]: next })
    for (const next of [...(isList ? [] : [undefined]), null, ...jsonValues(value)]) {
      yield [prefix + key + shown(next), put(next)]
    }
    if (!isList) yield [`${prefix}${key} as ${otherCase(key)}`, { ...put(undefined), [otherCase(key)]: value }]
    if (!isList && !prefix) yield [`${key} twice`, { ...good, [`${key}(again)`]: value }]
    if (isObject(value)) for (const [name, next] of jsonChanges(value, `${prefix}${key}.`)) yield [name, put(next)]
  }
}

function textValues(good): unknown[] {
  if (Array.isArray(good)) return [good[0], good.join(), [good[0], ''], [...good, ...good], 0, 'x']
  if (isTime(good)) return [1714996800, ...TIMES]
  if (typeof good === 'boolean') return [false, 1, 0, 'T', 'True', 'tRUE', 'on', 'yes']
  if (typeof good === 'number') return [0, -1, 1.5, `+${good}`, `0${good}`, ` ${good}`, '1e1', 1000, 'null']
  return good.startsWith('@') ? ['x'] : ['null', otherCase(good), 'a,b', 'é&=', LONG]
}

function* textChanges(good): Generator<Change> {
  for (const [key, value] of Object.entries(good)) {
    // A route needs its path, and HTTP trims a header and carries only ASCII.
    const values = [...(key[0] === ':' ? [] : [undefined, '']), ' ', ...textValues(value)]
    for (const next of values.filter((each) => key[0] !== '^' || !/^ |é/.test(`${each}`))) {
      yield [key + shown(next), { ...good, [key]: next }]
    }
    if (key[0] !== ':') yield [`${key} as ${otherCase(key)}`, { ...good, [key]: undefined, [otherCase(key)]: value }]
    if (/^\w/.test(key) && !Array.isArray(value)) yield [`${key} twice`, { ...good, [key]: [value, value] }]
  }
}

const only = (fields, keys: RegExp) => Object.fromEntries(Object.entries(fields).filter(([key]) => keys.test(key)))

const pairsOf = (fields) =>
  Object.entries(fields).flatMap(([key, value]) => [value ?? []].flat().map((each) => [key, `${each}`]))

/** A file without a name is what a browser sends for an input that was left alone. */
const partOf = ([name, value]: string[]) =>
  `--edge\r\nContent-Disposition: form-data; name="${name}"${
    value[0] === '@'
      ? `; filename="${value.slice(1)}"\r\nContent-Type: application/octet-stream\r\n\r\n${value === '@' ? '' : 'data'}`
      : `\r\n\r\n${value}`
  }\r\n`

function requestOf({ as, struct }: Subject, fields, body?: string): Case['request'] {
  const url = `/${as}/${struct}`
  const post = (type, payload) => ({
    method: 'POST' as const,
    url,
    headers: { 'content-type': type },
    payload: body ?? payload,
  })
  if (as === 'query') return { method: 'GET', url: `${url}?${new URLSearchParams(pairsOf(fields))}`, headers: {} }
  if (as === 'form') return post('application/x-www-form-urlencoded', `${new URLSearchParams(pairsOf(fields))}`)
  if (as === 'multipart') {
    return post('multipart/form-data; boundary=edge', `${pairsOf(fields).map(partOf).join('')}--edge--\r\n`)
  }

  const request = post('application/json', jsonOf(only(fields, /^[^:^]/)).replace('(again)', ''))
  for (const [, value] of pairsOf(only(fields, /^:/))) request.url += `/${encodeURIComponent(value)}`
  for (const [key, value] of pairsOf(only(fields, /^\^/))) request.headers[key.slice(1)] = value
  return request
}

function derived({ as, good }: Subject): Change[] {
  if (as !== 'json' && as !== 'mixed') return [...textChanges(good)]
  const [outside, inside] = [only(good, /^[:^]/), only(good, /^[^:^]/)]
  return [
    ['all absent', only(good, /^:/)],
    ...[...textChanges(outside)].map(([name, fields]): Change => [name, { ...inside, ...(fields as object) }]),
    ...[...jsonChanges(inside)].map(([name, fields]): Change => [name, { ...outside, ...(fields as object) }]),
  ]
}

function casesOf(subject: Subject): Case[] {
  const { good, also = [], bodies = [], isBrief } = subject
  const nameOf = (fields) =>
    Object.entries(fields)
      .map(([key, value]) => key + shown(value))
      .join(', ')
  const changes = new Map([
    ['good', good],
    ...(isBrief ? [] : derived(subject)),
    ...also.map((fields): Change => [nameOf(fields), { ...good, ...fields }]),
  ])
  return [
    ...[...changes].map(([change, fields]) => ({ subject, change, request: requestOf(subject, fields) })),
    ...bodies.map((body) => ({
      subject,
      change: `body ${JSON.stringify(body).replace('\ufeff', '\\ufeff')}`,
      request: requestOf(subject, good, body),
    })),
  ]
}

/** Each subject's good request comes first. */
export const CASES = SUBJECTS.flatMap(casesOf)
