import { routes } from '../routes.js'
import type { Handlers } from './handlers.js'

export const attachmentHandlers: Handlers = async (app, { store }) => {
  app.route({ ...routes.uploadAttachment, handler: async (request, reply) => {
    const { customerId, form: { file, kind } } = request.input
    const customer = store.customers.get(customerId)
    const content = Buffer.from(await file.arrayBuffer())
    const fileName = file.name || 'unnamed'
    const attachment = store.attachments.add({ customerId: customer.id, kind, fileName, size: file.size, content })
    return reply.code(201).send(attachment)
  } })
}
