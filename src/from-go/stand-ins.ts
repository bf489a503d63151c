// The module that `--types` names. It is read and never run, as it may be TypeScript or import the output.
import { readFileSync } from 'node:fs'
import { dirname, relative, sep } from 'node:path'
import { UsageError } from './errors.js'

const COMMENT_OR_TEXT = /\/\/.*|\/\*[^]*?\*\/|'(?:\\.|[^\\'\n])*'|"(?:\\.|[^\\"\n])*"|`(?:\\[^]|[^\\`])*`/g
const EXPORT = /\bexport\s*(?:(?:const|let|var|function)\s+([\p{ID_Continue}$]+)|\{([^}]*)\}|(\*|const\s*[{[]))/gu

export function exportsOf(file: string): Set<string> {
  const code = readFileSync(file, 'utf8').replace(COMMENT_OR_TEXT, ' ')
  const names = [...code.matchAll(EXPORT)].flatMap(([, name, list = '', unnamed]) => {
    if (unnamed) throw new UsageError(`--types: ${file} has "export ${unnamed}"; write export { A, B } instead`)
    return name ?? list.split(',').flatMap((item) => (/^\s*type\s/.test(item) ? [] : (/\S+(?=\s*$)/.exec(item) ?? [])))
  })
  return new Set(names)
}

/** How the output imports it. TypeScript wants `./own.js` for own.ts. */
export function specifierOf(file: string, out = 'output'): string {
  const path = relative(dirname(out), file).replaceAll(sep, '/')
  return (path.startsWith('../') ? path : `./${path}`).replace(/\.(m?)ts$/, '.$1js')
}
