import { FROM_V1 } from '../../descriptor/typebox-v1.js'
import { loadFormatNames } from '../packages.js'

export interface FormatRegistry {
  Get(format: string): ((text: string) => boolean) | undefined
}

/** Looks for the app's own registries, and adds them. */
export interface RegistryFinder {
  find(): void
  findImported(): Promise<void>
}

/** The format registries of one package: each installed copy has its own, and so has each of its builds. */
export class Formats {
  readonly #registries = new Set<FormatRegistry>()
  finder: RegistryFinder | undefined

  constructor(readonly name: string) {}

  add(registry: Partial<FormatRegistry> | undefined): void {
    if (typeof registry?.Get === 'function') this.#registries.add(registry as FormatRegistry)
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
}

export const SINCLAIR = new Formats('@sinclair/typebox')
export const V1 = new Formats('typebox')

export const formatsOf = (typebox: object): Formats => (FROM_V1 in typebox ? V1 : SINCLAIR)

export const isBuiltInFormat = (format: string): boolean => Object.hasOwn(loadFormatNames(), format)
