import { host } from './host.js'
import { BoundedMap } from './remember.js'

/** For what works, but is probably not what was meant. */
export function warn(message: string): void {
  host.warn(message)
}

/** Gives each warning of one app or registry once. */
export class Warnings {
  readonly #told = new BoundedMap<string, true>()

  /** `place` is a route or a field. `detail` may differ from one time to the next. */
  tell(place: string, message: string, detail = ''): void {
    // Fastify declares a GET route a second time, for HEAD.
    const key = `${place.replace(/^HEAD /, 'GET ')}: ${message}`
    if (this.#told.has(key)) return
    this.#told.set(key, true)
    warn(`${place}: ${message}${detail}`)
  }
}
