// The files that were asked for, and the packages that their types lead to.
import { readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { remember } from '../library.js'
import { constantValues } from './constants.js'
import type { Constant, GoFile, Import, NameExpression, Note, TypeDeclaration } from './declarations.js'
import { foldersAbove, goFilesIn, isFolder, isModuleRoot, moduleAt, type Module } from './files.js'
import { libraryType } from './library-types.js'
import { parseFile } from './parse-file.js'

export const PASTED = '<stdin>'

export interface Package {
  readonly files: readonly GoFile[]
  readonly types: ReadonlyMap<string, TypeDeclaration>
  readonly valueOf: (constant: string) => Constant | undefined
}

/** A declaration, or else the name as its own package spells it and whether that package should have been there. */
export type Found = TypeDeclaration | { readonly spelled: string; readonly missing?: string }

function packageOver(files: readonly GoFile[]): Package {
  const declared = files.flatMap(({ types }) => types).filter(({ within }) => within === undefined)
  return {
    files,
    types: new Map(declared.reverse().map((type) => [type.name, type])),
    valueOf: constantValues(files.flatMap(({ constants }) => constants)),
  }
}

/** By custom, the last part of an import path without its version. */
const usualName = (path: string): string => /(?:go[-.])?([^/]+?)(?:[./]v\d+|[-.]go)?$/.exec(path)?.[1] ?? path

/** oapi-codegen's package is plain `types`, and its own output imports it under this name. */
const libraryName = (path: string): string =>
  /\/oapi-codegen\/.*types$/.test(path) ? 'openapi_types' : usualName(path)

export class Workspace {
  readonly #texts = new Map<string, string>()
  readonly #files = new Map<string, GoFile>()
  readonly #types = new Map<GoFile, Map<string, TypeDeclaration[]>>()
  readonly #packages = new Map<string, Package>()
  readonly #modules = new Map<string, Module | undefined>()
  readonly #folders = new Map<string, string | undefined>()
  readonly #imports = new Map<Import, Package | undefined>()
  readonly #around = new Map<Module, string[]>()
  readonly #unreadable: Note[] = []

  constructor(
    readonly paths: readonly string[],
    pasted?: string,
  ) {
    // The types of libraries have no file.
    this.#texts.set('', '')
    if (pasted !== undefined) this.#texts.set(PASTED, pasted)
  }

  textOf(path: string): string {
    return remember(this.#texts, path, () => {
      try {
        return readFileSync(path, 'utf8')
      } catch (error) {
        this.#unreadable.push({
          place: { file: path, line: 1 },
          why: `it cannot be read (${(error as { code: string }).code})`,
        })
        return ''
      }
    })
  }

  file(path: string): GoFile {
    return remember(this.#files, path, () => parseFile(path, this.textOf(path)))
  }

  packageOf(file: GoFile): Package {
    const isOnDisk = file.path !== PASTED && file.path !== ''
    return remember(this.#packages, `${isOnDisk ? dirname(file.path) : file.path}\0${file.packageName}`, () => {
      if (!isOnDisk) return packageOver([file])
      const paths = new Set([
        ...goFilesIn(dirname(file.path)),
        ...this.paths.filter((path) => dirname(path) === dirname(file.path)),
      ])
      return packageOver(
        [...paths].map((path) => this.file(path)).filter((each) => each.packageName === file.packageName),
      )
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
      // By its text, since a file that is parsed gives notes.
      const isProgram = (each: string): boolean => /^package[ \t]+main\b/m.test(this.textOf(each))
      if (given.length === 0 || !given.every(isProgram)) return all
      const folders = new Set(given.map((each) => dirname(each)))
      return all.filter((each) => folders.has(dirname(each)) || !isProgram(each))
    })
  }

  /** Where an import of the app's own should be. Without a go.mod, the end of its path is sought in the folders above. */
  #folderOf({ path }: Import, file: GoFile): string | undefined {
    return remember(this.#folders, `${file.path}\0${path}`, () => {
      const module = this.moduleOf(file)
      const [prefix, folder] = module?.folders.find(([own]) => `${path}/`.startsWith(`${own}/`)) ?? []
      if (module || file.path === PASTED) return folder && join(folder, path.slice(prefix?.length))
      const ends = [...path.matchAll(/\//g)].map(({ index }) => path.slice(index))
      const places = ends.flatMap((end) => foldersAbove(dirname(file.path)).map((above) => join(above, end)))
      return places.find((place) => place !== dirname(file.path) && isFolder(place) && goFilesIn(place).length > 0)
    })
  }

  #packageAt(folder: string | undefined): Package | undefined {
    const files = folder && isFolder(folder) ? goFilesIn(folder).map((path) => this.file(path)) : []
    const file = files.find(({ packageName }) => !['main', ''].includes(packageName))
    return file && this.packageOf(file)
  }

  #typesIn(file: GoFile): ReadonlyMap<string, TypeDeclaration[]> {
    return remember(this.#types, file, () => {
      const byName = new Map<string, TypeDeclaration[]>()
      for (const type of file.types) if (!type.isUnnamed) remember(byName, type.name, () => []).push(type)
      return byName
    })
  }

  importedBy(each: Import, file: GoFile): Package | undefined {
    return remember(this.#imports, each, () => this.#packageAt(this.#folderOf(each, file)))
  }

  /** What a file means by a package's name. `own` is set where the package is the app's. */
  importOf(qualifier: string, file: GoFile): { source?: Import; own?: Package; packageName: string } {
    const source =
      file.imports.find(({ alias, path }) => (alias ?? usualName(path)) === qualifier) ??
      file.imports.find((each) => !each.alias && this.importedBy(each, file)?.files[0]?.packageName === qualifier)
    return {
      source,
      own: source && this.importedBy(source, file),
      packageName: source ? libraryName(source.path) : qualifier,
    }
  }

  /** What a name means inside a declaration. */
  find({ qualifier, name }: NameExpression, { file, within }: TypeDeclaration): Found {
    if (qualifier === undefined) {
      const named = this.#typesIn(file).get(name) ?? []
      return (
        named.find((type) => type.within === within) ??
        named.find((type) => type.within === undefined) ??
        this.packageOf(file).types.get(name) ??
        file.imports.flatMap(
          (each) => (each.alias === '.' && this.importedBy(each, file)?.types.get(name)) || [],
        )[0] ?? {
          spelled: name,
        }
      )
    }
    const { source, own, packageName } = this.importOf(qualifier, file)
    const isMissing = source && !own && this.#folderOf(source, file)
    return (
      own?.types.get(name) ??
      libraryType(packageName, name) ?? {
        spelled: `${packageName}.${name}`,
        missing: isMissing ? source.path : undefined,
      }
    )
  }

  /** What is wrong with the files that have been read. */
  notes(): Note[] {
    return [...this.#unreadable, ...[...this.#files.values()].flatMap(({ notes }) => notes), ...this.#importCycles()]
  }

  #importCycles(): Note[] {
    const filesAt = new Map<string, GoFile[]>()
    for (const file of this.#files.values()) {
      // No package can import a program, which may share its folder.
      if (file.packageName !== 'main') remember(filesAt, dirname(file.path), () => []).push(file)
    }
    const notes: Note[] = []
    const states = new Map<string, 'open' | 'done'>()
    const visit = (folder: string): void => {
      states.set(folder, 'open')
      for (const file of filesAt.get(folder) ?? []) {
        for (const each of file.imports) {
          const next = this.#folderOf(each, file)
          if (next && !states.has(next)) visit(next)
          else if (next && states.get(next) === 'open') {
            notes.push({
              place: each.place,
              why: `${each.path} closes an import cycle, which Go refuses; its types are followed all the same`,
            })
          }
        }
      }
      states.set(folder, 'done')
    }
    for (const folder of [...filesAt.keys()].sort()) if (!states.has(folder)) visit(folder)
    return notes
  }
}
