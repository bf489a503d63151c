// Runs tap with the settings of tap.config.ts, which tap cannot read by itself.
import { spawnSync } from 'node:child_process'
import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { bin } from 'tap/package.json'
import settings from '../tap.config.js'

const root = join(__dirname, '..')
const tap = join(root, 'node_modules', 'tap', bin.tap)
const rcFile = join(root, '.tap', 'settings.json')
mkdirSync(join(root, '.tap'), { recursive: true })
writeFileSync(rcFile, JSON.stringify(settings))

const { status } = spawnSync(process.execPath, [tap, ...process.argv.slice(2)], {
  cwd: root,
  env: { ...process.env, TAP_RCFILE: rcFile },
  stdio: 'inherit',
})
process.exit(status ?? 1)
