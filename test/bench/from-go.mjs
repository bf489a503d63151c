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

export function measureFromGo() {
  const cli = fileURLToPath(new URL('../../dist/cli.js', import.meta.url))
  for (const count of [1000, 10_000]) {
    const input = Array.from({ length: count }, (_, id) => structSource(id)).join('\n')
    const times = Array.from({ length: 3 }, () => {
      const started = performance.now()
      execFileSync(process.execPath, [cli, 'from-go'], { input, stdio: ['pipe', 'ignore', 'ignore'] })
      return performance.now() - started
    })
    console.log(`from-go on ${count} structs of seven fields: ${(median(times) / 1000).toFixed(1)} s`)
  }
}
