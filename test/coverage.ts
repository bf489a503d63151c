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

/** Each token of the source, with its offset in the code that ran and its offset in `source`. */
function tokensOf(source, { data, url, lineLengths }) {
  // Newer versions of Node leave the map in its URL until a stack needs it.
  const map = new SourceMap(data ?? JSON.parse(Buffer.from(url.split(',')[1], 'base64').toString()))
  const lineStarts = [0, ...[...source.matchAll(/\n/g)].map(({ index }) => index + 1)]
  const tokens = []
  let ran = 0
  for (const [line, length] of lineLengths.entries()) {
    for (let column = 0; column <= length; column++, ran++) {
      const { generatedLine, generatedColumn, originalLine, originalColumn } = map.findEntry(line, column)
      if (generatedLine !== line || generatedColumn !== column) continue
      tokens.push({ ran, written: lineStarts[originalLine] + originalColumn })
    }
  }
  return tokens
}

/**
 * Moves V8's ranges onto the TypeScript. c8 can do so, but is wrong twice for what tsx writes: it takes the first line
 * of a range that never ran for covered, and lays tsx's own helpers at line 1.
 */
function inSource(functions, source, tokens) {
  const lineStart = (offset) => source.lastIndexOf('\n', offset) + 1
  function moved({ startOffset, endOffset, count }) {
    const inside = tokens.filter(({ ran }) => ran >= startOffset && ran < endOffset).map(({ written }) => written)
    if (inside.length === 0) return []
    const [first, last] = [Math.min(...inside), Math.max(...inside)]
    const next = tokens.find(({ ran, written }) => ran >= endOffset && written > last)?.written ?? source.length
    // c8 judges a line only by a range that holds all of it.
    const opensLine = /^\s*(?:[?:]|else|&&|\|\||\?\?)?\s*$/.test(source.slice(lineStart(first), first))
    const end = Math.min(next, source.indexOf('\n', last))
    return [{ startOffset: opensLine ? lineStart(first) : first, endOffset: end, count }]
  }
  return functions
    .filter(({ ranges }) => moved(ranges[0]).length > 0)
    .map((each) => ({ ...each, ranges: each.ranges.flatMap(moved) }))
}

function rewriteCounts(file) {
  const { result, 'source-map-cache': maps } = JSON.parse(readFileSync(file, 'utf8'))
  const scripts = result
    .filter(({ url }) => url.startsWith(SRC))
    .map((script) => {
      const source = readFileSync(new URL(script.url), 'utf8')
      return { ...script, functions: inSource(script.functions, source, tokensOf(source, maps[script.url])) }
    })
  writeFileSync(file, JSON.stringify({ result: scripts }))
}

const holdsOnlyTypes = (file) =>
  transformSync(readFileSync(join(root, file), 'utf8'), { loader: 'ts', minifyWhitespace: true }).code === ''

rmSync(join(root, 'coverage'), { recursive: true, force: true })
const env = { ...process.env, NODE_V8_COVERAGE: countsFolder }
const testStatus = node(['--import=tsx', join(__dirname, 'run.ts'), ...process.argv.slice(2)], { env })

for (const name of readdirSync(countsFolder)) rewriteCounts(join(countsFolder, name))
const typesOnly = globSync('src/**/*.ts', { cwd: root, posix: true }).filter(holdsOnlyTypes)
const c8 = createRequire(__filename).resolve('c8/bin/c8.js')
const reportStatus = node([c8, 'report', ...typesOnly.map((file) => `--exclude=${file}`)], { cwd: root })
process.exitCode = testStatus || reportStatus
