import type { Kind } from '../model/kind.js'

/** How the values of one kind are measured, and what the document and messages call that. */
export interface Measure {
  readonly of: (value: never) => number
  readonly unit: string
  readonly keywords?: { readonly min: string; readonly max: string }
}

export function codePoints(text: string): number {
  let count = text.length
  for (let i = 1; i < text.length; i++) {
    if ((text.charCodeAt(i) & 0xfc00) === 0xdc00 && (text.charCodeAt(i - 1) & 0xfc00) === 0xd800) count--
  }
  return count
}

export const MEASURES: Readonly<Partial<Record<Kind, Measure>>> = {
  string: { of: codePoints, unit: 'character', keywords: { min: 'minLength', max: 'maxLength' } },
  slice: { of: (items: unknown[]) => items.length, unit: 'item', keywords: { min: 'minItems', max: 'maxItems' } },
  map: {
    of: (entries: object) => Object.keys(entries).length,
    unit: 'key',
    keywords: { min: 'minProperties', max: 'maxProperties' },
  },
  bytes: { of: (bytes: Uint8Array) => bytes.length, unit: 'byte' },
  file: { of: (file: { size: number }) => file.size, unit: 'byte' },
}

/** For example `3 characters`. */
export function counted(count: number, unit: string): string {
  return `${count} ${unit}${count === 1 ? '' : 's'}`
}
