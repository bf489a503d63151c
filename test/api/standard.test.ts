import { standardSchemaResolver } from '@hookform/resolvers/standard-schema'
import { Client, InMemoryTransport } from '@modelcontextprotocol/client'
import { McpServer } from '@modelcontextprotocol/server'
import { Type } from '@sinclair/typebox'
import { initTRPC } from '@trpc/server'
import { generateText, tool } from 'ai'
import { MockLanguageModelV3 } from 'ai/test'
import t from 'tap'
import { createRegistry, defineTag, dto, slice } from '../../src/index.js'

const staff = defineTag('staff', { parse: () => true, visible: (_, { request }) => request !== undefined })
const registry = createRegistry({ tagParsers: [staff] })
const User = dto('User', {
  fullName: { type: 'string', json: 'full_name', mod: 'trim', validate: 'required' },
  wait: { type: 'time.Duration' },
  password: { type: 'string', openapi: 'writeOnly' },
  note: { type: 'string', staff: '' },
  extra: { type: Type.Object({ pin: Type.Optional(Type.String({ writeOnly: true })) }) },
})
const ana = { full_name: 'Ana', wait: 5e9 }

t.test('the AI SDK reads its own result after an approval, and on the next turn', async (t) => {
  const call = { type: 'tool-call', toolCallId: 'c', toolName: 'add', input: '{"full_name":" Ana ","wait":5e9,"x":1}' }
  const replies = [[call], [{ type: 'text', text: 'Done' }]]
  const model = new MockLanguageModelV3({
    doGenerate: async () => ({
      content: replies.shift(),
      finishReason: { unified: 'stop' },
      usage: { inputTokens: {}, outputTokens: {} },
      warnings: [],
    }),
  })
  const seen = []
  const inputSchema = registry.standard(User, 'input')
  const tools = { add: tool({ inputSchema, needsApproval: true, execute: async (user) => seen.push(user) }) }
  const asked = { role: 'user', content: 'Add Ana' }
  const { content, response } = await generateText({ model, tools, messages: [asked] })
  const { approvalId } = content.find(({ type }) => type === 'tool-approval-request')
  const approval = { role: 'tool', content: [{ type: 'tool-approval-response', approvalId, approved: true }] }
  await generateText({ model, tools, messages: [asked, ...response.messages, approval] })
  t.strictSame(seen, [ana])
  t.strictSame(model.doGenerateCalls[1].prompt[1].content[0].input, ana)
})

t.test('neither tRPC nor MCP sends a private key', async (t) => {
  const output = registry.standard(User, 'output')
  const { router, procedure } = initTRPC.create()
  const echo = procedure.input(registry.standard(User, 'input')).output(output)
  const caller = router({ echo: echo.query(({ input }) => input) }).createCaller({})
  const [server, client] = [new McpServer({ name: 's', version: '1' }), new Client({ name: 'c', version: '1' })]
  let structuredContent = ana
  server.registerTool('get', { outputSchema: output }, async () => ({ content: [], structuredContent }))
  const [near, far] = InMemoryTransport.createLinkedPair()
  await Promise.all([server.connect(far), client.connect(near)])
  t.teardown(() => client.close())

  t.strictSame(await caller.echo(ana), ana)
  t.strictSame((await client.callTool({ name: 'get' })).structuredContent, ana)
  for (const secret of [{ password: 's3cret' }, { note: 's3cret' }]) {
    await t.rejects(caller.echo({ ...ana, ...secret }), /Output validation failed/)
  }
  for (const secret of [{ password: 's3cret' }, { note: 's3cret' }, { hash: 's3cret' }, { extra: { pin: 's3cret' } }]) {
    structuredContent = { ...ana, ...secret }
    const result = await client.callTool({ name: 'get' })
    t.strictSame([result.isError, JSON.stringify(result).includes('s3cret')], [true, false])
  }
})

t.test("react-hook-form gets the handler's value, and issues under field names", async (t) => {
  const resolver = standardSchemaResolver(registry.standard(dto({ all: { type: slice(User), json: 'users' } }), 'form'))
  const resolve = (state) => resolver(state, undefined, { fields: {} })
  const { values } = await resolve({
    all: [
      { fullName: ' Ana', wait: '5s' },
      { fullName: 'Bo', wait: NaN },
    ],
  })
  t.strictSame(values, { all: [{ fullName: 'Ana', wait: 5000 }, { fullName: 'Bo' }] })
  t.strictSame((await resolve(values)).values, values)
  t.equal((await resolve({ all: [{ fullName: '' }] })).errors.all[0].fullName.message, 'is required')
})

t.test('a bare DTO does not guess its side or its tags', async (t) => {
  for (const tags of [{ openapi: 'readOnly' }, { openapi: 'writeOnly' }, { json: '-' }, { staff: '' }]) {
    const { validate } = slice(dto({ a: { type: 'int', ...tags } }))['~standard']
    t.throws(() => validate([]), { name: 'TagError', field: 'a', message: /registry\.standard/ })
  }
})
