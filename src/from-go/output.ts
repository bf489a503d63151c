import { existsSync, mkdirSync, readFileSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'

/** Replaces a file whole or not at all. One that says the same already is not touched. */
export function replaceFile(path: string, text: string): void {
  const known = existsSync(path) ? statSync(path) : undefined
  // A device or a pipe cannot be replaced.
  if (known && !known.isFile()) return writeFileSync(path, text)
  if (firstDifference(path, text) === undefined) return
  const target = known ? realpathSync(path) : path
  const draft = `${target}.${process.pid}.tmp`
  mkdirSync(dirname(target), { recursive: true })
  try {
    writeFileSync(draft, text, { mode: known?.mode })
    renameSync(draft, target)
  } finally {
    rmSync(draft, { force: true })
  }
}

/** The first line at which the file differs, whatever its line ends; 0 when it is not there. */
export function firstDifference(path: string, text: string): number | undefined {
  if (!existsSync(path)) return 0
  const [held, wanted] = [readFileSync(path, 'utf8').split(/\r?\n/), text.split('\n')]
  const at = (held.length > wanted.length ? held : wanted).findIndex((_, line) => held[line] !== wanted[line])
  return at < 0 ? undefined : at + 1
}
