// Writes `openapi` and `routes`. What is too long for its line is broken afterwards, with the rest of the file.
import type { Printer } from '../print/printer.js'
import { asKey, quoted } from '../print/script-text.js'
import type { DraftApi } from './draft.js'
import { Described, Streamed, type Part } from './schema.js'

const HEADS = {
  swaggo: 'Each parameter that a comment publishes is checked here, though Go only documented it.',
  huma: 'A handler sets any status but 200 with reply.code. huma refuses a request with 422: see the option `refusal`.',
}

/** Only in brackets is `__proto__` a key like any other. */
const keyText = (key: string): string =>
  key === '__proto__' ? `[${quoted(key)}]` : /^[1-9]\d\d$/.test(key) ? key : asKey(key)

/** Each item has been written for a line of its own. They share one unless `isOpen`, or one of them has several. */
function bracketed(items: readonly string[], [open, close]: string, indent: string, isOpen = false): string {
  if (items.length === 0) return `${open}${close}`
  if (isOpen || items.some((item) => item.includes('\n'))) {
    return `${open}\n${items.map((item) => `${indent}  ${item},\n`).join('')}${indent}${close}`
  }
  return open === '{' ? `{ ${items.join(', ')} }` : `[${items.join(', ')}]`
}

/** `openLevels` says how deep each key gets a line of its own. */
function textOf(part: Part, indent: string, openLevels: number, subject: string, printer: Printer): string {
  const inner = (each: Part): string => textOf(each, `${indent}  `, openLevels - 1, subject, printer)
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
  const entries = Object.entries(part).flatMap(([key, each]) =>
    each === undefined ? [] : `${keyText(key)}: ${inner(each)}`,
  )
  return bracketed(entries, '{}', indent, openLevels > 0)
}

/** The lines for the file's head, and its last exports. */
export function printApi(
  { openapi, routes, libraries, notes }: DraftApi,
  printer: Printer,
): { head: string[]; exports: string[] } {
  const { isTypeScript, comments } = printer
  const asConst = isTypeScript ? ' as const' : ''
  // The option takes no readonly arrays.
  const hasArrays = isTypeScript && /[^\\]":\[/.test(JSON.stringify(openapi))
  if (hasArrays) printer.imports.add('type StructTagsOptions')
  const type = hasArrays ? " as NonNullable<StructTagsOptions['openapi']>" : asConst

  const entries = routes.map(({ key, options, notes }) => {
    printer.notes.push(...notes)
    const whys = notes.map(({ why }) => why)
    return `${comments.mark(whys, key, '  ')}  ${asKey(key)}: ${textOf(options, '  ', 2, key, printer)},\n`
  })
  printer.notes.push(...notes)
  const general = notes.map(({ subject, why }) =>
    comments.mark([why], subject ?? 'routes', '', subject ? `${subject}: ` : ''),
  )
  return {
    head: [
      ...Object.entries(HEADS).flatMap(([library, line]) => (libraries.has(library) ? `// ${line}` : [])),
      ...(openapi.components ? ['// `security` only documents a route. Check credentials in a hook.'] : []),
    ],
    exports: [
      `export const openapi = ${textOf(openapi, '', 1, '', printer)}${type}`,
      `${general.join('')}export const routes = {${entries.length > 0 ? '\n' : ''}${entries.join('')}}${asConst}`,
    ],
  }
}
