// Which file's general API info a route belongs to. It may stand anywhere in the module, and other files may have stray copies.
import { remember } from '../../library.js'
import type { GoFile, Note } from '../../read/declarations.js'
import { sharedFolders } from '../../read/files.js'
import type { Workspace } from '../../read/workspace.js'
import type { JsonObject } from '../declared.js'
import { entryFilesAround } from './entry-files.js'
import { GeneralInfo } from './general.js'

const isProgram = ({ weight, file }: GeneralInfo): boolean => weight > 0 && file.packageName === 'main'

export class GeneralChooser {
  readonly #chosen = new Set<GeneralInfo>()
  readonly #candidates = new Map<readonly string[], GeneralInfo[]>()
  /** A candidate that no script names is a guess. These are the files that may have been meant in its place. */
  readonly #rivals = new Map<GeneralInfo, readonly GeneralInfo[]>()

  constructor(readonly workspace: Workspace) {}

  /** Of several candidates, the nearest one is the file's. */
  chooseFor({ path }: GoFile): GeneralInfo | undefined {
    const paths = this.workspace.pathsAround(path)
    const candidates = remember(this.#candidates, paths, () => this.#candidatesAround(path))
    const nearness = ({ file }: GeneralInfo): number => sharedFolders(file.path, path)
    const [general] = candidates.toSorted((a, b) => nearness(b) - nearness(a) || b.weight - a.weight)
    if (general && !this.#chosen.has(general)) {
      this.#followCode(general, paths)
      this.#chosen.add(general)
    }
    return general
  }

  /** There is one document, which takes its fields from the first that was chosen. */
  get openapi(): JsonObject {
    const [first] = this.#chosen
    return first?.openapi ?? {}
  }

  notes(): Note[] {
    const chosen = [...this.#chosen]
    return [
      ...chosen.flatMap((general) => general.notes),
      ...chosen.flatMap((general) => this.#notesOnGuess(general)),
      ...chosen
        .slice(1)
        .map(({ place }) => ({ place, why: 'this describes a second API, of which only the prefix is carried over' })),
    ]
  }

  #candidatesAround(path: string): GeneralInfo[] {
    const { workspace } = this
    const found = workspace
      .pathsAround(path)
      .filter((each) => /@(?:title|basepath|host|securitydefinitions)\b/i.test(workspace.textOf(each)))
      .map((each) => new GeneralInfo(workspace.file(each)))
    const entries = entryFilesAround(path, workspace)
    const isNamed = ({ file }: GeneralInfo): boolean => entries.has(file.path)
    const possible = found.filter(({ weight }) => weight > 0)
    // Without -g, swag reads main.go. So a program is a candidate even if the scripts name only other files.
    const isSure = found.some(isNamed) ? isNamed : ({ weight }: GeneralInfo): boolean => weight > 1
    const sure = found.filter((each) => isSure(each) || isProgram(each))
    const candidates = sure.length > 0 ? sure : possible
    for (const each of candidates) {
      if (!isNamed(each)) this.#rivals.set(each, isProgram(each) ? found.filter(isProgram) : possible)
    }
    return candidates
  }

  /** A program may set the prefix as it starts. */
  #followCode(general: GeneralInfo, paths: readonly string[]): void {
    for (const path of paths.filter((each) => this.workspace.textOf(each).includes('SwaggerInfo'))) {
      const file = this.workspace.file(path)
      const found = /^[ \t]*[\w.]*SwaggerInfo\w*\.BasePath *= *(?:"([^"\n]*)"(?! *\+))?/m.exec(file.text)
      if (found?.[1] !== undefined) general.basePath = found[1]
      else if (found) {
        const why = `the prefix is set as the program runs, and cannot be known; the URLs start with ${general.basePath || '/'}`
        general.notes.push({ place: file.placeAt(found.index), why })
      }
    }
  }

  #notesOnGuess(general: GeneralInfo): Note[] {
    return (this.#rivals.get(general) ?? [])
      .filter((rival) => !this.#chosen.has(rival) && rival.prefix !== general.prefix)
      .map(({ place, prefix }) => ({
        place,
        why: `if swag is pointed at this file, the URLs start with ${prefix || '/'}; as a guess, they start with ${general.prefix || '/'}`,
      }))
  }
}
