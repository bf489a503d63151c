import { dto } from '../../../../../../src/index.js'

const input = dto({
  shopId: { type: 'int', schema: 'shop_id,location=path' },
  limit: { type: 'int', validate: 'max=100', default: '20' },
})

export default async function orders(app) {
  app.get('/orders', { schema: { input } }, async (request) => request.input)
}
