import { PassThrough } from 'node:stream'
import t from 'tap'
import { events, lines } from '../../../src/index.js'
import { FAILED, ROWS, Row, gate, giving, listening, nextText, textOf, turn } from './support.js'

/** Holds the timers of these lengths for the test to fire. Node's own mock cannot tell of a `refresh`. */
function holdTimers(t, ...lengths) {
  const held = new Map()
  for (const name of ['setTimeout', 'setInterval']) {
    const real = globalThis[name]
    t.teardown(() => void (globalThis[name] = real))
    globalThis[name] = (fire, length, ...rest) => {
      if (!lengths.includes(length)) return real(fire, length, ...rest)
      const timer = real(() => {}, 2 ** 30).unref()
      held.set(length, { fire, timer, refreshes: t.capture(timer, 'refresh') })
      return timer
    }
  }
  return held
}

async function start(t, type) {
  const [entered, source] = [gate(), new PassThrough({ objectMode: true })]
  const { open } = await listening(
    t,
    'HTTP/1.1',
    giving(type, (_request, reply) => (entered.open(reply.raw), source)),
  )
  const timers = holdTimers(t, 1000, 15_000)
  const { response } = open()
  const raw = await entered
  await turn()
  return { source, timers, raw, response }
}

t.test('events wait one second for the first, then comment every 15 idle seconds', async (t) => {
  const { source, timers, raw, response } = await start(t, events(Row))
  t.notOk(raw.headersSent)
  timers.get(1000).fire()
  const { status, headers, stream } = await response
  t.same([status, headers['cache-control'], headers['x-accel-buffering']], [200, 'no-cache, no-transform', 'no'])
  t.equal(await nextText(stream), ':\n\n')

  const idle = timers.get(15_000)
  idle.fire()
  t.equal(await nextText(stream), ':\n\n')
  idle.refreshes()
  source.write(ROWS[0])
  t.equal(await nextText(stream), 'data: {"row_id":1}\n\n')
  t.equal(idle.refreshes().length, 1, 'an event puts the comment off')

  source.destroy(new Error('locked'))
  t.equal(await textOf(stream), FAILED)
  t.ok(idle.timer._destroyed, 'the interval is cleared')
})

t.test('lines wait for their first item, however long', async (t) => {
  const { source, timers, response } = await start(t, lines(Row))
  t.equal(timers.size, 0)
  source.destroy(new Error('locked'))
  t.equal((await response).status, 500)
})
