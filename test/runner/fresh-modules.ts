// Each test file runs the project's modules anew, but a worker finds, transforms and compiles them only once.
import { createRequire } from 'node:module'
import { join, sep } from 'node:path'

const SHARED = join(__dirname, '../shared/')

const { cache, extensions } = createRequire(__filename)
const transform = extensions['.ts']
const compiled = new Map()

/** tsx tries several names for each import, so the one that it found is kept. */
function requireFrom(file) {
  const load = createRequire(file)
  const paths = {}
  return Object.assign((name) => {
    const path = (paths[name] ??= load.resolve(name))
    return cache[path] ? cache[path].exports : load(path)
  }, load)
}

/** Node compiles tsx's code as a function that can be called again. The first line is tsx's own, so the source map holds. */
function compile(module, file) {
  const { _compile } = module
  let body
  module._compile = (code, name) => {
    body = _compile.call(module, `return function (exports, require, module) {${code}\n}`, name)
  }
  transform(module, file)
  const load = requireFrom(file)
  return (copy) => body.call(copy.exports, copy.exports, load, copy)
}

extensions['.ts'] = (module, file) => {
  if (!compiled.has(file)) compiled.set(file, compile(module, file))
  compiled.get(file)(module)
}

/** So that no file sees the tags, rules or caches that another left in src/. What test/shared/ holds is kept. */
export function forgetProject() {
  for (const path of Object.keys(cache)) {
    if (!path.includes(`${sep}node_modules${sep}`) && !path.startsWith(SHARED)) delete cache[path]
  }
}
