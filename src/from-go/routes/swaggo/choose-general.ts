// Which file holds a module's general API info. Other files may have stray copies.
import { readdirSync } from 'node:fs'
import { join, sep } from 'node:path'
import { UsageError } from '../../errors.js'
import { mentionsOf } from '../../read/code.js'
import { constantAt } from '../../read/constants.js'
import { shown, type Workspace } from '../../read/workspace.js'
import { GeneralInfo } from './general.js'

const SCRIPT = /^(?:(?:gnu)?makefile|taskfile\.ya?ml|justfile|dockerfile|.*\.(?:sh|mk))$/i

/** The last `-g` of `swag init` or `$(SWAG) init`. It may run in any folder, so only the end of its path counts. */
const COMMAND =
  /swag\S{0,40}[ \t]+init\b(?:\\\r?\n|.){0,2000}\s--?(?:g|generalInfo)[\s=\\]+\S*?((?:\w[\w.-]*\/)*[\w.-]+\.go)/gi

/** The ends of the paths that a `//go:generate` line or a script beside go.mod points swag at. */
function pointedAt(paths: readonly string[], workspace: Workspace): string[] {
  const root = workspace.moduleOf({ path: paths[0] as string })?.root
  const entries = root ? readdirSync(root, { withFileTypes: true }) : []
  const scripts = entries.filter((each) => each.isFile() && SCRIPT.test(each.name))
  const texts = scripts.map(({ name }) => workspace.textOf(join(root as string, name)))
  for (const path of paths) texts.push(...(workspace.textOf(path).match(/^\/\/go:generate .*/gm) ?? []))
  return texts.flatMap((text) => [...text.matchAll(COMMAND)].map(([, end = '']) => join(sep, end)))
}

/** `paths` are the module's files, and `given` is what `--general` names. */
export function generalOf(paths: readonly string[], workspace: Workspace, given?: string): GeneralInfo | undefined {
  const mentioning = paths.filter((each) => /@(?:title|basepath|host|securitydef)/i.test(workspace.textOf(each)))
  let candidates = (given ? [given] : mentioning).map((each) => new GeneralInfo(workspace.file(each)))
  const ends = pointedAt(paths, workspace)
  const preferences: ((candidate: GeneralInfo) => boolean)[] = [
    ({ file }) => ends.some((end) => file.path.endsWith(end)),
    // Without -g, swag reads main.go.
    ({ file, isOfApi }) => isOfApi && file.packageName === 'main',
    ({ file, isOfApi }) => isOfApi && workspace.paths.includes(file.path),
  ]
  for (const prefers of preferences) if (candidates.some(prefers)) candidates = candidates.filter(prefers)
  const [general, ...others] = candidates.filter(({ isOfApi }) => isOfApi || given)
  if (!general) return undefined
  if (others.length > 0) {
    const files = [general, ...others].map(({ file }) => shown(file.path)).join(', ')
    throw new UsageError(`several files describe the API: ${files}. Name the one that swag reads in --general`)
  }
  for (const { receiver, value, file, place } of mentionsOf('BasePath', paths, workspace)) {
    if (!value || !receiver?.text.includes('SwaggerInfo')) continue
    const prefix = constantAt(value, file)
    if (typeof prefix === 'string') general.basePath = prefix
    else general.notes.push({ place, why: 'the prefix is set as the program runs, so the URLs use @BasePath' })
  }
  return general
}
