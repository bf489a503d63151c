import t from 'tap'
import { defineError, dto } from '../../src/index.js'
import { route } from '../support/server.js'
import { warningsOf } from '../support/warnings.js'

const Unlisted = defineError(409, dto('Unlisted', {}))
const earnWarning = async () => (await route({ errors: [404] }, { answer: () => new Unlisted({}) }))()

/** What `act` throws beside the test, where it would fail it. */
async function uncaughtIn(act) {
  const messages = []
  const [guard] = process.listeners('warning')
  function listener(warning) {
    try {
      guard(warning)
    } catch ({ message }) {
      messages.push(message)
    }
  }
  process.off('warning', guard).on('warning', listener)
  await act()
  await new Promise(setImmediate)
  process.off('warning', listener).on('warning', guard)
  return messages
}

t.test('a warning that no test expects is thrown', async (t) => {
  t.match(await uncaughtIn(earnWarning), { length: 1, 0: /^no test expects this warning: .*Unlisted/ })
})

t.test("warningsOf takes the plugin's warnings, and no others", async (t) => {
  t.strictSame(await uncaughtIn(() => warningsOf(earnWarning)), [])
  const foreign = () => warningsOf(() => process.emitWarning('foreign'))
  t.strictSame(await uncaughtIn(foreign), ['no test expects this warning: foreign'])
})
