// No schema: nothing is checked, and the handlers fill the defaults so that the answers are the same.
import { addSwagger } from './swagger.mjs'

export const setUp = (app, withDocs) => withDocs && addSwagger(app)

export const orderRoute = () => ({
  handler: async ({ body }) => {
    body.currency ??= 'EUR'
    for (const item of body.items) item.gift_wrap ??= false
    return body
  },
})

export const searchRoute = () => ({
  handler: async ({ query }) => ({
    q: query.q,
    page_size: Number(query.page_size ?? 20),
    page: Number(query.page ?? 1),
  }),
})
