import { Client, InMemoryTransport } from '@modelcontextprotocol/client'
import { McpServer } from '@modelcontextprotocol/server'
import { Type } from '@sinclair/typebox'
import { generateText, tool } from 'ai'
import { MockLanguageModelV3 } from 'ai/test'
import Ajv from 'ajv'
import Ajv2020 from 'ajv/dist/2020.js'
import t from 'tap'
import { createRegistry, defineType, dto, either, enumOf, slice, union } from '../../src/index.js'

const kind = { type: 'string', json: 'type' }
const Contact = union('Contact', 'type', {
  mail: dto({ kind, to: { type: 'string', validate: 'required,email' } }),
  forward: dto({ kind, next: { type: () => Contact, validate: 'required' } }),
})
const Ticket = dto('Ticket', {
  id: { type: 'int', openapi: 'readOnly' },
  shortTitle: { type: 'string', json: 'short_title', validate: 'required,min=3', doc: 'One line' },
  priority: { type: enumOf('Priority', ['low', 'high']), default: 'low' },
  due: { type: '*time.Time', time_format: '2006-01-02', requires: 'contact' },
  contact: { type: Contact },
  body: { type: either(['string', slice('int')]) },
  cost: { type: defineType('Cost', { type: 'string', validate: 'numeric', decode: Number, encode: String }) },
  children: { type: () => slice(Ticket) },
  trace: { type: 'string', openapi: 'hidden' },
})
const contact = { type: 'forward', next: { type: 'mail', to: 'ana@example.com' } }
const sent = {
  short_title: 'Leak',
  due: '2031-03-09',
  contact,
  body: [1],
  cost: '1.5',
  children: [{ short_title: 'Tap' }],
}
const held = { ...sent, priority: 'low', children: [{ short_title: 'Tap', priority: 'low' }] }

const inputOf = (type) => createRegistry().standard(type, 'input')
const schemaOf = (type, way = 'input', target = 'draft-2020-12') =>
  inputOf(type)['~standard'].jsonSchema[way]({ target })
const passes = (schema, value, Judge = Ajv2020) =>
  new Judge({ strict: false, validateFormats: false }).validate(schema, value)

for (const [target, Judge] of [
  ['draft-2020-12', Ajv2020],
  ['draft-07', Ajv],
  ['openapi-3.0', Ajv],
]) {
  t.test(`${target} stands alone`, async (t) => {
    const [input, output] = ['input', 'output'].map((way) => schemaOf(Ticket, way, target))
    t.strictSame([input.type, output.type, schemaOf(Contact, 'input', target).type], ['object', 'object', 'object'])
    t.strictSame(Object.keys(input.properties), [
      'short_title',
      'priority',
      'due',
      'contact',
      'body',
      'cost',
      'children',
    ])
    t.ok(passes(input, sent, Judge))
    t.ok(passes(input, { ...sent, due: null }, Judge))
    for (const change of [
      { children: [{}] },
      { contact: undefined },
      { contact: { ...contact, next: {} } },
      { body: 1 },
    ]) {
      t.notOk(passes(input, { ...sent, ...change }, Judge), JSON.stringify(change))
    }
    t.ok(passes(output, held, Judge))
  })
}

t.test("a TypeBox field's tuples and references are spelt for the target", async (t) => {
  const tree = Type.Recursive((This) =>
    Type.Object({ pair: Type.Tuple([Type.Integer(), Type.String()]), kids: Type.Array(This) }),
  )
  for (const [target, Judge] of [
    ['draft-2020-12', Ajv2020],
    ['draft-07', Ajv],
  ]) {
    const schema = schemaOf(dto({ tree: { type: tree } }), 'input', target)
    const withKid = (pair) => ({ tree: { pair: [1, 'a'], kids: [{ pair, kids: [] }] } })
    t.strictSame([passes(schema, withKid([1, 'a']), Judge), passes(schema, withKid(['a', 1]), Judge)], [true, false])
  }
})

t.test('a ring of any length is written, each result is new, and an unknown target throws', async (t) => {
  const ring = Array.from({ length: 3000 }, (_, at) => dto(`R${at}`, { next: { type: () => ring[(at + 1) % 3000] } }))
  t.equal(Object.keys(schemaOf(ring[0]).$defs).length, 3000)
  schemaOf(Ticket).properties.priority.enum.push('spoiled')
  t.strictSame(schemaOf(Ticket).properties.priority.enum, ['low', 'high'])
  t.throws(() => schemaOf(Ticket, 'input', 'draft-04'), /one of draft-2020-12, draft-07, openapi-3.0, not "draft-04"/)
})

t.test("the AI SDK takes a DTO as a tool's schema", async (t) => {
  const call = (input, at) => ({
    type: 'tool-call',
    toolCallId: `c${at}`,
    toolName: 'file',
    input: JSON.stringify(input),
  })
  const model = new MockLanguageModelV3({
    doGenerate: async () => ({
      content: [sent, { short_title: 'A' }].map(call),
      finishReason: { unified: 'tool-calls' },
      usage: { inputTokens: {}, outputTokens: {} },
      warnings: [],
    }),
  })
  const seen = []
  const tools = { file: tool({ inputSchema: inputOf(Ticket), execute: async (ticket) => seen.push(ticket) }) }
  const { content } = await generateText({
    model,
    prompt: 'File a ticket',
    tools: { ...tools, contact: tool({ inputSchema: Contact }) },
  })
  t.strictSame(seen, [held])
  t.match(String(content.find(({ type }) => type === 'tool-error').error), 'must have at least 3 characters')
  const [{ inputSchema }, ofUnion] = model.doGenerateCalls[0].tools
  t.has(inputSchema.properties.short_title, { description: 'One line', minLength: 3 })
  t.ok(passes(inputSchema, sent, Ajv), 'what the model is shown allows the call')
  t.ok(passes(ofUnion.inputSchema, contact, Ajv), 'also for a union')
})

t.test("the MCP SDK takes a DTO as a tool's schema", async (t) => {
  const seen = []
  const server = new McpServer({ name: 'tickets', version: '1' })
  const Filed = dto({ id: { type: 'int', validate: 'required' }, mail: { type: 'string', validate: 'email' } })
  const filed = { id: 7, mail: 'josé@example.com' }
  server.registerTool(
    'file',
    { inputSchema: inputOf(Ticket), outputSchema: createRegistry().standard(Filed, 'output') },
    async (ticket) => {
      seen.push(ticket)
      return { content: [], structuredContent: filed }
    },
  )
  server.registerTool('contact', { inputSchema: Contact }, async () => ({ content: [] }))
  const client = new Client({ name: 'test', version: '1' })
  const [near, far] = InMemoryTransport.createLinkedPair()
  await Promise.all([server.connect(far), client.connect(near)])
  t.teardown(() => client.close())

  const { tools } = await client.listTools()
  t.strictSame([passes(tools[0].inputSchema, sent), passes(tools[1].inputSchema, contact)], [true, true])
  t.strictSame((await client.callTool({ name: 'file', arguments: sent })).structuredContent, filed)
  t.strictSame(seen, [held])
  t.match(await client.callTool({ name: 'file', arguments: {} }), {
    isError: true,
    content: [{ text: /short_title.*is required/ }],
  })
})
