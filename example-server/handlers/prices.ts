import { routes } from '../routes.js'
import type { Handlers } from './handlers.js'

export const MONTHLY_CENTS = { free: 0, team: 4900, enterprise: 49900 }

export const priceHandlers: Handlers = async (app) => {
  app.route({ ...routes.getPrices, handler: async () => ({ currency: 'EUR', monthlyCents: MONTHLY_CENTS }) })
}
