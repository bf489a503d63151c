import { defineRule } from 'fastify-struct-tags'

/** For an MM/YY text. A card is good until its month ends. */
export const unexpired = defineRule('unexpired', {
  kinds: ['string'],
  message: 'must not be in the past',
  check(expiry: string) {
    const [month, year] = [Number(expiry.slice(0, 2)), 2000 + Number(expiry.slice(3))]
    // Date.UTC counts months from 0, so this is the start of the next one.
    return Date.now() < Date.UTC(year, month)
  },
})
