// Writes `openapi` and `routes`.
import type { DraftApi } from '../routes/draft.js'
import { Described, Streamed, type Part } from '../routes/route-types.js'
import type { Printer } from './printer.js'
import { asKey, quoted } from './script-text.js'

/** A list that is wider than this is written with one item on each line. */
const WIDTH = 100

const SWAGGO_HEAD = '// Each parameter that a comment publishes is checked here, though Go only documented it.'
const SECURITY_HEAD = '// `security` only documents a route. Check credentials in a hook.'

/** Only in brackets is `__proto__` a key like any other. */
const keyText = (key: string): string =>
  key === '__proto__' ? `[${quoted(key)}]` : /^[1-9]\d\d$/.test(key) ? key : asKey(key)

/** Each item has been written for a line of its own. They share one unless `isOpen`, or they do not fit. */
function bracketed(items: readonly string[], [open, close]: string, indent: string, isOpen = false): string {
  if (items.length === 0) return `${open}${close}`
  if (isOpen || /\n/.test(items.join()) || (indent + items.join(', ')).length > WIDTH) {
    return `${open}\n${items.map((item) => `${indent}  ${item},\n`).join('')}${indent}${close}`
  }
  return open === '{' ? `{ ${items.join(', ')} }` : `[${items.join(', ')}]`
}

/** `openLevels` says how deep each key gets a line of its own. */
function textOf(part: Part | undefined, indent: string, openLevels: number, subject: string, printer: Printer): string {
  const inner = (each: Part | undefined): string => textOf(each, `${indent}  `, openLevels - 1, subject, printer)
  if (typeof part === 'string') return quoted(part)
  if (part === null || typeof part !== 'object') return String(part)
  if (Array.isArray(part)) return bracketed(part.map(inner), '[]', indent)
  if (part instanceof Streamed) {
    if (!(part.of instanceof Map)) return printer.call('events', printer.type(part.of, indent, subject))
    const items = [...part.of].map(([name, type]) => `${keyText(name)}: ${printer.type(type, `${indent}  `, subject)}`)
    return printer.call('events', bracketed(items, '{}', indent))
  }
  if (part instanceof Described) {
    const { type, description } = part
    if (description) {
      return bracketed([`...${inner(new Described(type))}`, `description: ${quoted(description)}`], '{}', indent)
    }
    // A field may name its type as `'[]string'`, which cannot stand alone.
    if ('of' in type) return printer.call(type.is, printer.type(type.of, indent, subject))
    return printer.type(type, indent, subject).replace(/^(\w+\(\{)\n *(\S+) +(.{0,70}),\n *\}\)$/, '$1 $2 $3 })')
  }
  const given = Object.entries(part).filter(([, each]) => each !== undefined)
  const entries = given.map(([key, each]) => `${keyText(key)}: ${inner(each)}`)
  return bracketed(entries, '{}', indent, openLevels > 0)
}

/** The lines for the file's head, and its last exports. */
export function printApi(api: DraftApi, printer: Printer): { head: string[]; exports: string[] } {
  const [{ openapi, routes, notes }, { isTypeScript }] = [api, printer]
  const asConst = isTypeScript ? ' as const' : ''
  // The option takes no readonly arrays.
  const hasArrays = isTypeScript && /[^\\]":\[/.test(JSON.stringify(openapi))
  if (hasArrays) printer.imports.add('type StructTagsOptions')
  const type = hasArrays ? " as NonNullable<StructTagsOptions['openapi']>" : asConst

  const general = notes.map((note) => printer.comments([note], '', note.subject ? `${note.subject}: ` : ''))
  const entries = routes.map(({ key, options, notes }) => {
    return `${printer.comments(notes, '  ')}  ${asKey(key)}: ${textOf(options, '  ', 2, key, printer)},\n`
  })
  const exports = [
    `export const openapi = ${textOf(openapi, '', 1, '', printer)}${type}`,
    `${general.join('')}export const routes = {${entries.length > 0 ? '\n' : ''}${entries.join('')}}${asConst}`,
  ]
  return { head: [api.hasSwaggo ? SWAGGO_HEAD : '', openapi.components ? SECURITY_HEAD : ''], exports }
}
