import t from 'tap'
import { dto } from '../../src/index.js'
import { route, text } from '../support/server.js'
import { warningsOf } from '../support/warnings.js'

const earnWarning = () => route({ headers: dto({ userAgent: text() }) })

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
  t.match(await uncaughtIn(earnWarning), { length: 1, 0: /^no test expects this warning: .*userAgent/ })
})

t.test("warningsOf takes the plugin's warnings, and no others", async (t) => {
  t.strictSame(await uncaughtIn(() => warningsOf(earnWarning)), [])
  const foreign = () => warningsOf(() => process.emitWarning('foreign'))
  t.strictSame(await uncaughtIn(foreign), ['no test expects this warning: foreign'])
})
