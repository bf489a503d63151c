import t from 'tap'
import { ported, served } from './routes.js'

t.test('a huma query field stays in the query, though the path has its name', async (t) => {
  const port = await ported(
    t,
    `
    type In struct { Tenant int ´query:"tenant"´; Owner string ´query:"owner" readOnly:"true"´ }
    func show(ctx context.Context, in *In) (*struct{}, error) { return nil, nil }
    func main() { huma.Get(api, "/t/{tenant}", show) }`,
  )
  const { app, seen } = await served(t, port)
  await app.inject('/t/1?tenant=2&owner=a')
  t.same(seen.input, { tenant: 2, owner: 'a' })
})

t.test('what Go takes without a word still starts, and is still checked', async (t) => {
  const port = await ported(
    t,
    `
    type Filter struct { Owner string ´form:"owner" readonly:"true" binding:"omitempty,required,max=2"´ }
    type Line struct { Shop int ´uri:"shop"´; Sku string ´json:"sku" binding:"required"´ }
    type Order struct { Trace string ´header:"X-Trace"´; Lines []Line ´json:"lines" binding:"dive"´ }
    // @Param filter query Filter true "Filter"
    // @Param order body Order true "Order"
    // @Router /orders [post]
    func add(c *gin.Context) {}`,
  )
  const { refusals } = await served(t, port)
  t.same(await refusals({ method: 'POST', url: '/orders?owner=abc', payload: {} }), ['/owner max'])
  t.same(await refusals({ method: 'POST', url: '/orders', payload: { lines: [{}] } }), ['/lines/0/sku required'])
})
