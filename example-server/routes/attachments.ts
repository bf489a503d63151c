import { dto } from 'fastify-struct-tags'
import { Attachment } from '../models.js'
import { CustomerPath, type Routes } from './routes.js'

const UploadForm = dto({
  // On a file, `min` and `max` count bytes.
  file: { type: 'file', validate: 'required,min=1,max=500000,mimetype=application/pdf image/png image/jpeg text/plain' },
  kind: Attachment.fields.kind,
})

const Upload = dto({
  _: { auth: 'sales,billing,admin' },
  ...CustomerPath.fields,
  form: { type: UploadForm, body: 'multipart' },
})

export const attachmentRoutes: Routes = async (app, { store }) => {
  app.post('/customers/:customer_id/attachments', {
    schema: {
      operationId: 'uploadAttachment', tags: ['Attachments'], summary: 'Upload a file',
      input: Upload, response: { 201: Attachment }, errors: [404],
    },
  }, async (request, reply) => {
    const { customerId, form: { file, kind } } = request.input
    const customer = store.customers.get(customerId)
    const content = Buffer.from(await file.arrayBuffer())
    const fileName = file.name || 'unnamed'
    const attachment = store.attachments.add({ customerId: customer.id, kind, fileName, size: file.size, content })
    return reply.code(201).send(attachment)
  })
}
