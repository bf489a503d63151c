import { Type } from '@sinclair/typebox'
import t from 'tap'
import { dto, goStruct, map, slice } from '../../src/index.js'
import { getter, int, route, text } from '../support/server.js'

const Range = dto('Range', { gt: int({ validate: 'min=1' }), lt: int({ json: 'less_than', schema: 'lt' }) })
const Tree = dto('Tree', { next: { type: () => Tree } })

/** A row is the field `p`, then pairs of a query and the field's value, or its faults as text. */
async function checkRows(t, rows) {
  for (const [p, ...cases] of rows) {
    const get = await getter({ p })
    for (const [query, expected] of cases) {
      const { seen, faults, body } = await get(`/?${query.replace(/[{}"]/g, encodeURIComponent)}`)
      t.strictSame(seen ? seen.p : (faults?.join() ?? body), expected, query.slice(0, 80))
    }
  }
}

t.test('a DTO or map may come as JSON text, in any style', (t) =>
  checkRows(t, [
    ...['p', 'p,style=deepObject', 'p,explode=false', 'p,style=pipeDelimited'].flatMap((schema) => [
      [
        { type: Range, schema },
        ['p={"gt":1,"less_than":2}', { gt: 1, lt: 2 }],
        ['p=+{"lt":2}', { lt: 2 }],
        ['p={}', {}],
        ['p={"gt":0}', '/p/gt min'],
        ['p={"gt":"1"}', '/p/gt type'],
        ['p={"lt":1,"less_than":2}', '/p/lt type'],
        ['p={', '/p type'],
        ['p=[1]', '/p type'],
        ['p={"gt":1}&p={"gt":1}', '/p type'],
        ['p={"gt":1}&p[lt]=2', '/p type'],
        ['p={"__proto__":{}}', '/p type'],
      ],
      [{ type: 'map[string]int', schema }, ['p={"a":1,"b":2}', { a: 1, b: 2 }], ['p={"__proto__":1}', '/p type']],
    ]),
    [{ type: Range }, ['p={"gt":1}&lt=2', '/p type'], ['p={"gt":1}&other=2', { gt: 1 }]],
    [{ type: 'map[string]string' }, ['p={"a":"1"}&b=2', '/p type']],
    [{ type: Type.Object({ n: Type.Integer() }) }, ['p={"n":1}', { n: 1 }]],
    [{ type: goStruct('Go', { size: int({ json: 'page_size', schema: 'n' }) }) }, ['p={"PAGE_SIZE":1}', { size: 1 }]],
    [{ type: dto({ n: { type: '*int' } }) }, ['p={"n":null}', { n: null }]],
  ]),
)

t.test('so may an array of them, and an inner value', (t) =>
  checkRows(t, [
    [
      { type: slice(Range) },
      ['p=[{"gt":1},{"less_than":2}]', [{ gt: 1 }, { lt: 2 }]],
      ['p={"gt":1}&p={"less_than":2}', [{ gt: 1 }, { lt: 2 }]],
      ['p[1]={"gt":1}&p[0][lt]=2', [{ lt: 2 }, { gt: 1 }]],
      ['p=[]', []],
      ['p=[{"gt":0}]', '/p/0/gt min'],
      ['p=[{"gt":1}]&p[0][gt]=1', '/p type'],
      ['p={"gt":1}&p[0][gt]=1', '/p type'],
    ],
    [{ type: slice(slice(Range)) }, ['p=[[{"less_than":2}]]', [[{ lt: 2 }]]], ['p[0]=[{"gt":1}]', [[{ gt: 1 }]]]],
    [
      { type: dto({ range: { type: Range }, q: text() }) },
      ['p[range]={"less_than":1}&p[q]={}', { range: { lt: 1 }, q: '{}' }],
      ['range={"gt":1}', { range: { gt: 1 } }],
      ['p={"range":{"less_than":1}}', { range: { lt: 1 } }],
      ['p[range]={"gt":1}&p[range][lt]=1', '/p/range type'],
    ],
    [{ type: map(Range) }, ['p[a]={"gt":1}', { a: { gt: 1 } }], ['p={"a":{"less_than":1}}', { a: { lt: 1 } }]],
  ]),
)

t.test('text that has a meaning of its own keeps it', (t) =>
  checkRows(t, [
    [text(), ['p={"a":1}', '{"a":1}']],
    [{ type: 'any' }, ['p={"a":1}', '{"a":1}']],
    [{ type: '[]string' }, ['p=["a"]', ['["a"]']]],
    [{ type: '[][]string' }, ['p=["a"]', [['["a"]']]]],
    [{ type: dto({ p: text() }) }, ['p={"p":"a"}', { p: '{"p":"a"}' }]],
    [{ type: dto({ p: { type: Range } }) }, ['p={"gt":1}', { p: { gt: 1 } }]],
    [{ type: 'map[string]string' }, ['p={a&b=1', { p: '{a', b: '1' }], ['p=[1]', { p: '[1]' }], ['p=1', { p: '1' }]],
    [{ type: 'map[string]any' }, ['a={"b":1}', { a: '{"b":1}' }]],
    [{ type: 'map[string]string', schema: 'p,explode=false' }, ['p={a,b}', { '{a': 'b}' }]],
  ]),
)

t.test("the app's limits and settings hold", async (t) => {
  const send = await route(
    { querystring: dto({ tree: { type: Tree }, rest: { type: 'map[string]any' } }) },
    { method: 'GET', options: { maxDepth: 3 }, serverOptions: { onProtoPoisoning: 'remove' } },
  )
  const nested = (levels) => `${'{"next":'.repeat(levels - 1)}{}${'}'.repeat(levels - 1)}`
  for (const name of ['tree', 'rest']) {
    t.equal((await send({ query: { [name]: nested(3) } })).statusCode, 200)
    for (const levels of [4, 20_000]) t.match((await send({ query: { [name]: nested(levels) } })).faults, [/maxDepth/])
  }
  t.strictSame(Object.keys((await send({ query: { rest: '{"__proto__":{},"a":1}' } })).seen.rest), ['a'])
})
