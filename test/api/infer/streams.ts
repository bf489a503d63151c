import { Readable } from 'node:stream'
import Fastify from 'fastify'
import { dto, events, lines, slice, type Input, type Output, type StructTagsTypeProvider } from 'fastify-struct-tags'
import { same } from './expect.js'

const Row = dto('Row', { rowId: { type: 'int', json: 'row_id', validate: 'required' } })
const Usage = dto('Usage', { tokens: { type: 'int', validate: 'required' } })
const app = Fastify().withTypeProvider<StructTagsTypeProvider>()
declare const cursor: AsyncIterable<{ rowId: number }>
declare const wrongCursor: AsyncIterable<{ rowId: string }>

const asLines = { schema: { response: { 200: lines(Row) } } }
app.get('/', asLines, async () => [{ rowId: 1 }])
app.get('/', asLines, async () => cursor)
app.get('/', asLines, async () => Readable.from([]))
app.get('/', asLines, async () => new ReadableStream<{ rowId: number }>())
app.get('/', asLines, async (_request, reply) => reply.send(cursor))
app.get('/', asLines, async function* () {
  yield { rowId: 1 }
})
// @ts-expect-error rowId is a number
app.get('/', asLines, async () => wrongCursor)
// @ts-expect-error one row is no stream
app.get('/', asLines, async () => ({ rowId: 1 }))

const asArray = { schema: { response: { 200: slice(Row) } } }
app.get('/', asArray, async () => cursor)
// @ts-expect-error rowId is a number
app.get('/', asArray, async () => wrongCursor)
same<Output<(typeof asArray.schema.response)[200]>, { rowId: number }[]>()

const Page = dto({
  total: { type: 'int', schema: 'X-Total,location=header' },
  rows: { type: slice(Row), body: 'structured' },
})
const Download = dto({ ...Page.fields, rows: { type: lines(Row), body: 'structured' } })
app.get('/', { schema: { response: { 200: Page } } }, async () => ({ total: 1, rows: cursor }))
app.get('/', { schema: { response: { 200: Download } } }, async () => ({ total: 1, rows: cursor }))

app.get('/', { schema: { response: { 200: events('string') } } }, async () => ['a'])
app.get('/', { schema: { response: { 200: events(Row) } } }, async () => cursor)

const Chat = events({ row: Row, done: Usage, type: 'string' })
const chat = { schema: { body: Usage, response: { 200: Chat } } }
app.post('/', chat, async function* ({ body }) {
  yield { event: 'row', data: { rowId: body.tokens }, id: '1', retry: 500 }
  yield { event: 'done', data: { tokens: 1 } }
  yield { event: 'type', data: 'text' }
})
// @ts-expect-error no event has such data
app.post('/', chat, async function* () {
  yield { event: 'row', data: { rowId: '1' } }
})
app.post('/', chat, async function* ({ body }): Output<typeof Chat> {
  yield { event: 'row', data: { rowId: body.tokens } }
  // @ts-expect-error no such event
  yield { event: 'rows', data: { rowId: 1 } }
  // @ts-expect-error that is the data of another event
  yield { event: 'done', data: { rowId: 1 } }
})

app.post('/', { schema: { body: lines(Row) } }, async ({ body }) => {
  same<typeof body, AsyncIterable<{ rowId: number }>>()
})
same<Input<typeof Download>['rows'], AsyncIterable<{ rowId: number }>>()
