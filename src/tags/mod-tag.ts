import { innermost } from '../model/walk.js'
import { isRecord, setOwn } from '../util/records.js'
import { defineTag } from './define-tag.js'
import { dataTypeOf } from './parsed-dto.js'
import { oneOf, splitItems, withoutBlanks } from './tag-options.js'

const MODS = {
  trim: (text: string) => text.trim(),
  ltrim: (text: string) => text.trimStart(),
  rtrim: (text: string) => text.trimEnd(),
  lcase: (text: string) => text.toLowerCase(),
  ucase: (text: string) => text.toUpperCase(),
}

export type ModName = keyof typeof MODS

function modified(names: readonly ModName[], value: unknown): unknown {
  if (typeof value === 'string') return names.reduce((text, name) => MODS[name](text), value)
  if (Array.isArray(value)) return value.map((item) => modified(names, item))
  if (!isRecord(value)) return value
  const map: Record<string, unknown> = {}
  for (const key of Object.keys(value)) setOwn(map, key, modified(names, value[key]))
  return map
}

export const modTag = defineTag<readonly ModName[]>('mod', {
  parse(field, _index, text) {
    const { kind, is } = innermost(dataTypeOf(field))
    if (kind !== 'string') {
      throw new Error(
        `it changes strings, not ${is === 'foreign' ? 'what is inside a TypeBox' : 'a'} field of kind ${kind}`,
      )
    }
    // A pasted tag has `dive` where it reaches into an array, which this one does by itself.
    const items = withoutBlanks(splitItems(text)).filter(([name]) => name !== 'dive')
    return items.map((item) => oneOf('option', item.join('='), Object.keys(MODS) as ModName[]))
  },
  schema: (names, schema) => {
    schema['x-mod'] = [...(schema['x-mod'] ?? []), ...names]
  },
  transform: modified,
})
