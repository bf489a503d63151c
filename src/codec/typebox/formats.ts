// Finds the app's own format registries. The TypeBox in this package's bundle is a copy, with an empty one.
import { realpathSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { FROM_V1 } from '../../descriptor/typebox-v1.js'

interface FormatRegistry {
  Get(format: string): ((text: string) => boolean) | undefined
}

/** The registries of one package: each installed copy has its own, and so has each of its builds. */
export class Formats {
  readonly #registries = new Set<FormatRegistry>()
  #modules: string[] | undefined

  constructor(
    readonly name: string,
    /** Matches the registry's file in `require.cache`. */
    readonly loadedFile: RegExp,
    readonly resolveModule: (from: NodeJS.Require) => string,
  ) {}

  /** Node lists the modules that `require` loaded. An ES module is reached by loading it again, which gives the same one. */
  find(): void {
    const load = createRequire(__filename)
    for (const file of Object.keys(load.cache)) if (this.loadedFile.test(file)) this.#add(load.cache[file]?.exports)
    for (const file of this.#esModules()) this.#add(attempt(() => load(file)))
  }

  /** Under a loader such as tsx, `require` makes a second copy of an ES module, and only `import` gives the app's. */
  async findImported(): Promise<void> {
    for (const file of this.#esModules()) this.#add(await import(pathToFileURL(file).href).catch(() => undefined))
  }

  has(format: string): boolean {
    return [...this.#registries].some((registry) => registry.Get(format))
  }

  /** Undefined when no registry has the format. */
  test(format: string, text: string): boolean | undefined {
    let passes: boolean | undefined
    for (const registry of this.#registries) {
      const check = registry.Get(format)
      if (check && !(passes = Boolean(check(text)))) break
    }
    return passes
  }

  #add(registry: Partial<FormatRegistry> | undefined): void {
    if (typeof registry?.Get === 'function') this.#registries.add(registry as FormatRegistry)
  }

  /** As the app's entry file, its folder and this package would resolve it. */
  #esModules(): string[] {
    const places = [
      () => realpathSync(process.argv[1] as string),
      () => join(process.cwd(), 'app.js'),
      () => __filename,
    ]
    return (this.#modules ??= [
      ...new Set(places.flatMap((place) => attempt(() => this.resolveModule(createRequire(place()))) ?? [])),
    ])
  }
}

/** A registry that cannot be reached shows as a warning about each format that it would have had. */
function attempt<T>(work: () => T): T | undefined {
  try {
    return work()
  } catch {
    return undefined
  }
}

const SINCLAIR = new Formats(
  '@sinclair/typebox',
  /typebox[\\/]build[\\/]\w+[\\/]type[\\/]registry[\\/]format\.m?js$/,
  (from) => join(from.resolve('@sinclair/typebox'), '../../esm/type/registry/format.mjs'),
)
const V1 = new Formats('typebox', /typebox[\\/]build[\\/]format[\\/]index\.mjs$/, (from) =>
  from.resolve('typebox/format'),
)

export function formatsOf(typebox: object): Formats {
  return FROM_V1 in typebox ? V1 : SINCLAIR
}

export function isBuiltInFormat(format: string): boolean {
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  const { fullFormats } = require('ajv-formats/dist/formats.js') as { fullFormats: object }
  return Object.hasOwn(fullFormats, format)
}
