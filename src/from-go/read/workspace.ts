// The files that were asked for, and the packages that their types lead to.
import { readFileSync } from 'node:fs'
import { dirname, join, relative } from 'node:path'
import { remember } from '../library.js'
import { typeIn, type Found, type GoFile, type Import, type Imported } from './declarations.js'
import type { NameExpression, Package, TypeDeclaration } from './declarations.js'
import { foldersAbove, goFilesIn, isFolder, isModuleRoot, moduleAt, type Module } from './files.js'
import { LIBRARY_TYPES } from './library-types.js'
import { ParsedFile } from './parse-file.js'
import { importsIn } from './syntax.js'

export const PASTED = '<stdin>'

/** A path as messages give it. */
export const shown = (path: string): string => (relative('', path).startsWith('..') ? path : relative('', path))

function packageOver(files: readonly GoFile[]): Package {
  const types = new Map<string, TypeDeclaration[]>()
  const named = files.flatMap((file) => file.types).filter(({ isUnnamed }) => !isUnnamed)
  for (const type of named) remember(types, type.name, () => []).push(type)
  return { files, types, constants: new Map(files.flatMap((file) => file.constants).map((each) => [each.name, each])) }
}

/** By custom, the last part of an import path without its version. */
const usualName = (path: string): string => /(?:go[-.])?([^/]+?)(?:[./]v\d+|[-.]go)?$/.exec(path)?.[1] ?? path

/** oapi-codegen's package is plain `types`, and its own output imports it under this name. */
const libraryName = (path: string): string =>
  /\/oapi-codegen\/.*types$/.test(path) ? 'openapi_types' : usualName(path)

export class Workspace {
  readonly #texts = new Map<string, string>()
  readonly #files = new Map<string, GoFile>()
  readonly #packages = new Map<string, Package>()
  readonly #modules = new Map<string, Module | undefined>()
  readonly #imports = new Map<Import, Package | undefined>()
  readonly #around = new Map<Module, string[]>()
  readonly #importPaths = new Map<string, string[]>()

  constructor(
    readonly paths: readonly string[],
    pasted?: string,
  ) {
    if (pasted !== undefined) this.#texts.set(PASTED, pasted)
  }

  textOf(path: string): string {
    return remember(this.#texts, path, () => readFileSync(path, 'utf8'))
  }

  /** The paths that these files import. */
  importsIn(paths: readonly string[]): string[] {
    return [...new Set(paths.flatMap((path) => remember(this.#importPaths, path, () => importsIn(this.textOf(path)))))]
  }

  file(path: string): GoFile {
    return remember(this.#files, path, () => new ParsedFile(path, this.textOf(path), this))
  }

  packageOf(file: GoFile): Package {
    const folder = dirname(file.path)
    return remember(this.#packages, `${file.path && folder}\0${file.packageName}`, () => {
      if (file.path === PASTED || file.path === '') return packageOver([file])
      const paths = new Set([...goFilesIn(folder), ...this.paths.filter((path) => dirname(path) === folder), file.path])
      const files = [...paths].map((path) => this.file(path))
      return packageOver(files.filter((each) => each.packageName === file.packageName))
    })
  }

  moduleOf({ path }: { readonly path: string }): Module | undefined {
    if (path === PASTED || path === '') return undefined
    return remember(this.#modules, dirname(path), () => {
      const root = foldersAbove(dirname(path)).find(isModuleRoot)
      return root === undefined ? undefined : remember(this.#modules, join(root, 'go.mod'), () => moduleAt(root))
    })
  }

  /**
   * All files of a file's module. Outside a module, those that were asked for.
   * If only `package main` was asked for, the module's other programs are left out, as their settings do not apply.
   */
  pathsAround(path: string): readonly string[] {
    const module = this.moduleOf({ path })
    if (!module) return this.paths
    return remember(this.#around, module, () => {
      const given = this.paths.filter((each) => this.moduleOf({ path: each }) === module)
      const all = [...new Set([...goFilesIn(module.root, (each) => !isModuleRoot(each)), ...given])]
      const isProgram = (each: string): boolean => /^package[ \t]+main\b/m.test(this.textOf(each))
      if (given.length === 0 || !given.every(isProgram)) return all
      const folders = new Set(given.map((each) => dirname(each)))
      return all.filter((each) => folders.has(dirname(each)) || !isProgram(each))
    })
  }

  /** The files around those that were asked for, module by module. */
  get modules(): (readonly string[])[] {
    return [...new Set(this.paths.map((path) => this.pathsAround(path)))]
  }

  /** Where an import of the app's own should be. */
  #folderOf({ path }: Import, file: GoFile): string | undefined {
    const [prefix, folder] = this.moduleOf(file)?.folders.find(([own]) => `${path}/`.startsWith(`${own}/`)) ?? []
    return folder && join(folder, path.slice(prefix?.length))
  }

  importedBy(each: Import, file: GoFile): Package | undefined {
    return remember(this.#imports, each, () => {
      const folder = this.#folderOf(each, file)
      const files = folder && isFolder(folder) ? goFilesIn(folder).map((path) => this.file(path)) : []
      return files.find(({ packageName }) => !['main', ''].includes(packageName))?.home
    })
  }

  importOf(qualifier: string, file: GoFile): Imported {
    const source =
      file.imports.find(({ alias, path }) => (alias ?? usualName(path)) === qualifier) ??
      file.imports.find((each) => !each.alias && this.importedBy(each, file)?.files[0]?.packageName === qualifier)
    const packageName = source ? libraryName(source.path) : qualifier
    return { source, own: source && this.importedBy(source, file), packageName }
  }

  find({ qualifier, name }: NameExpression, file: GoFile, within: string | undefined): Found {
    if (qualifier === undefined) {
      const inFile = file.home.types.get(name)?.find((type) => type.file === file && type.within === within)
      const dotted = file.imports.filter(({ alias }) => alias === '.').map((each) => this.importedBy(each, file))
      return inFile ?? [file.home, ...dotted].flatMap((home) => typeIn(home, name) ?? [])[0] ?? { spelled: name }
    }
    const { source, own, packageName } = this.importOf(qualifier, file)
    const spelled = `${packageName}.${name}`
    const missing = source && !own && this.#folderOf(source, file) ? source.path : undefined
    // A library's type has no file.
    const text = LIBRARY_TYPES.has(spelled) && `package ${packageName}\ntype ${name} ${LIBRARY_TYPES.get(spelled)}`
    const library = text ? remember(this.#files, text, () => new ParsedFile('', text, this)) : undefined
    return typeIn(own, name) ?? library?.types[0] ?? { spelled, missing }
  }
}
