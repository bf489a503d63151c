// tap's settings as `npm test` applies them. They are written in .taprc, because tap reads no TypeScript.
import { readFileSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { join } from 'node:path'
import { parse } from 'yaml'

interface Taprc {
  include: string[]
  'node-arg': string[]
  'test-env': string[]
  timeout: number
  jobs?: number
}

const taprc: Taprc = parse(readFileSync(join(__dirname, '.taprc'), 'utf8'))

export default {
  include: taprc.include,
  nodeArgs: taprc['node-arg'],
  env: Object.fromEntries(taprc['test-env'].map((pair) => pair.split(/=(.*)/))),
  // As in tap, the environment outranks the file.
  seconds: Number(process.env.TAP_TIMEOUT) || taprc.timeout,
  jobs: Number(process.env.TAP_JOBS) || (taprc.jobs ?? availableParallelism()),
}
