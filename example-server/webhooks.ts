// What the API tells its customers without being asked.
import { createHmac } from 'node:crypto'
import type { FastifyInstance } from 'fastify'
import { dto, type Output } from 'fastify-struct-tags'
import { Payment, type Customer } from './models.js'

/** Takes a webhook's request to a customer. A real app queues it, and posts it to that customer's address. */
export type Deliver = (request: { customerId: number; headers: Record<string, string>; body: string }) => void

const PaymentTaken = dto('PaymentTaken', {
  customerId: { type: 'int', json: 'customer_id', validate: 'required', openapi: 'examples=1' },
  payment:    { type: Payment, validate: 'required' },
})

/** For the document. */
export const webhooks = {
  paymentTaken: {
    post: {
      operationId: 'paymentTaken',
      tags: ['Payments'],
      summary: 'A payment was taken',
      description: 'For each customer that has a `webhook_secret`. This demo prints the request, and sends nothing.',
      parameters: [{
        name: 'X-Signature', in: 'header', required: true, schema: { type: 'string' },
        description: "The body's HMAC-SHA256 in hex, with the `webhook_secret` as its key",
      }],
      requestBody: { required: true, content: { 'application/json': { schema: PaymentTaken } } },
      responses: { 204: { description: 'Received' } },
    },
  },
}

export function announcePayment(
  app: FastifyInstance, deliver: Deliver, { id, webhookSecret }: Output<typeof Customer>, payment: Output<typeof Payment>,
): void {
  if (!webhookSecret) return
  // The DTO that documents the body also writes it.
  const body = app.structTags.encode(PaymentTaken, { customerId: id, payment })
  const signature = createHmac('sha256', webhookSecret).update(body).digest('hex')
  deliver({ customerId: id, headers: { 'Content-Type': 'application/json', 'X-Signature': signature }, body })
}
