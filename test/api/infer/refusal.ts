import Fastify, { type FastifyError, type FastifyRequest } from 'fastify'
import structTags, {
  ValidationError,
  dto,
  isValidationError,
  type ErrorEntry,
  type FieldMetadata,
  type MessageContext,
  type RefusalOptions,
} from 'fastify-struct-tags'
import { same } from './expect.js'

const Faults = dto('Faults', { badFields: { type: '[]string', validate: 'required' } })
type Refusal = RefusalOptions<typeof Faults>

const refusal: Refusal = {
  status: 422,
  type: Faults,
  body(errors, request) {
    same<typeof errors, ErrorEntry[]>()
    same<typeof request, FastifyRequest>()
    return { badFields: errors.map(({ path }) => path) }
  },
}
// @ts-expect-error badFields is missing
void ({ type: Faults, body: () => ({}) } satisfies Refusal)
// @ts-expect-error badFields holds strings
void ({ type: Faults, body: () => ({ badFields: [1] }) } satisfies Refusal)
// @ts-expect-error the body is needed at once
void ({ type: Faults, body: async () => ({ badFields: [] }) } satisfies Refusal)

const app = Fastify()
app.register(structTags, { refusal })
app.register(structTags, { refusal: { status: 422 } })
app.register(structTags, {
  refusal: { type: Faults, body: (errors) => ({ badFields: errors.map(({ path }) => path) }) },
})
// @ts-expect-error a type needs its body
app.register(structTags, { refusal: { type: Faults } })
// @ts-expect-error a body needs its type
app.register(structTags, { refusal: { body: () => ({}) } })

same<MessageContext['field'], FieldMetadata | undefined>()
app.register(structTags, { message: (entry) => entry.param })
app.register(structTags, { message: (_entry, { request, field }) => request.headers.host ?? field?.name })
// @ts-expect-error an entry may have no field
app.register(structTags, { message: (_entry, { field }) => field.name })

app.setErrorHandler((error: unknown) => {
  if (!isValidationError(error)) throw error
  same<typeof error.errors, ErrorEntry[]>()
  same<typeof error.statusCode, number>()
})
app.setErrorHandler((error: FastifyError) => {
  if (isValidationError(error)) same<typeof error, ValidationError>()
  else same<typeof error, FastifyError>()
})

new ValidationError([{ in: 'body', path: '/email', rule: 'taken', message: 'is taken' }])
// @ts-expect-error no such place
new ValidationError([{ in: 'form', path: '/email', rule: 'taken', message: 'is taken' }])
