// The command's time, from its start to its exit.
import { execFileSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { median } from './harness.mjs'

const structSource = (id) => `
// Order${id} is an order.
type Order${id} struct {
	ID     int64     \`json:"id" gorm:"primaryKey"\`
	Email  string    \`json:"email_${id}" binding:"required,email,max=${id + 9}"\`
	Plan   string    \`json:"plan" binding:"oneof=free pro"\`
	Seats  int       \`json:"seats,omitempty" binding:"required_if=Plan pro"\`
	Tags   []string  \`json:"tags" binding:"dive,min=1"\`
	Since  time.Time \`json:"since"\`
	Parent *Order${id >> 1} \`json:"parent"\`
}`

const swaggoSource = (id) => `${structSource(id)}

// @Summary Change order ${id}
// @Param id path int true "The order"
// @Param size query int false "Rows" minimum(1) maximum(${id + 9}) default(5)
// @Param order body Order${id} true "Its new state"
// @Success 200 {object} Envelope{data=[]Order${id}}
// @Failure 404 {object} Envelope
// @Router /orders${id}/{id} [put]
func PutOrder${id}(c *gin.Context) {}`

const humaSource = (id) => `
type Input${id} struct {
	ID   int \`path:"id" maximum:"${id + 9}"\`
	Body struct { Name string \`json:"name" minLength:"1"\` }
}
type Output${id} struct { Body struct { Name string \`json:"name"\` } }

func put${id}(ctx context.Context, input *Input${id}) (*Output${id}, error) { return nil, nil }

func Register${id}(api huma.API) {
	huma.Register(api, huma.Operation{OperationID: "put-${id}", Method: http.MethodPut, Path: "/orders${id}/{id}"}, put${id})
}`

const ENVELOPE = 'type Envelope struct { Data any `json:"data"` }'

const CASES = [
  { count: 1000, what: 'structs of seven fields', source: structSource },
  { count: 10_000, what: 'structs of seven fields', source: structSource },
  {
    count: 1000,
    what: 'swaggo routes, each with its struct',
    source: swaggoSource,
    head: ENVELOPE,
    args: ['--routes'],
  },
  { count: 1000, what: 'huma routes, each with its input and output', source: humaSource, args: ['--routes'] },
]

export function measureFromGo() {
  const cli = fileURLToPath(new URL('../../dist/cli.js', import.meta.url))
  for (const { count, what, source, head = '', args = [] } of CASES) {
    const input = head + Array.from({ length: count }, (_, id) => source(id)).join('\n')
    const times = Array.from({ length: 3 }, () => {
      const started = performance.now()
      execFileSync(process.execPath, [cli, 'from-go', ...args], { input, stdio: ['pipe', 'ignore', 'ignore'] })
      return performance.now() - started
    })
    console.log(`from-go on ${count} ${what}: ${(median(times) / 1000).toFixed(1)} s`)
  }
}
