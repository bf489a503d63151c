import Fastify from 'fastify'
import structTags, { defineError, dto, type Output, type StructTagsTypeProvider } from 'fastify-struct-tags'
import { same } from './expect.js'

const Conflict = dto('Conflict', { existingId: { type: 'int', json: 'existing_id', validate: 'required' } })
const Taken = defineError(409, Conflict)
class EmailTaken extends Taken {}

const error = new Taken({ existingId: 7 }, { cause: 'a unique index' })
same<typeof error.body, Output<typeof Conflict>>()
void (error satisfies Error)
// @ts-expect-error existingId is missing
new Taken({})
// @ts-expect-error the body has field names, and not wire names
new Taken({ existing_id: 7 })
// @ts-expect-error existingId is a number
new EmailTaken({ existingId: '7' })
// @ts-expect-error a plain schema is no DTO
defineError(409, { type: 'object' })

const code = { type: 'string', validate: 'required', default: 'GONE' } as const
const Gone = defineError(410, dto({ code, cause: { type: dto({ code }), validate: 'required' } }))
same<InstanceType<typeof Gone>['body']['code'], string>()
new Gone({ cause: {} })
// @ts-expect-error cause has no default
new Gone({})

const app = Fastify().withTypeProvider<StructTagsTypeProvider>()
app.post('/', { schema: { body: Conflict, errors: [401, Taken, EmailTaken] } }, async ({ body }) => {
  same<typeof body.existingId, number>()
})
// @ts-expect-error only classes from defineError have a DTO
app.get('/', { schema: { errors: [TypeError] } }, async () => 'ok')

app.setErrorHandler((thrown: unknown) => {
  if (thrown instanceof Taken) same<typeof thrown.body.existingId, number>()
})

const sends = { post: { requestBody: { content: { 'application/json': { schema: Conflict } } } } }
app.register(structTags, { problemDetails: 'all', components: 'split' })
app.register(structTags, { openapi: { webhooks: { sends }, components: { schemas: { Conflict } } } })
// @ts-expect-error no such way
app.register(structTags, { components: 'both' })
