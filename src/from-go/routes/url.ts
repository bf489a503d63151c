// A path of Go's routers, as Fastify writes it.
import { skippedCheck } from '../frameworks/draft.js'
import { camelCase } from '../translate/names.js'

export interface Url {
  readonly text: string
  /** Fastify's name for each parameter, by Go's. */
  readonly names: ReadonlyMap<string, string>
  /** The same for two URLs that take the same requests. */
  readonly address: string
}

/** `{id}`, `{id:[0-9]{3}}` and `{rest...}`; `:id`, `*rest` and `*` at the start of a segment; and a colon that is text. */
const SPECIAL = /\{([^{}:]*)(?::((?:[^{}]|\{[^{}]*\})*))?\}|(?<=\/):(\w+)|\*(\w*)$|:/g

export const keyOf = (text: string): string => camelCase(text.replace(/[^\p{L}\d]+/gu, '_')).replace(/^_$/, '')

export function urlOf(path: string, note: (why: string) => void): Url {
  const names = new Map<string, string>()
  const whole = `/${path.replace(/\{\$\}$/, '')}`.replace(/^\/+/, '/')
  const text = whole.replace(
    SPECIAL,
    (found, braced?: string, pattern?: string, plain?: string, starred?: string, at = 0) => {
      if (found === ':') return '::'
      const [written, next] = [braced ?? plain ?? (starred || '*'), whole.charAt(at + found.length)]
      const name = written.replace(/^\*(?=.)|(?:\.\.\.|(?<=.)[+*])$/g, '')
      if (next === '' && (name !== written || starred !== undefined || /^\.[*+]$/.test(pattern ?? ''))) {
        if (name !== '*') note(`the parameter ${name} takes the rest of the path, which Fastify calls *`)
        names.set(name, '*')
        return '*'
      }
      const own = /^\w+$/.test(name) ? name : keyOf(name).replace(/\W/g, '') || `part${names.size + 1}`
      if (own !== name) note(`the parameter ${name} is named ${own} in the URL, as Fastify would misread it`)
      names.set(name, own)
      // Fastify refuses a pattern that could take long, and finds its end by its brackets.
      const isSafe = pattern && /^(?:\[[\w\\.-]+\]|\\[dw]|[\w|-])(?:[+*]|\{[\d,]+\}|[\w|-]*)$/.test(pattern)
      if (pattern && !isSafe) note(skippedCheck(`the pattern ${pattern} of the parameter ${name} is not checked`))
      // Only a slash, a dot or a dash ends a name by itself.
      return `:${own}${isSafe ? `(${pattern})` : /^[/.?-]?$/.test(next) ? '' : '(.+)'}`
    },
  )
  return { text, names, address: text.replace(/::|:\w+/g, (found) => (found === '::' ? found : ':')) }
}
