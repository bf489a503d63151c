// Runs tap with the settings of tap.config.ts, which tap cannot read by itself.
import { spawnSync } from 'node:child_process'
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { bin } from 'tap/package.json'
import settings from '../tap.config.js'

const root = join(__dirname, '..')
const tap = join(root, 'node_modules', 'tap', bin.tap)
const rcFile = join(root, '.tap', 'settings.json')
const results = join(root, '.tap', 'results.tap')
mkdirSync(join(root, '.tap'), { recursive: true })
writeFileSync(rcFile, JSON.stringify({ ...settings, 'output-file': results }))
writeFileSync(results, '')

const { status } = spawnSync(process.execPath, [tap, ...process.argv.slice(2)], {
  cwd: root,
  env: { ...process.env, TAP_RCFILE: rcFile },
  stdio: 'inherit',
})

// tap's quiet reporters print no totals, and hide why a test was skipped.
const output = readFileSync(results, 'utf8')
for (const [skip] of output.matchAll(/(?<=ok \d+ - ).* # SKIP.*/g)) console.log(skip)
const {
  pass = 0,
  fail = 0,
  skip = 0,
} = Object.fromEntries(
  [...(/^# \{ total.*/m.exec(output)?.[0] ?? '').matchAll(/(\w+): (\d+)/g)].map(([, key, count]) => [key, count]),
)
console.log(`\n${pass} passed, ${fail} failed, ${skip} skipped`)
process.exit(status ?? 1)
