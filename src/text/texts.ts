import { setOwn } from '../util/records.js'

/** Names, with the text or texts that were sent under each. */
export type Texts = Readonly<Record<string, unknown>>

export function emptyTexts(): Record<string, unknown> {
  return Object.create(null) as Record<string, unknown>
}

/** A name that comes again gets a list. Tells whether the name is new. */
export function addText(texts: Record<string, unknown>, name: string, value: unknown): boolean {
  const held = texts[name]
  if (Array.isArray(held)) held.push(value)
  else setOwn(texts, name, held === undefined ? value : [held, value])
  return held === undefined
}
