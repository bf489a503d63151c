// Usage: as run.ts. Runs the tests while V8 counts, and has c8 report on src/ with the settings in .c8rc.json.
import { spawnSync } from 'node:child_process'
import { readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { SourceMap, createRequire } from 'node:module'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { transformSync } from 'esbuild'
import { globSync } from 'glob'

const root = join(__dirname, '..')
const countsFolder = join(root, 'coverage/tmp')
const SRC = pathToFileURL(join(root, 'src/')).href

const node = (args, options) => spawnSync(process.execPath, args, { stdio: 'inherit', ...options }).status ?? 1

/** tsx adds helpers and a getter for each export. c8 would lay those that never ran at a file's first line. */
function withoutAddedCode(functions, { data, lineLengths }) {
  const map = new SourceMap(data)
  function placeOf(offset) {
    let line = 0
    while (offset > lineLengths[line]) offset -= lineLengths[line++] + 1
    const { generatedLine, generatedColumn } = map.findEntry(line, offset)
    return `${generatedLine}:${generatedColumn}`
  }
  const holdsSource = ({ startOffset, endOffset }) => placeOf(startOffset - 1) !== placeOf(endOffset - 1)
  return functions
    .filter(({ ranges }) => holdsSource(ranges[0]))
    .map((each) => ({ ...each, ranges: each.ranges.filter(holdsSource) }))
}

/** Newer versions of Node leave a source map in its data: URL until a stack needs it, and c8 does not look there. */
function decoded({ data, url, lineLengths }) {
  return { data: data ?? JSON.parse(Buffer.from(url.split(',')[1], 'base64').toString()), lineLengths }
}

function keepOnlySource(file) {
  const { result, 'source-map-cache': cache } = JSON.parse(readFileSync(file, 'utf8'))
  const scripts = result.filter(({ url }) => url.startsWith(SRC))
  const maps = Object.fromEntries(scripts.map(({ url }) => [url, decoded(cache[url])]))
  const kept = {
    result: scripts.map((script) => ({ ...script, functions: withoutAddedCode(script.functions, maps[script.url]) })),
    'source-map-cache': maps,
  }
  writeFileSync(file, JSON.stringify(kept))
}

const holdsOnlyTypes = (file) =>
  transformSync(readFileSync(join(root, file), 'utf8'), { loader: 'ts', minifyWhitespace: true }).code === ''

rmSync(join(root, 'coverage'), { recursive: true, force: true })
const env = { ...process.env, NODE_V8_COVERAGE: countsFolder }
const testStatus = node(['--import=tsx', join(__dirname, 'run.ts'), ...process.argv.slice(2)], { env })

for (const name of readdirSync(countsFolder)) keepOnlySource(join(countsFolder, name))
const typesOnly = globSync('src/**/*.ts', { cwd: root, posix: true }).filter(holdsOnlyTypes)
const c8 = createRequire(__filename).resolve('c8/bin/c8.js')
const reportStatus = node([c8, 'report', ...typesOnly.map((file) => `--exclude=${file}`)], { cwd: root })
process.exitCode = testStatus || reportStatus
