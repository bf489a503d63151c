// The keys of fields, and the names of exports.
import { dirname, sep } from 'node:path'
import { remember } from '../library.js'
import type { Definition } from '../frameworks/draft.js'
import { capitalised } from '../read/declarations.js'
import { isFromLibrary } from '../read/library-types.js'

/** A run of capitals is one word, with the `s` of `IDs` or the `v4` of `IPv4`. */
const WORD = /\p{Lu}{2,}(?:s|v\d)(?!\p{Ll})\d*|\p{Lu}+(?!\p{Ll})\d*|\p{Lu}?[^\p{Lu}_]+/gu

export function camelCase(goName: string): string {
  const words = (goName.match(WORD) ?? [goName]).map((word) => word.toLowerCase())
  return words.map((word, at) => (at === 0 ? word : capitalised(word))).join('')
}

/** The first of these that is free, or else the last with a number. It is then taken. */
export function freeName(wanted: readonly string[], taken: Set<string>): string {
  let name = wanted.find((each) => !taken.has(each))
  for (let number = 2; name === undefined; number++) {
    if (!taken.has(`${wanted.at(-1)}${number}`)) name = `${wanted.at(-1)}${number}`
  }
  taken.add(name)
  return name
}

/** JavaScript's words that Go allows as names, and what the output imports. */
const RESERVED = `arguments await catch class debugger delete do enum eval export exports extends false finally function
  globalThis implements in instanceof let module new null private protected public require static super this throw true try
  typeof undefined void while with yield defineType dto enumOf FieldType goStruct map ptr slice`.split(/\s+/)

export const isReserved = (name: string): boolean => RESERVED.includes(name)

/** A component's name is ASCII. */
export const componentName = (name: string): string =>
  name.replace(/[^\w]/gu, (char) => `u${char.codePointAt(0)?.toString(16)}`)

const asPrefix = (text: string): string => (text.match(/\p{L}[\p{L}\d]*/gu) ?? []).map(capitalised).join('')

/** Types that share a name each get their package in front, and then as many folders as tell them apart. */
export function nameDefinitions(definitions: readonly Definition[], taken: Set<string>): void {
  const foldersOf = ({ declaration }: Definition): string[] => dirname(declaration.file.path).split(sep)
  const onDisk = definitions.filter(({ declaration }) => !isFromLibrary(declaration)).map(foldersOf)
  // The folders that all have in common differ from one machine to the next.
  const common = (onDisk[0] ?? []).findIndex((folder, at) => onDisk.some((folders) => folders[at] !== folder))

  const choices = new Map(
    definitions.map((definition) => {
      const { name, file, within, isUnnamed } = definition.declaration
      const own = name + asPrefix(definition.variant ?? '') + (definition.isTwin ? 'Json' : '')
      const folders = foldersOf(definition).slice(common < 0 ? onDisk[0]?.length : common)
      const inner = within && !isUnnamed ? asPrefix(within) : ''
      const outer = ['', file.packageName || 'go', ...folders.map((_, at) => folders.slice(-1 - at).join(' '))]
      const prefixes = outer.map((prefix) => prefix + inner)
      const prefixed = prefixes.filter(Boolean).map((prefix) => asPrefix(prefix) + capitalised(own))
      return [definition, [...new Set([...(isReserved(own) || taken.has(own) ? [] : [own]), ...prefixed])]]
    }),
  )
  const yields = ({ declaration, isTwin }: Definition): boolean =>
    Boolean(isTwin) || declaration.within !== undefined || isFromLibrary(declaration)
  for (let hasMoved = true; hasMoved;) {
    hasMoved = false
    const rivals = new Map<string | undefined, Definition[]>()
    for (const [definition, [name]] of choices) remember(rivals, name, () => []).push(definition)
    for (const [name, all] of rivals) {
      const entitled = all.filter((each) => each.declaration.name === name && !yields(each))
      for (const each of all.length === 1 ? [] : all) {
        const left = choices.get(each) as string[]
        if (left.length > 1 && !(entitled.length === 1 && entitled[0] === each)) hasMoved = Boolean(left.shift())
      }
    }
  }
  for (const [definition, left] of choices) definition.name = freeName(left.slice(0, 1), taken)
}
