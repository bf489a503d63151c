import { dto } from 'fastify-struct-tags'
import type { Routes } from './routes.js'

const PriceList = dto('PriceList', {
  _:            { cache: 'ttl=3600', openapi: 'description=What each plan costs a month' },
  currency:     { type: 'string', validate: 'required', openapi: 'examples=EUR' },
  monthlyCents: { type: 'map[string]int', json: 'monthly_cents', validate: 'required', openapi: 'examples={"team":4900}' },
})

export const MONTHLY_CENTS = { free: 0, team: 4900, enterprise: 49900 }

export const priceRoutes: Routes = async (app) => {
  app.get('/prices', {
    schema: { operationId: 'getPrices', tags: ['Prices'], summary: 'Read the price list', response: { 200: PriceList } },
  }, async () => ({ currency: 'EUR', monthlyCents: MONTHLY_CENTS }))
}
