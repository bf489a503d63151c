// What these bodies cost is measured by `npm run bench -- awkward`. Here they must get the right answer.
import { execFile } from 'node:child_process'
import { join } from 'node:path'
import { promisify } from 'node:util'
import fc from 'fast-check'
import t from 'tap'
import { createRegistry, dto, slice } from '../../src/index.js'
import { getter, int, json, poster, route, serve, text } from '../support/server.js'

const [FORM, MULTIPART] = ['application/x-www-form-urlencoded', 'multipart/form-data']
const Fields = dto('Fields', {
  s: { type: '[]string' },
  meta: { type: 'map[string]any' },
  rows: { type: slice(dto({ n: int() })) },
  pairs: { type: 'map[string]string', schema: 'pairs,explode=false' },
})

const typed = (type, body) => ({ headers: { 'content-type': type }, payload: Buffer.from(body, 'latin1') })
const part = (name, value, more = '') =>
  `--b\r\nContent-Disposition: form-data; name="${name}"${more}\r\n\r\n${value}\r\n`
const multipart = (parts, parameters = 'boundary=b') => typed(`${MULTIPART}; ${parameters}`, `${parts}--b--`)
const formRoute = (settings) => route({ body: Fields, consumes: [FORM, MULTIPART] }, settings)

t.test('a form tells bad text from good, value by value', async (t) => {
  const send = await formRoute()
  for (const [charset, body, expected] of [
    ['utf-8', 's=a+b%2B%c3%A9=&&s&s=\xc3%a9&s=%EF%BF%BD', ['a b+é=', '', 'é', '\ufffd']],
    ['utf-8', '\xef\xbb\xbfs=a&\xff&%&other=%ff&%73=b', ['a', 'b']],
    ['utf-8', 's=%4&s=1', /percent-encoded/],
    ['utf-8', 's=%4g', /percent-encoded/],
    ['utf-8', 's=%ED%A0%80', /not valid UTF-8/],
    ['windows-1252', 's=%80&s=%F6', ['€', 'ö']],
    ['windows-1252', 's=%C3%A9', ['Ã©']],
    ['shift_jis', 'other=%93&s=%93%FA', ['日']],
    ['shift_jis', 's=%93&s=%FA', /not valid shift_jis/],
    ['gb18030', 's=%84%31%A4%37', ['\ufffd']],
    ['gb18030', 's=%84%31%A4%37%81', /not valid gb18030/],
  ]) {
    const response = await send(typed(`${FORM}; charset=${charset}`, body))
    if (Array.isArray(expected)) t.strictSame(response.seen?.s, expected, body)
    else t.match(response.json().errors[0], { path: /^\/s/, message: expected }, body)
  }
})

/** How often `holder[name]` throws while `work` runs. */
async function countThrows(holder, name, work) {
  const original = holder[name]
  let count = 0
  holder[name] = function (...parameters) {
    try {
      return original.apply(this, parameters)
    } catch (error) {
      count++
      throw error
    }
  }
  await work().finally(() => (holder[name] = original))
  return count
}

t.test('bad tokens do not each cost an error', async (t) => {
  const send = await formRoute()
  const post = await poster({ v: { type: '[]string', validate: 'dive,json|alpha' } })
  const get = await getter({ q: { type: '[]string' }, c: text({ schema: 'c,location=cookie' }) })
  const shiftJis = `${FORM}; charset=shift_jis`
  for (const [name, holder, method, request, status] of [
    ['JSON texts in a form', JSON, 'parse', () => send(typed(FORM, 'rows={&'.repeat(500))), 400],
    ['JSON parts', JSON, 'parse', () => send(multipart(part('rows', '{').repeat(500))), 400],
    ['an alternative', JSON, 'parse', () => post({ v: Array(500).fill('x') }), 200],
    ['another charset', TextDecoder.prototype, 'decode', () => send(typed(shiftJis, 's=%81&'.repeat(500))), 400],
    ['a query', globalThis, 'decodeURIComponent', () => get(`/?${'q=%ff&'.repeat(500)}`), 400],
    ['cookies', globalThis, 'decodeURIComponent', () => get('/', { cookie: 'c=%ff;'.repeat(500) }), 200],
  ]) {
    const count = await countThrows(holder, method, async () => t.equal((await request()).statusCode, status, name))
    t.ok(count <= 20, `${name}: ${count} errors`)
  }
})

t.test('each bad JSON text in a form is reported, and no good one', async (t) => {
  const send = await formRoute({ options: { maxErrors: 3 } })
  const body = 'rows={&rows={}&rows=]&rows={}&rows=x&rows={}&rows=y'
  t.strictSame((await send(typed(FORM, body))).faults, ['/rows/0 type', '/rows/2 type', '/rows/4 type'])
})

t.test('maxParts bounds a multipart body', async (t) => {
  const send = await formRoute({ options: { maxParts: 2 } })
  const [field, file] = [part('s', 'a'), part('other', 'a', '; filename="f"')]
  for (const [name, request, status] of [
    ['at the limit', multipart(field + file), 200],
    ['after a preamble', multipart(`hello\r\n${field}${file}`), 200],
    ['a quoted boundary', multipart(field + file, 'charset=utf-8; Boundary="b"'), 200],
    ['one more', multipart(field + file + field), 413],
    ['one more, after a preamble', multipart(`hello\r\n${field.repeat(3)}`), 413],
    ['boundaries with nothing between them are no parts', multipart('--b\r\n'.repeat(3)), 200],
    ['a boundary inside another parameter', multipart(field.repeat(3), 'a=";boundary=c;"; boundary=b'), 413],
  ]) {
    t.equal((await send(request)).statusCode, status, name)
  }
  t.has((await (await formRoute())(multipart(field.repeat(10_001)))).json(), { statusCode: 413 })
  t.match((await send(multipart(field.repeat(3)))).json().message, /2 parts \(maxParts\)/)
  for (const maxParts of [0, 1.5, '2']) {
    await t.rejects(
      serve(() => {}, { maxParts }),
      /maxParts must be an integer/,
    )
  }
})

t.test('JSON in a form obeys the settings on poisoning, as a JSON body does', async (t) => {
  const [proto, constructor] = ['{"__pr\\u006fto__":{"x":1},"a":1}', '{"constructor":{"prototype":{}},"a":1}']
  for (const [serverOptions, meta, keys] of [
    [{}, proto, undefined],
    [{}, constructor, undefined],
    [{}, '{"prototype":1}', ['prototype']],
    [{ onProtoPoisoning: 'remove' }, proto, ['a']],
    [{ onProtoPoisoning: 'ignore' }, proto, ['__proto__', 'a']],
    [{ onProtoPoisoning: 'ignore' }, constructor, undefined],
    [{ onConstructorPoisoning: 'remove' }, constructor, ['a']],
    [{ onConstructorPoisoning: 'ignore' }, constructor, ['constructor', 'a']],
  ]) {
    const send = await route({ body: Fields, consumes: ['application/json', FORM, MULTIPART] }, { serverOptions })
    for (const [path, request] of [
      ['', json(`{"meta":${meta}}`)],
      ['/meta', typed(FORM, `meta=${meta}`)],
      ['/meta', multipart(part('meta', meta))],
      ['/meta', multipart(part('meta', meta, '; filename="blob"'))],
    ]) {
      const response = await send(request)
      if (keys) t.strictSame(Object.keys(response.seen.meta), keys)
      else t.match(response.json().errors, [{ path, message: /__proto__/ }])
    }
  }
})

t.test('a body with too many objects for its size is refused', async (t) => {
  const send = await route({ body: Fields, consumes: ['application/json', FORM] }, { bodyLimit: 2 ** 30 })
  const opened = '['.repeat(700_000)
  for (const [name, request, statusCode, message] of [
    ['JSON', json(opened + opened), 413, /arrays and objects/],
    ['a form field', typed(FORM, `meta=${opened}`), 400, /arrays and objects/],
    ['an unknown deep name', typed(FORM, `p[${']['.repeat(2 ** 19)}]`), 200, '{}'],
    ['a deep name', typed(FORM, `meta${'[a]'.repeat(2 ** 19)}`), 400, /levels deep/],
    ['brackets in a string', json(`{"other":"\\"${opened}${opened}"}`), 200, '{}'],
  ]) {
    t.match(await send(request), { statusCode, body: message }, name)
  }
})

t.test('so are too many names or zero values, and too much XML', async (t) => {
  const parameters = ['--max-old-space-size=192', join(__dirname, 'small-heap.mjs')]
  const { stdout } = await promisify(execFile)(process.execPath, parameters)
  t.match(JSON.parse(stdout), {
    names: [413, /3\d{5} different names/],
    branches: [400, /meta must not hold more than 3\d{5} arrays and objects/],
    elements: [413, /3\d{5} elements/],
    'long XML': [413, /bytes of XML/],
    'empty rows': [400, /rows\/\d+ must not leave out so much/],
    'null arrays': [400, /absent fields/],
    'readOnly arrays': [400, /absent fields/],
    'readOnly structs': [400, /absent fields/],
    defaults: [400, /absent fields/],
    'TypeBox defaults': [400, /absent fields/],
    'time defaults': [400, /absent fields/],
    'long defaults': [400, /absent fields/],
    'empty bytes': [400, /absent fields/],
    'null items': [400, /absent fields/],
    'held at once': Array(7).fill(400),
  })
})

t.test('a map keeps its numeric keys, and gains none', async (t) => {
  const v = { 1073741824: 1, 1000: 2, 34: 3, 9: 4, '1e3': 5 }
  const post = await poster({ v: { type: '[]map[string]int' } })
  t.strictSame((await post({ v: [v, { 1000: 1 }] })).seen.v, [v, { 1000: 1 }])
})

t.test('the json rule agrees with JSON.parse', async (t) => {
  const [registry, Subject] = [createRegistry(), dto({ v: text({ validate: 'json' }) })]
  const tokens = [...'[]{}:,"\\ \n\x00-.e01é', '"a"', '"a":', 'null', '\\u00e9', '\\n', '\ufeff']
  const edited = fc
    .tuple(fc.json({ maxDepth: 3 }), fc.nat(), fc.nat(1), fc.constantFrom('', ...tokens))
    .map(
      ([text, place, cut, token]) =>
        text.slice(0, place % text.length) + token + text.slice((place % text.length) + cut),
    )
  const parses = (text) => {
    try {
      return JSON.parse(text) !== undefined
    } catch {
      return false
    }
  }
  const texts = fc.sample(fc.oneof(edited, fc.string({ unit: fc.constantFrom(...tokens), maxLength: 6 })), 5000)
  t.strictSame(
    texts.filter((v) => parses(v) === Boolean(registry.decode(Subject, { v }).errors)),
    [],
  )
})

t.test('rules that look far give the same verdicts', async (t) => {
  const Tree = dto('Tree', {
    text: text(),
    kids: { type: slice(() => Tree), validate: 'unique' },
    next: { type: () => Tree, validate: 'omitempty,excluded_with=text' },
  })
  const Pair = dto({
    text: text(),
    apart: text({ validate: 'omitempty,fieldexcludes=text' }),
    shorter: { type: '[]string', validate: 'dive,ltcsfield=text' },
  })
  const post = await poster({
    tree: { type: Tree },
    pairs: { type: slice(Pair) },
    n: { type: 'float64', validate: 'multipleOf=0.03' },
  })
  const branch = (last) => ({ kids: [{}, { kids: [{}, { text: 'a'.repeat(100) + last }] }] })
  const long = `${'ab'.repeat(200)}c`
  for (const [name, body, faults] of [
    ['branches that differ far down', { tree: { kids: [branch('x'), branch('y')] } }, undefined],
    ['equal branches', { tree: { kids: [branch('x'), branch('x')] } }, ['/tree/kids unique']],
    ['zeros all the way down', { tree: { text: 'a', next: { next: { next: {} } } } }, undefined],
    ['a value far down', { tree: { text: 'a', next: { next: { text: 'a' } } } }, ['/tree/next excluded_with']],
    ['a long near match', { pairs: [{ text: long, apart: `${'ab'.repeat(400)}ac` }] }, undefined],
    ['a long match', { pairs: [{ text: long, apart: `${'ab'.repeat(400)}cd` }] }, ['/pairs/0/apart fieldexcludes']],
    [
      'each its own sibling',
      { pairs: ['abc', 'a'].map((text) => ({ text, shorter: ['ab'] })) },
      ['/pairs/1/shorter/0 ltcsfield'],
    ],
    ['a huge multiple', { n: 1.5e300 }, undefined],
    ['a huge number that is none', { n: 1e300 }, ['/n multipleOf']],
    ['a tiny one', { n: 3e-300 }, ['/n multipleOf']],
  ]) {
    const response = await post(body)
    t.strictSame([response.statusCode, response.faults], [faults ? 400 : 200, faults], name)
  }
})

t.test('unique reads a value a bounded number of times, however deep it lies', async (t) => {
  const Tree = dto('Tree', { data: { type: 'any' }, kids: { type: slice(() => Tree), validate: 'unique' } })
  let reads = 0
  let tree = { data: Object.defineProperty({}, 'long', { enumerable: true, get: () => `${++reads}`.padEnd(100) }) }
  for (let level = 0; level < 25; level++) tree = { kids: [{}, tree] }
  t.equal(createRegistry().decode(Tree, tree).errors, undefined)
  t.ok(reads <= 3, `${reads} reads`)
})

t.test('a body that is too deep for JSON.stringify gets the same 400 every time', async (t) => {
  const send = await route({ body: dto({ meta: { type: 'any' } }) })
  const deep = typed('application/json', `{"meta":${'['.repeat(20_000)}${']'.repeat(20_000)}}`)
  const answers = new Set()
  // The parser shows one body in 256 to JSON.stringify.
  for (let sent = 0; sent < 256; sent++) answers.add((await send(deep)).json().errors?.[0].rule)
  t.strictSame([...answers], ['maxDepth'])
})
