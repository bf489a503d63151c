import { readFileSync } from 'node:fs'
import { isDeepStrictEqual } from 'node:util'
import t from 'tap'
import { ANSWERS_FILE, nameOf, parseEcho, readAnswers } from './answers.js'
import { servePort } from './port.js'
import { CASES } from './requests.js'

/** Each is in the guide, or has a note from the command. `stricter` is a 400 where gin has none; `other`, another value. */
const DIFFERENCES = [
  ['stricter', 'an integer beyond 2^53', /(count|pulses)=\d{16}/],
  ['stricter', 'a scalar that is sent twice', /^\[(?!json).* twice$/],
  ['stricter', 'a fixed array of another length', /corner=\[/],
  ['stricter', 'items that Go skips for want of dive', /avoid\.0/],
  ['stricter', 'the rules of an embedded pointer', /Copy\] (all|reader) absent/],
  ['stricter', 'what encoding/json takes by accident', /\} x"$|"007"|digest=("AQID\\n|\[1,2)|parent="null"/],
  ['stricter', 'brackets after a scalar', /page\[size\]/],
  ['any', 'a blank value is absent', /^\[(query|form|multipart).*(""\]?|"@")$/],
  ['any', 'more spellings of an array or object', /query.*(\w\[\w*\]=\[?"?[a-z1-3]|="\d,\d")/],
  ['laxer', 'a file without a file name', /multipart.* (photo|proofs)=/],
  ['laxer', 'more spellings of a value', /=2\.0$|1e2|"(tRUE|on|\+50)"$|06 12:00:00Z|ufeff/],
  ['any', 'a float32 is a double', /drift=(3\.14|1e)/],
  ['other', 'half a surrogate pair stays', /ud83d/],
  ['other', 'two keys for one field', /count\\":1,\\"count/i],
  ['other', 'a header that no tag names', /\^Berths/],
]

/** Go's nil is empty here, and a time is in UTC, to the millisecond. */
function isSame(go, here) {
  if (go === null) return [null, '', [], {}].some((empty) => isDeepStrictEqual(here, empty))
  if (/^\d{4}-.*T/.test(go)) return Date.parse(go) === Date.parse(here)
  if (typeof go !== 'object' || typeof here !== 'object' || here === null) return go === here
  return (
    isDeepStrictEqual(Object.keys(go).sort(), Object.keys(here).sort()) &&
    Object.keys(go).every((key) => isSame(go[key], here[key]))
  )
}

function differenceOf(go, { statusCode, body }) {
  if (statusCode === go.status) return statusCode === 200 && !isSame(go.echo, parseEcho(body)) ? 'other' : undefined
  return { 200: 'laxer', 400: 'stricter' }[statusCode] ?? 'failed'
}

t.test('the ported structs answer as a real gin did, but for the known differences', async (t) => {
  const answers = readAnswers(readFileSync(ANSWERS_FILE, 'utf8'))
  t.strictSame([...answers.keys()], CASES.map(nameOf), 'answers.tsv is of these requests; else run renew.ts')

  const app = await servePort()
  const [unexplained, unmet] = [[], new Set(DIFFERENCES)]
  let same = 0
  for (const each of CASES) {
    const [name, response] = [nameOf(each), await app.inject(each.request)]
    const found = differenceOf(answers.get(name), response)
    const known = DIFFERENCES.find(
      ([kind, , names]) => [found, found !== 'failed' && 'any'].includes(kind) && names.test(name),
    )
    if (!found) same++
    else if (known) unmet.delete(known)
    else unexplained.push(`${name}: ${found}, with ${response.body}`)
  }
  t.strictSame(unexplained, [])
  t.strictSame([...unmet], [], 'each known difference is still one')
  const guide = readFileSync(`${__dirname}/../../../docs/from-go.md`, 'utf8')
  t.match(
    guide,
    `${same.toLocaleString('en')} of ${CASES.length.toLocaleString('en')} requests`,
    'the guide has the count',
  )
})
