// Where Go keeps things on disk.
import { existsSync, readFileSync, readdirSync, statSync } from 'node:fs'
import { dirname, join, resolve, sep } from 'node:path'

export interface Module {
  readonly root: string
  readonly manifest: string
  /** The go.mod of each module in its go.work. */
  readonly neighbours: readonly string[]
  /** The folder behind each import path that is its own, or that `replace` or go.work leads to a folder. */
  readonly folders: readonly (readonly [importPath: string, folder: string])[]
}

/** As Go itself, it passes over tests and names that start with a dot or an underscore. */
const isSource = (name: string): boolean => /^[^._].*(?<!_test)\.go$/.test(name)
const isPassedOver = (folder: string): boolean => /^(?:[._].*|vendor|testdata|node_modules)$/.test(folder)

export const isFolder = (path: string): boolean => existsSync(path) && statSync(path).isDirectory()

/** A link to a folder is not followed, so that no walk goes round in circles. */
export function goFilesIn(folder: string, enters: (folder: string) => boolean = () => false): string[] {
  const found = readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name)
    if (!entry.isDirectory()) return isSource(entry.name) ? [path] : []
    return !isPassedOver(entry.name) && enters(path) ? goFilesIn(path, enters) : []
  })
  return found.sort()
}

export function foldersAbove(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...foldersAbove(dirname(folder))]
}

/** How many folders two files have in common, from the root on. */
export function sharedFolders(a: string, b: string): number {
  const [ours, theirs] = [dirname(a).split(sep), dirname(b).split(sep)]
  return [...ours, undefined].findIndex((folder, at) => folder === undefined || folder !== theirs[at])
}

export const isModuleRoot = (folder: string): boolean => existsSync(join(folder, 'go.mod'))

const manifestOf = (root: string): string => readFileSync(join(root, 'go.mod'), 'utf8')
const nameIn = (manifest: string): string => /^\s*module\s+"?([^\s"]+)/m.exec(manifest)?.[1] ?? ''

export function moduleAt(root: string): Module {
  const manifest = manifestOf(root)
  const replaced = [...manifest.matchAll(/(\S+)(?: +v\S+)? +=> +(\.\S*)/g)]
  const workspace = foldersAbove(root).find((folder) => existsSync(join(folder, 'go.work'))) ?? ''
  const used = workspace && readFileSync(join(workspace, 'go.work'), 'utf8').match(/(?<=\s)\.\S*/g)
  const neighbours = [...(used ?? [])].map((path) => resolve(workspace, path)).filter(isModuleRoot)
  const folders = [root, ...neighbours].map((folder): [string, string] => [nameIn(manifestOf(folder)), folder])
  for (const [, path = '', folder = ''] of replaced) folders.push([path, resolve(root, folder)])
  folders.sort(([a], [b]) => b.length - a.length)
  return { root, manifest, neighbours: neighbours.map(manifestOf), folders }
}
