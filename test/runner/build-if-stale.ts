// `npx tap` runs this first, as some tests use dist/. `npm test` builds by itself.
import { execSync } from 'node:child_process'
import { statSync } from 'node:fs'
import { join } from 'node:path'
import { globSync } from 'glob'

const cwd = join(__dirname, '../..')
const changedAt = (file) => statSync(join(cwd, file), { throwIfNoEntry: false })?.mtimeMs ?? 0

// The declarations are written last.
const builtAt = changedAt('dist/index.d.ts')
if (globSync(['src/**', 'esbuild.config.mjs', 'package.json'], { cwd }).some((file) => changedAt(file) > builtAt)) {
  // `disable-coverage` does not reach this script, and tap would report on the bundle that the build loads.
  const env = { ...process.env, _TAPJS_PROCESSINFO_COVERAGE_: '0' }
  execSync('npm run -s build:js && npm run -s build:types -- --noCheck', { cwd, env, stdio: 'inherit' })
}
