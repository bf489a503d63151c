// Reads a parameter in each of OpenAPI's styles.
import { isRecord, own, setOwn } from '../../descriptor/records.js'
import type { Placement } from '../../tags/schema-tag.js'
import { unreadable } from '../../types/scalar.js'
import { MOST_NAMES } from '../capacity.js'
import { convert, type ObjectShape, type Shape } from './text-shape.js'
import { addText, emptyTexts, type Texts } from './texts.js'

export interface Styled extends Pick<Placement, 'location' | 'style' | 'explode'> {
  /** As it is looked up: in lower case for a header. */
  readonly name: string
  readonly shape: Shape
}

export type ReadTexts = (texts: Texts) => unknown

const TOO_MANY_KEYS = unreadable(`must not have more than ${MOST_NAMES} keys`)

const SEPARATORS = {
  form: ',',
  simple: ',',
  label: ',',
  matrix: ',',
  spaceDelimited: ' ',
  pipeDelimited: '|',
  deepObject: ',',
}

/** An exploded object in a query, form or cookie is sent as its keys, without its own name. */
function isSpread({ location, style, explode, shape }: Styled): boolean {
  return shape.form === 'object' && explode && style !== 'deepObject' && (location === 'query' || location === 'cookie')
}

/** A spread map takes every name that no other parameter has. */
export function takesAnyName(styled: Styled): boolean {
  return isSpread(styled) && (styled.shape as ObjectShape).others !== undefined
}

/** The names that a parameter is sent under. */
export function namesOf(styled: Styled): string[] {
  return isSpread(styled) ? [...(styled.shape as ObjectShape).properties.keys()] : [styled.name]
}

/** Whether a name belongs to one of these parameters. */
export function claimsOf(all: readonly Styled[]): (name: string) => boolean {
  const names = new Set(all.flatMap(namesOf))
  const prefixes = all.filter(({ style }) => style === 'deepObject').map(({ name }) => `${name}[`)
  return (name) => names.has(name) || prefixes.some((prefix) => name.startsWith(prefix))
}

/** Throws when the style cannot carry the shape. `isClaimed` tells a spread map which names are not its own. */
export function styleReader(styled: Styled, isClaimed: (name: string) => boolean): ReadTexts {
  const { name, shape, location, style, explode } = styled
  if (style === 'deepObject') {
    if (shape.form !== 'object') throw new Error('style deepObject needs a DTO or a map')
    return (texts) => convert(shape, readDeep(texts, name, shape))
  }
  if (shape.form === 'object') {
    const inner = [...shape.properties.values(), shape.others]
    if (inner.some((each) => each?.form === 'object' || (each?.form === 'list' && !explode))) {
      throw new Error(
        `style ${style} cannot carry an object that holds objects or arrays; use style=deepObject in the query`,
      )
    }
    if (isSpread(styled)) return (texts) => convert(shape, readSpread(texts, shape, isClaimed))
  }
  const isRepeated = explode && (location === 'query' || location === 'cookie')
  if (shape.form === 'scalar' ? style !== 'label' && style !== 'matrix' : isRepeated) {
    return (texts) => convert(shape, own(texts, name))
  }

  const split = splitter(styled)
  return (texts) => {
    const sent = own(texts, name)
    // A list that is sent twice is one list, as HTTP has it for headers.
    const text =
      Array.isArray(sent) && sent.every((each) => typeof each === 'string') ? sent.join(SEPARATORS[style]) : sent
    return convert(shape, typeof text === 'string' ? split(text) : text)
  }
}

function splitter({ name, shape, location, style, explode }: Styled): (text: string) => unknown {
  const separator = explode && style === 'label' ? '.' : explode && style === 'matrix' ? ';' : SEPARATORS[style]
  const isNamed = style === 'matrix' && !(explode && shape.form === 'object')
  const prefix = style === 'label' ? '.' : style === 'matrix' ? `;${isNamed ? `${name}=` : ''}` : ''
  const sample =
    shape.form === 'scalar'
      ? ['a']
      : shape.form === 'list'
        ? ['a', 'b']
        : explode
          ? ['key=a', 'other=b']
          : ['key', 'a', 'other', 'b']
  const joint = explode && isNamed ? prefix : separator
  const malformed = unreadable(`must be written in style ${style}, as in ${prefix}${sample.join(joint)}`)

  return (text) => {
    if (isNamed && text === `;${name}`) return shape.form === 'scalar' ? '' : undefined
    if (!text.startsWith(prefix)) return malformed
    const rest = text.slice(prefix.length)
    if (shape.form === 'scalar') return isNamed && rest.includes(prefix) ? rest.split(prefix) : rest
    if (rest === '') return undefined
    const parts = location === 'header' ? rest.split(joint).map((part) => part.trim()) : rest.split(joint)
    if (joint !== separator && parts.some((part) => part.includes(separator))) return malformed
    return shape.form === 'list' ? parts : (pairsOf(parts, explode) ?? malformed)
  }
}

/** `key=value` parts when exploded, else keys and values in turn. */
function pairsOf(parts: readonly string[], explode: boolean): Texts | symbol | undefined {
  const pairs = emptyTexts()
  let keys = 0
  for (let at = 0; at < parts.length; at += explode ? 1 : 2) {
    const part = parts[at] as string
    const equals = part.indexOf('=')
    if (explode ? equals < 0 : at + 1 === parts.length) return undefined
    const [key, value] = explode ? [part.slice(0, equals), part.slice(equals + 1)] : [part, parts[at + 1]]
    if (addText(pairs, key, value) && ++keys > MOST_NAMES) return TOO_MANY_KEYS
  }
  return pairs
}

function readSpread(
  texts: Texts,
  { properties, others }: ObjectShape,
  isClaimed: (name: string) => boolean,
): Texts | undefined {
  const names = Object.keys(texts).filter((name) => properties.has(name) || (others !== undefined && !isClaimed(name)))
  return names.length === 0 ? undefined : Object.fromEntries(names.map((name) => [name, texts[name]]))
}

/** Gathers `name[key][inner]=value`. The shape bounds how deep that goes. */
function readDeep(texts: Texts, name: string, shape: ObjectShape): unknown {
  const malformed = unreadable(`must be written in style deepObject, as in ${name}[key]=value`)
  const whole = own(texts, name)
  // A custom query parser such as qs has built the object already.
  if (whole !== undefined && whole !== '') return isRecord(whole) ? whole : malformed

  let tree: Record<string, unknown> | undefined
  for (const sent of Object.keys(texts)) {
    if (!sent.startsWith(`${name}[`)) continue
    const keys = sent.slice(name.length + 1, -1).split('][')
    if (
      !sent.endsWith(']') ||
      keys.some((key) => /[[\]]/.test(key)) ||
      !plant((tree ??= emptyTexts()), shape, keys, texts[sent])
    ) {
      return malformed
    }
  }
  return tree
}

function plant(
  tree: Record<string, unknown>,
  shape: ObjectShape,
  [key = '', ...deeper]: readonly string[],
  value: unknown,
): boolean {
  const inner = shape.properties.get(key) ?? shape.others
  if (inner?.form === 'object') {
    if (tree[key] === undefined) setOwn(tree, key, emptyTexts())
    return deeper.length > 0 && plant(tree[key] as Record<string, unknown>, inner, deeper, value)
  }
  for (const each of Array.isArray(value) ? value : [value]) addText(tree, key, each)
  return !inner || deeper.length === 0 || (inner.form === 'list' && deeper.join() === '')
}
