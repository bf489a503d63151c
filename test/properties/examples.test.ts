import assert from 'node:assert/strict'
import fc from 'fast-check'
import t from 'tap'
import { VERSIONS, documentOf, inVersion } from '../support/document.js'
import { withoutDemandsForSecrets } from './agreement.js'
import { check, tally } from './check.js'
import { judgeExamples } from './example-judge.js'
import { mixedShapes, shapes } from './generators/shapes.js'
import { tallyOfEithers } from './places.js'
import { serveShapes } from './shape-server.js'

t.test('the server takes the example of each body, and no example shows what is hidden or private', async (t) => {
  const outcomes = tally()
  const eithers = tallyOfEithers('wire')
  await check(
    4,
    fc.array(fc.oneof(shapes(), mixedShapes()), { minLength: 1, maxLength: 12, size: 'max' }),
    async (all) => {
      const { app, routes } = await serveShapes(all, { annotate: true })
      const { paths } = await documentOf(app)
      for (const { shape, url, post } of routes) {
        const { example } = paths[url].post.requestBody.content['application/json']
        assert.doesNotMatch(
          JSON.stringify(paths[url].get.responses[200].content['application/json'].example ?? ''),
          /secret|hidden/,
        )
        outcomes.add(example === undefined ? 'without one' : 'with an example')
        if (example === undefined) continue
        eithers.add(shape, example)
        const response = await post(example)
        assert.equal(response.statusCode, 200, `${JSON.stringify(example)} got ${response.body}`)
        assert.doesNotMatch(JSON.stringify(example), /hidden/)
      }
    },
  )
  eithers.assertMet(t)
  outcomes.assertShare(t, 'with an example', 0.7)
})

for (const components of ['shared', 'split']) {
  t.test(`each example passes the schema beside it, with ${components} components`, async (t) => {
    let total = 0
    const apps = fc.array(fc.oneof(shapes(), mixedShapes()), { minLength: 1, maxLength: 12, size: 'max' })
    await check(4, apps, fc.constantFrom(...VERSIONS), async (all, version) => {
      const { app } = await serveShapes(all, { annotate: true, components, ...inVersion(version) })
      const [document, isSplit] = [await documentOf(app), components === 'split']
      const { faults, count } = judgeExamples(isSplit ? document : withoutDemandsForSecrets(document), isSplit)
      assert.deepEqual(faults, [])
      total += count
    })
    t.ok(total > 100, `${total} examples`)
  })
}
