import { isDate } from '../util/realm.js'
import { remember } from '../util/remember.js'

/** Short texts that two JSON values share exactly when they are equal. Each object is read once, however deep it lies. */
export class Fingerprints {
  readonly #ofObject = new Map<object, string>()
  readonly #ofContent = new Map<string, string>()

  of(value: unknown): string {
    if (typeof value === 'string') return JSON.stringify(value)
    if (typeof value !== 'object' || value === null) return String(value)
    return remember(this.#ofObject, value, () =>
      remember(this.#ofContent, this.#content(value), () => `#${this.#ofContent.size}`),
    )
  }

  #content(value: object): string {
    if (isDate(value)) return String(value.getTime())
    if (Array.isArray(value)) return `[${value.map((item) => this.of(item)).join()}`
    const keys = Object.keys(value).sort()
    return `{${keys.map((key) => JSON.stringify(key) + this.of(value[key as keyof object])).join()}`
  }
}
