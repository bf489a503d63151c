import t from 'tap'
import { poster } from './server.js'

/** Every case so far, for the test that asks a browser too. */
export const allRuleCases = []

/** One test: a field with this tag takes every `good` value and refuses every `bad` one, through Fastify. */
export function ruleCases(validate, { type = 'string', good = [], bad = [] }) {
  // The cases reach the page as JSON, which cannot carry a descriptor.
  if (typeof type === 'string') allRuleCases.push({ field: { type, validate }, values: [...good, ...bad] })
  t.test(`${type} ${validate}`, async (t) => {
    const post = await poster({ v: { type, validate } })
    for (const v of good) t.equal((await post({ v })).statusCode, 200, `takes ${JSON.stringify(v)}`)
    for (const v of bad) {
      const rule = (await post({ v })).json().errors?.[0].rule
      t.ok(rule && validate.includes(rule), `refuses ${JSON.stringify(v)}`, { rule })
    }
  })
}
