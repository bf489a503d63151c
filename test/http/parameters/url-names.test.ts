import t from 'tap'
import { dto } from '../../../src/index.js'
import { getter, int, serve } from '../../support/server.js'

t.test('an input field with the name of a URL parameter is read from the path', async (t) => {
  for (const [fields, url, target, seen] of [
    [{ tenant: int() }, '/t/:tenant', '/t/1?tenant=2', { tenant: 1 }],
    [{ shopId: int({ json: 'shop_id' }) }, '/:shop_id', '/1?shop_id=2&shopId=3', { shopId: 1 }],
    [{ shopId: int({ json: 'shop_id' }) }, '/:shopId', '/1?shop_id=2&shopId=3', { shopId: 1 }],
    [{ shop: int({ schema: 'id' }) }, '/:id(^\\d+)', '/1?id=2', { shop: 1 }],
    [{ id: int({ openapi: 'readOnly' }) }, '/:id', '/1?id=2', { id: 1 }],
    [{ ids: { type: '[]int' } }, '/:ids', '/1,2?ids=3', { ids: [1, 2] }],
    [{ id: int() }, '/t/:id?', '/t?id=2', {}],
    [{ id: int({ schema: ',location=query' }) }, '/:id', '/1?id=2', { id: 2 }],
    [{ key: int({ schema: 'id,location=path' }), id: int() }, '/:id', '/1?id=2', { key: 1, id: 2 }],
  ]) {
    t.strictSame((await (await getter(fields, url))(target)).seen, seen, `${url} ${target}`)
  }
  const refused = await (await getter({ id: int() }, '/:id'))('/x?id=2')
  t.has(refused.json().errors, [{ in: 'path', path: '/id' }])
})

t.test('each route that shares the DTO decides by its whole URL, and the document agrees', async (t) => {
  const schema = { input: dto('Filter', { tenant: int() }) }
  const list = async (scope) => void scope.get('/items', { schema }, async ({ input }) => input)
  const app = await serve((app) => app.register(list, { prefix: '/t/:tenant' }).register(list))
  t.strictSame((await app.inject('/t/1/items?tenant=2')).json(), { tenant: 1 })
  t.strictSame((await app.inject('/items?tenant=2')).json(), { tenant: 2 })
  const placesIn = (path) => app.swagger().paths[path].get.parameters.map((each) => [each.in, Boolean(each.required)])
  t.strictSame(placesIn('/t/{tenant}/items'), [['path', true]])
  t.strictSame(placesIn('/items'), [['query', false]])
})
