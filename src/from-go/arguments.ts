import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { parseArgs } from 'node:util'
import { UsageError } from './errors.js'
import { unknownName } from './library.js'
import { FRAMEWORKS, type FrameworkName } from './frameworks/detect.js'
import { goFilesIn, isFolder } from './read/files.js'

export const HELP = `Usage: fastify-struct-tags from-go [options] [paths...]

Writes descriptors from the structs in Go files and folders. With no path, it reads standard input.
What cannot be carried over is a line on standard error, once for each cause.
A route that would leak or skip a check does not start, until --types or --accept settles that.

  --out FILE    TypeScript, or JavaScript for .js and .mjs; else standard output
  --from NAME   whose tags these are: ${FRAMEWORKS.join(', ')};
                by default from the imports, go.mod or the tags themselves
  --only A,B    these types, and those they reach; pkg.A picks one of several
  --routes      the routes of swaggo's comments or huma's operations, and the types they use;
                --only then takes their keys too
  --general FILE
                the Go file with swaggo's @title and @BasePath, where several have them
  --types FILE  a module of yours; an export with a Go type's name stands in for that type
  --accept A,B  takes these types as they are written, though Go does more; or all
  --keep-tags a,b
                keeps the service's own tags, for defineTag
  --check       writes nothing, and fails when FILE is out of date
  --help        this text

Exit code: 0 when it is written or up to date, notes or not; 1 when it is out of date,
nothing was found, or FILE cannot be written; 2 for a mistake in the arguments.
`

export interface Arguments {
  /** Go files. None when standard input is to be read. */
  readonly paths: readonly string[]
  readonly out?: string
  readonly from?: FrameworkName
  readonly only?: readonly string[]
  readonly general?: string
  readonly types?: string
  readonly accept: string[]
  readonly keepTags: string[]
  readonly routes: boolean
  readonly check: boolean
}

const OPTIONS = {
  out: { type: 'string' },
  from: { type: 'string' },
  only: { type: 'string', multiple: true },
  general: { type: 'string' },
  types: { type: 'string' },
  accept: { type: 'string', multiple: true },
  'keep-tags': { type: 'string', multiple: true },
  routes: { type: 'boolean' },
  check: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
} as const

function filesAt(written: string): string[] {
  // A folder is read with all inside it, so Go's `./...` means the same.
  const path = resolve(written.replace(/(?<=^|[/\\])\.\.\.$/, ''))
  if (!existsSync(path)) throw new UsageError(`${written} does not exist`)
  const files = isFolder(path) ? goFilesIn(path, () => true) : [path]
  if (files.length === 0) throw new UsageError(`${written} holds no Go file`)
  return files
}

const namesIn = (lists: readonly string[] = []): string[] =>
  lists.flatMap((list) => list.split(',').map((name) => name.trim())).filter(Boolean)

/** Undefined when help is asked for. */
export function readArguments(args: string[]): Arguments | undefined {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true })
  const { out, from, only, general, types, routes = false, check = false, help } = values
  const [command, ...paths] = positionals
  if (help) return undefined
  if (command !== 'from-go') throw new UsageError('the first argument must be the command, from-go')
  const [empty] = Object.entries(values).find(([, value]) => [value].flat().includes('')) ?? []
  if (empty) throw new UsageError(`--${empty} needs a value`)
  if (from !== undefined && !FRAMEWORKS.includes(from as FrameworkName)) {
    throw new UsageError(`${unknownName('framework', from, FRAMEWORKS)}; --from takes ${FRAMEWORKS.join(', ')}`)
  }
  if (check && out === undefined) throw new UsageError('--check needs --out, the file to compare with')
  if (out !== undefined && (isFolder(out) || /\.(?:go|cjs)$/.test(out))) {
    throw new UsageError(`--out takes a .ts, .js or .mjs file, which ${out} is not`)
  }
  for (const [flag, file] of Object.entries({ types, general })) {
    if (file !== undefined && !existsSync(file)) throw new UsageError(`--${flag} names ${file}, which does not exist`)
  }
  if (types !== undefined && (isFolder(types) || !/\.m?[jt]s$/.test(types) || resolve(types) === resolve(out ?? ''))) {
    throw new UsageError(`--types takes a .ts, .js or .mjs file of your own, which ${types} is not`)
  }
  return {
    ...{ out, types, routes, check },
    paths: [...new Set(paths.filter((path) => path !== '-').flatMap(filesAt))].sort(),
    from: from as FrameworkName | undefined,
    only: only && namesIn(only),
    general: general && resolve(general),
    accept: namesIn(values.accept),
    keepTags: namesIn(values['keep-tags']),
  }
}
