import { execFile } from 'node:child_process'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { Type } from '@sinclair/typebox'
import t from 'tap'
import { defineTag, dto, map, slice, union } from '../../../src/index.js'
import { VERSIONS, documentOf, inVersion } from '../../support/document.js'
import { asDto, int, json, route, serve, text } from '../../support/server.js'

const XML = 'application/xml'
const xml = (payload, type = XML) => ({ headers: { 'content-type': type }, payload })
const xmlRoute = (body, options) => route({ body: asDto(body), consumes: ['application/json', XML] }, { options })
const outcome = ({ statusCode, seen, faults, body }) => (statusCode === 200 ? seen : (faults?.join() ?? body))

const list = (item, tag) => ({ type: `[]${item}`, xml: tag })
const Line = dto('Line', { sku: text({ xml: 'sku,attr' }), count: int({ xml: ',chardata' }) })
const Named = dto('Named', { _: { xml: 'item' }, n: int() })
const Tree = dto('Tree', { n: int({ xml: ',attr' }), kids: { type: slice(() => Tree), xml: 'tree' } })
const Pet = union('Pet', 'kind', {
  cat: dto('Cat', { kind: text({ xml: ',attr' }), lives: int() }),
  dog: dto('Dog', { kind: text({ xml: ',attr' }), lives: { type: 'bool' } }),
})
const closed = { _: { openapi: 'additionalProperties=false' } }

/** A row is the DTO, then pairs of a body and the handler's value, or its faults as text. */
async function checkRows(t, rows) {
  for (const [fields, ...cases] of rows) {
    const send = await xmlRoute(fields)
    for (const [body, expected] of cases) t.strictSame(outcome(await send(xml(body))), expected, body)
  }
}

t.test('the xml tag', (t) =>
  checkRows(t, [
    [{ v: text({ json: 'wire' }) }, ['<any><wire>a</wire><v>b</v></any>', { v: 'a' }], ['<r wire="a"/>', {}]],
    [{ v: int({ xml: 'Value,omitempty' }) }, ['<r><Value>1</Value><v>2</v><value>3</value></r>', { v: 1 }]],
    [{ v: int({ xml: 'a>b>c' }) }, ['<r><a><b><c>1</c></b></a><c>2</c></r>', { v: 1 }]],
    [{ v: int({ xml: 'a>v' }), w: int({ xml: 'a>w' }) }, ['<r><a><v>1</v></a><a><w>2</w></a></r>', { v: 1, w: 2 }]],
    [{ v: list('int', 'all>one') }, ['<r><all><one>1</one><one>2</one></all></r>', { v: [1, 2] }]],
    [{ v: int({ xml: ',attr' }), w: int({ xml: 'v' }) }, ['<r v=" 1 "><v>2</v></r>', { v: 1, w: 2 }]],
    [{ v: text({ xml: ',chardata' }) }, ['<r>a<skip>b</skip><!-- c --><![CDATA[<d>]]></r>', { v: 'a<d>' }]],
    [{ v: text({ xml: ',cdata' }) }, ['<r><![CDATA[&]]></r>', { v: '&' }]],
    [{ v: text({ xml: '-' }) }, ['<r><v>a</v></r>', {}]],
    [{ v: text({ json: '-' }), w: text({ json: '-', xml: 'w' }) }, ['<r><v>a</v><w>b</w></r>', { w: 'b' }]],
    [{ v: { type: Line } }, ['<r><v sku="a">2</v></r>', { v: { sku: 'a', count: 2 } }]],
    [{ v: { type: slice(Named) } }, ['<r><item><n>1</n></item></r>', { v: [{ n: 1 }] }]],
    [Named, ['<item><n>1</n></item>', { n: 1 }], ['<other><n>1</n></other>', ' type']],
  ]),
)

t.test('a tag that cannot be honoured stops start-up', async (t) => {
  for (const [fields, message] of [
    [{ v: text({ xml: '1st' }) }, /no XML name/],
    [{ v: text({ xml: 'a>' }) }, /no XML name/],
    [{ v: text({ xml: ',innerxml' }) }, /innerxml/],
    [{ v: text({ xml: ',attr,chardata' }) }, /either/],
    [{ v: text({ xml: 'a>b,attr' }) }, /cannot be nested/],
    [{ v: text({ xml: 'a,chardata' }) }, /has no name/],
    [{ v: list('int', ',attr') }, /one plain value/],
    [{ _: { xml: 'a>b' } }, /only the name/],
    [{ v: text(), w: text({ xml: 'v' }) }, /taken by field v/],
    [{ w: text({ xml: 'v' }), v: text() }, /taken by field w/],
    [{ v: text(), w: text({ xml: 'v>w' }) }, /taken by field v/],
    [{ v: { type: Named }, w: { type: Named } }, /taken by field v/],
    [{ v: text({ xml: ',chardata' }), w: text({ xml: ',cdata' }) }, /taken by field v/],
  ]) {
    await t.rejects(xmlRoute(fields), message)
  }
})

t.test('values and shapes', (t) =>
  checkRows(t, [
    [
      { s: text(), n: int({ default: '5' }), on: { type: 'bool' }, wait: { type: 'time.Duration' } },
      [
        '<r><s> a\r\nb&#13; </s><n>\n1\n</n><on>1</on><wait>1s</wait></r>',
        { s: ' a\nb\r ', n: 1, on: true, wait: 1000 },
      ],
      ['<r><s/><n/><on> </on></r>', { s: '', n: 5 }],
      ['<r><s xsi:nil="true"/></r>', { n: 5 }],
      ['<r><s>&lt;&gt;&amp;&apos;&quot;&#233;&#x1F600;</s></r>', { s: `<>&'"é😀`, n: 5 }],
      ['<r><n>1</n><n>2</n><s>a<b/></s></r>', '/s type,/n type'],
    ],
    [{ v: text({ validate: 'email' }) }, ['<r><v/></r>', {}]],
    [{ v: list('int', 'v') }, ['<r><v>1</v><w/><v>2</v></r>', { v: [1, 2] }], ['<r><v><v>1</v></v></r>', '/v/0 type']],
    [{ v: list('[]int', 'v') }, ['<r><v><i>1</i><i>2</i></v><v/></r>', { v: [[1, 2], []] }]],
    [
      { v: { type: 'map[string]int' } },
      ['<r><v a="1"><constructor>2</constructor></v></r>', { v: { a: 1, constructor: 2 } }],
      ['<r><v><__proto__>1</__proto__></v></r>', '/v type'],
      ['<r><v>a=1</v></r>', '/v type'],
    ],
    [{ v: { type: Named, xml: 'v' } }, ['<r><v>{"n":1}</v></r>', '/v type'], ['<r><v>\n</v></r>', { v: {} }]],
    [
      { v: { type: 'any' } },
      ['<r><v><a>1</a><a>2</a><b c="3"><d/></b></v></r>', { v: { a: ['1', '2'], b: { c: '3', d: '' } } }],
    ],
    [{ v: { type: Type.Object({ n: Type.Integer() }) } }, ['<r><v><n>1</n><m>2</m></v></r>', { v: { n: 1, m: '2' } }]],
    [Tree, ['<t n="1"><tree n="2"><tree/></tree></t>', { n: 1, kids: [{ n: 2, kids: [{}] }] }]],
    [
      Pet,
      ['<p kind="cat"><lives>1</lives></p>', { kind: 'cat', lives: 1 }],
      ['<p kind="dog"><lives>1</lives></p>', { kind: 'dog', lives: true }],
      ['<p kind="eel"/>', '/kind oneof'],
      ['<p/>', '/kind required'],
    ],
    [slice(Line), ['<all><a sku="a">1</a><a>2</a></all>', [{ sku: 'a', count: 1 }, { count: 2 }]], ['<all/>', []]],
    [map(Line), ['<all><a>1</a></all>', { a: { count: 1 } }]],
    [
      { ...closed, v: int({ xml: ',attr' }) },
      ['<r v="1" xmlns="urn:a" xmlns:xsi="urn:b" xsi:schemaLocation="c"/>', { v: 1 }],
      ['<r><w/></r>', '/w additionalProperties'],
      ['<r><v>1</v></r>', '/<v> additionalProperties'],
    ],
  ]),
)

t.test('namespaces', (t) =>
  checkRows(t, [
    [{ v: int(), w: int({ xml: ',attr' }) }, ['<a:r xmlns:a="urn:a" a:w="2"><a:v>1</a:v></a:r>', { v: 1, w: 2 }]],
    [
      { v: int({ xml: 'urn:a v' }) },
      ['<r xmlns="urn:a"><v>1</v></r>', { v: 1 }],
      ['<r xmlns:p="urn:a"><v>2</v><p:v>1</p:v></r>', { v: 1 }],
      ['<r xmlns="urn:a"><v xmlns="urn:b">1</v></r>', {}],
    ],
    [{ ...closed, v: int({ xml: 'urn:a v' }) }, ['<r><v>1</v></r>', '/<v> additionalProperties']],
    [
      { link: text(), atom: text({ xml: 'urn:a link' }) },
      ['<r xmlns:a="urn:a"><a:link>x</a:link><link>y</link></r>', { link: 'y', atom: 'x' }],
    ],
    [{ v: int({ xml: 'urn:a v,attr' }) }, ['<r xmlns="urn:a" xmlns:a="urn:a" v="2" a:v="1"/>', { v: 1 }]],
    [
      { lang: text({ xml: 'xml:lang,attr' }), type: text({ xml: ',attr' }), is: text({ xml: 'xsi:type,attr' }) },
      ['<r xml:lang="de" type="a" xsi:type="b"/>', { lang: 'de', type: 'a', is: 'b' }],
    ],
    [
      { kind: text({ xml: 'http://www.w3.org/2001/XMLSchema-instance type,attr' }) },
      ['<r xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="b"/>', { kind: 'b' }],
    ],
    [{ _: { xml: 'urn:a r' } }, ['<p:r xmlns:p="urn:a"/>', {}], ['<r xmlns="urn:b"/>', ' type']],
  ]),
)

const XSI = 'http://www.w3.org/2001/XMLSchema-instance'

t.test('nil and its neighbours are known by their namespace', (t) =>
  checkRows(t, [
    [
      { s: text({ default: 'none' }) },
      [`<r xmlns:i="${XSI}"><s i:nil="true"/></r>`, { s: 'none' }],
      [`<r><s xmlns:p2="${XSI}" p2:nil=" 1 "/></r>`, { s: 'none' }],
      ['<r><s xsi:nil="1"/></r>', { s: 'none' }],
      [`<r xmlns:i="${XSI}"><s i:nil="0">a</s></r>`, { s: 'a' }],
      [`<r xmlns:i="${XSI}"><s xmlns:i="urn:a" i:nil="true">a</s></r>`, { s: 'a' }],
      ['<r xmlns:xsi="urn:a"><s xsi:nil="true">a</s></r>', { s: 'a' }],
      [`<r xmlns="${XSI}"><s nil="true">a</s></r>`, { s: 'a' }],
    ],
    [{ ...closed, type: text({ xml: ',attr' }) }, [`<r xmlns:i="${XSI}" i:type="b" type="a"/>`, { type: 'a' }]],
    [map('string'), [`<r xmlns:i="${XSI}" i:type="b"><a>1</a><b i:nil="true"/></r>`, { a: '1' }]],
    ...['xsi:type,attr', 'i:type,attr', `${XSI} type,attr`].map((tag) => [
      { kind: text({ xml: tag }) },
      [`<r xmlns:i="${XSI}" i:type="b"/>`, { kind: 'b' }],
    ]),
  ]),
)

t.test('defaults, requires, rules and errors are those of JSON', async (t) => {
  const send = await xmlRoute({
    id: int({ openapi: 'readOnly' }),
    name: text({ json: 'full_name', xml: 'Name', mod: 'trim', validate: 'required,min=2' }),
    plan: text({ default: 'free', validate: 'oneof=free pro' }),
    card: text({ requires: 'cvv' }),
    cvv: text(),
    sizes: { ...list('int', 'sizes>size'), validate: 'dive,max=9' },
  })
  for (const [body, twin, status] of [
    ['<id>1</id><Name> Ana </Name>', { id: 1, full_name: ' Ana ' }, 200],
    ['', {}, 400],
    ['<Name>A</Name><plan>x</plan><card>1</card>', { full_name: 'A', plan: 'x', card: '1' }, 400],
    ['<sizes><size>10</size><size>x</size></sizes>', { sizes: [10, 'x'] }, 400],
  ]) {
    const [ours, theirs] = [await send(xml(`<r>${body}</r>`)), await send(json(twin))]
    t.strictSame([ours.statusCode, ours.seen, ours.json()], [status, theirs.seen, theirs.json()], body)
  }
})

t.test('what is not plain, well-formed XML is refused', async (t) => {
  const send = await xmlRoute({ v: text(), tree: { type: Tree } }, { maxDepth: 5 })
  const nested = (levels) => `<r>${'<tree>'.repeat(levels)}${'</tree>'.repeat(levels)}</r>`
  for (const [body, message] of [
    ['<!DOCTYPE r><r/>', /DOCTYPE/],
    ['<!DOCTYPE r [<!ENTITY a "b">]><r><v>&a;</v></r>', /DOCTYPE/],
    ['<r><v>&nbsp;</v></r>', /well-formed.*&amp;/],
    ['<r><v>a & b</v></r>', /well-formed.*&amp;/],
    ['<r>\r\n<v>secret</w></r>', /line 2, column 10$/],
    ['<r><v>&#0;</v></r>', /well-formed/],
    ['<r/><r/>', /well-formed/],
    ['<r a="1" a="2"/>', /well-formed/],
    ['{"v":"a"}', /well-formed/],
    ['', /required/],
    [nested(3), /levels deep/],
    [nested(50), /levels deep/],
    [nested(50_000), /levels deep/],
  ]) {
    const response = await send(xml(body))
    t.match([response.statusCode, response.json().message], [400, message], body.slice(0, 60))
  }
  t.equal((await send(xml(nested(2)))).statusCode, 200)
})

t.test('media types and charsets', async (t) => {
  const send = await route({ body: dto({ v: text() }), consumes: [XML, 'text/xml', 'application/atom+xml'] })
  const [body, declared] = ['<r><v>é</v></r>', (name) => `<?xml version="1.0" encoding="${name}"?><r><v>é</v></r>`]
  for (const [name, type, payload, status] of [
    ['text/xml', 'text/xml', body, 200],
    ['a suffix', 'Application/Atom+XML', body, 200],
    ['an unlisted suffix', 'application/rss+xml', body, 415],
    ['a byte-order mark', XML, `\ufeff${declared('UTF-8')}`, 200],
    ['a line before the declaration', XML, `\n${declared('UTF-8')}`, 200],
    ['UTF-16', XML, Buffer.from(`\ufeff${declared('UTF-16')}`, 'utf16le'), 200],
    ['UTF-8 that says UTF-16', XML, declared('utf-16'), 200],
    ['a declared encoding', XML, Buffer.from(declared('ISO-8859-1'), 'latin1'), 200],
    ['a charset', `${XML}; charset=latin1`, Buffer.from(body, 'latin1'), 200],
    ['a charset over a declaration', `${XML}; charset=utf-8`, declared('ISO-8859-1'), 200],
    ['undeclared Latin-1', XML, Buffer.from(body, 'latin1'), 400],
    ['an unknown encoding', XML, declared('klingon'), 415],
  ]) {
    const { statusCode, seen } = await send(xml(payload, type))
    t.strictSame([statusCode, seen], [status, status === 200 ? { v: 'é' } : undefined], name)
  }
  t.equal((await (await route({ body: Named }))(xml('<item/>'))).statusCode, 415, 'a route that lists no XML')
})

t.test('the body of an input', async (t) => {
  const input = dto({ dry: { type: 'bool' }, line: { type: Line, body: 'structured,required=false' } })
  const send = await route({ input, consumes: [XML] })
  for (const [body, expected] of [
    ['<l sku="a">2</l>', { dry: true, line: { sku: 'a', count: 2 } }],
    ['', { dry: true }],
    ['<l>x</l>', '/count type'],
  ]) {
    t.strictSame(outcome(await send({ url: '/?dry=1', ...xml(body) })), expected, body)
  }
})

t.test("the app's own parser comes first", async (t) => {
  for (const [name, parse, expected] of [
    ['its result is checked as JSON', () => ({ sku: 'own', count: 1 }), { sku: 'own', count: 1 }],
    ['and not coerced', () => ({ count: '1' }), { errors: [{ path: '/count' }] }],
    ['text that it hands on is read', (body) => body, { sku: 'a', count: 2 }],
  ]) {
    const app = await serve((app) => {
      app.addContentTypeParser(XML, { parseAs: 'string' }, async (_request, body) => parse(body))
      app.post('/', { schema: { body: Line, consumes: [XML] } }, async ({ body }) => body)
    })
    t.has((await app.inject({ method: 'POST', url: '/', ...xml('<l sku="a">2</l>') })).json(), expected, name)
  }
})

t.test('the xml tag can be replaced', async (t) => {
  const own = defineTag('xml', { parse: (_field, _index, written) => ({ place: 'nowhere', written }) })
  const send = await xmlRoute({ v: int({ xml: '1st,innerxml' }) }, { tagParsers: [own] })
  t.strictSame((await send(xml('<r><v>1</v></r>'))).seen, { v: 1 })
  t.notOk((await documentOf(send.app)).components.schemas.Subject.properties.v.xml)
})

t.test('the parser is loaded by the first XML body', async (t) => {
  const script = `
    const { structTags, dto } = require('./dist/index.js')
    const isLoaded = () => Object.keys(require.cache).some((path) => path.includes('parse-xml'))
    const app = require('fastify')().register(structTags, { docs: false })
    const schema = { body: dto({}), consumes: ['application/json', '${XML}'] }
    const post = (type, payload) => app.inject({ method: 'POST', url: '/', headers: { 'content-type': type }, payload })
    app.after(() => app.post('/', { schema }, async () => String(isLoaded())))
    post('application/json', '{}').then(async ({ body }) => console.log(body, (await post('${XML}', '<r/>')).body))`
  const { stdout } = await promisify(execFile)(process.execPath, ['-e', script], { cwd: join(__dirname, '../../..') })
  t.equal(stdout, 'false true\n')
})

for (const version of VERSIONS) {
  t.test(`the ${version} document has xml objects`, async (t) => {
    const Order = dto('Order', {
      _: { xml: 'urn:shop order' },
      id: int({ xml: ',attr' }),
      name: text({ xml: 'Name' }),
      city: text({ xml: 'to>city' }),
      tags: list('string', 'tag'),
      lines: { type: slice(Line), xml: 'lines>line' },
      first: { type: Line, xml: 'First' },
    })
    const { components } = await documentOf((await xmlRoute(Order, inVersion(version))).app)
    t.has(components.schemas, {
      Line: { properties: { sku: { xml: { name: 'sku', attribute: true } }, count: { xml: { 'x-text': true } } } },
      Order: {
        xml: { name: 'order', namespace: 'urn:shop' },
        properties: {
          id: { xml: { attribute: true } },
          name: { xml: { name: 'Name' } },
          city: { xml: { name: 'city', 'x-path': 'to>city' } },
          tags: { items: { xml: { name: 'tag' } } },
          lines: { xml: { name: 'lines', wrapped: true }, items: { xml: { name: 'line' } } },
          first: { xml: { name: 'First' } },
        },
      },
    })
    const { paths } = await documentOf((await xmlRoute(slice(Line), inVersion(version))).app)
    t.strictSame(paths['/'].post.requestBody.content[XML].schema.xml, { name: 'body', wrapped: true })
  })
}
