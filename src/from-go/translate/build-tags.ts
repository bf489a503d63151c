import { basename } from 'node:path'
import type { Definition } from '../frameworks/draft.js'
import type { Note } from '../read/declarations.js'
import type { Workspace } from '../read/workspace.js'

/** Go takes one of two declarations with one name, by the build tags or the names of their files. */
export function buildTagTwins(definitions: readonly Definition[], workspace: Workspace): Note[] {
  const packages = new Set(definitions.map(({ declaration }) => workspace.packageOf(declaration.file)))
  const written = new Set(definitions.map(({ declaration }) => declaration))
  return [...packages].flatMap(({ files, types }) =>
    files
      .flatMap((file) => file.types)
      .flatMap((twin) => {
        const first = twin.within === undefined ? types.get(twin.name) : undefined
        if (!first || first.file === twin.file || !(written.has(first) || written.has(twin))) return []
        const why = `it is also declared in ${basename(first.file.path)}, for other build tags; see that the right one is used`
        return { place: twin.place, subject: twin.name, why }
      }),
  )
}
