// Finds the app's own format registries. The TypeBox in this package's bundle is a copy, with an empty one.
import { realpathSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { SINCLAIR, V1, type Formats, type RegistryFinder } from '../tables/typebox/formats.js'
import { once } from '../util/remember.js'

/** A registry that cannot be reached shows as a warning about each format that it would have had. */
function attempt<T>(work: () => T): T | undefined {
  try {
    return work()
  } catch {
    return undefined
  }
}

/** `loadedFile` matches the registry's file in `require.cache`. */
function finderFor(formats: Formats, loadedFile: RegExp, resolve: (from: NodeJS.Require) => string): RegistryFinder {
  // As the app's entry file, its folder and this package would resolve it.
  const places = [() => realpathSync(process.argv[1] as string), () => join(process.cwd(), 'app.js'), () => __filename]
  const esModules = once(() => new Set(places.flatMap((place) => attempt(() => resolve(createRequire(place()))) ?? [])))
  return {
    // Node lists the modules that `require` loaded. An ES module is reached by loading it again, which gives the same one.
    find() {
      const load = createRequire(__filename)
      for (const file of Object.keys(load.cache)) if (loadedFile.test(file)) formats.add(load.cache[file]?.exports)
      for (const file of esModules()) formats.add(attempt(() => load(file)))
    },
    // Under a loader such as tsx, `require` makes a second copy of an ES module, and only `import` gives the app's.
    async findImported() {
      for (const file of esModules()) formats.add(await import(pathToFileURL(file).href).catch(() => undefined))
    },
  }
}

SINCLAIR.finder = finderFor(SINCLAIR, /typebox[\\/]build[\\/]\w+[\\/]type[\\/]registry[\\/]format\.m?js$/, (from) =>
  join(from.resolve('@sinclair/typebox'), '../../esm/type/registry/format.mjs'),
)
V1.finder = finderFor(V1, /typebox[\\/]build[\\/]format[\\/]index\.mjs$/, (from) => from.resolve('typebox/format'))
