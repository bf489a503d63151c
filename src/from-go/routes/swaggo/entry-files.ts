// Which files a module's scripts point swag at, as in `swag init -g api/server.go`.
import { readdirSync } from 'node:fs'
import { join, sep } from 'node:path'
import type { Workspace } from '../../read/workspace.js'

const SCRIPT = /^(?:(?:gnu)?makefile|taskfile\.ya?ml|justfile|dockerfile|.*\.(?:sh|mk))$/i

/** The command may be a variable, as in `$(SWAG) init`, and may go on over several lines. */
const COMMAND = /swag\S{0,40}[ \t]+init\b(?:\\\r?\n|.){0,2000}/gi
const FLAG = /\s--?(?:g|generalInfo)[\s=\\]+["']?([^\s"']+)/g

function scriptsIn(folder: string): string[] {
  const entries = readdirSync(folder, { withFileTypes: true })
  return entries.filter((entry) => entry.isFile() && SCRIPT.test(entry.name)).map(({ name }) => join(folder, name))
}

/** The command may run in any folder, so only a path's end counts: `/api/main.go` of `$(ROOT)/api/main.go` or `../api/main.go`. */
function endOf(path: string): string {
  const parts = path.split('/')
  return sep + parts.slice(parts.findLastIndex((part) => !/^[\w-][\w.-]*$/.test(part)) + 1).join(sep)
}

/** Of the Go files around this one, those that a `//go:generate` line or a script beside go.mod names. */
export function entryFilesAround(path: string, workspace: Workspace): Set<string> {
  const [module, paths] = [workspace.moduleOf({ path }), workspace.pathsAround(path)]
  const texts = [
    ...paths.flatMap((each) => workspace.textOf(each).match(/^\/\/go:generate .*/gm) ?? []),
    ...(module ? scriptsIn(module.root) : []).map((each) => workspace.textOf(each)),
  ]
  // Of a flag that is given twice, the last counts.
  const named = texts.flatMap((text) => text.match(COMMAND) ?? []).map((line) => [...line.matchAll(FLAG)].at(-1)?.[1])
  const ends = named.flatMap((each) => (each ? endOf(each) : []))
  return new Set(paths.filter((each) => ends.some((end) => (sep + each).endsWith(end))))
}
