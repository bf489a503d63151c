// A form library's state has field names, and holds text, blanks or the handler's own values.
import type { Codec } from '../codec/codec.js'
import type { Path } from '../codec/decoding.js'
import { choicePicker, settlerOf } from '../codec/encode/given-forms.js'
import { bare, ownTypeOf } from '../model/type.js'
import type { Parent } from '../model/zero.js'
import { partsOf } from '../schema/schema-builder.js'
import { goesIn, type ObjectSchema } from '../schema/struct-schema.js'
import { extrasOf, type Node } from '../tags/schema-extras.js'
import { isRecord, own, setOwn } from '../util/records.js'
import { remember } from '../util/remember.js'
import { convert } from './convert.js'
import { shapeOf, type Shape } from './text-shape.js'

/** An empty number or date input gives NaN or an invalid Date, and an empty file input a file with no name. */
const isBlank = (value: unknown): boolean =>
  Number.isNaN(value instanceof Date ? value.getTime() : value) ||
  (value instanceof File && value.name === '' && value.size === 0)

const isFileList = (value: unknown): value is Iterable<File> =>
  Object.prototype.toString.call(value) === '[object FileList]'

/** Gives a function that turns the state into what JSON would have carried. What fits no type is left to the decoder. */
export function stateReader(root: Node, codec: Codec, maxDepth: number): (state: unknown) => unknown {
  const shapes = new Map<Node, Shape>()
  const ofText = (node: Node, text: string): unknown =>
    convert(
      remember(shapes, node, () => shapeOf(node, 'json', codec, true)),
      text,
    )

  function ofValue(node: Node, given: unknown, depth: number): unknown {
    const declared = extrasOf(node).type
    const type = bare(declared)
    if (given === undefined || depth > maxDepth) return given
    if (given === null) return codec.policy.readNull(node, 'json') === 'judge' ? undefined : null
    if (typeof given === 'string') return ofText(node, given)
    if (isBlank(given)) return ofText(node, '')
    if (isFileList(given)) {
      const files = [...given]
      return files.length === 0 ? undefined : type.is === 'list' || files.length > 1 ? files : files[0]
    }
    let value: unknown = given
    try {
      if (ownTypeOf(declared)?.conversion) value = settlerOf(declared, 'a field')(given)
    } catch {
      // The type's `encode` refuses it, so it is no value of the handler's.
    }
    if (type.is === 'scalar') return type.scalar.inline ? value : (type.scalar.write(value) ?? value)
    const schema = type.is === 'either' ? codec.schemas.composite(type.descriptor, 'json') : undefined
    if (schema?.is === 'either') {
      const choice = choicePicker(schema, 'input')(value)
      return choice ? ofValue(choice.node, value, depth) : value
    }
    if (Array.isArray(value)) {
      const { item } = extrasOf(node)
      // A blank row stays, so that an issue's index is that of its input.
      return item ? value.map((each: unknown) => ofValue(item, each, depth + 1) ?? blankItem(each)) : value
    }
    if (!isRecord(value)) return value
    const record = value
    const { item, object, candidates } = partsOf(codec.schemas, { node, layout: 'json' }, record, ({ field }) =>
      own(record, field.name),
    )
    // Without a variant, the decoder needs only the union's key to say what is wrong.
    const fields = object ?? candidates?.[0]
    if (!fields && !item) return record
    const entries = fields
      ? entriesOf(fields, record, depth)
      : Object.entries(record).map(([key, each]) => [key, ofValue(item as Node, each, depth + 1)] as const)
    const json = {}
    for (const [key, each] of entries) if (each !== undefined) setOwn(json, key, each)
    const isLeftBlank = depth > 0 && Object.keys(json).length === 0 && Object.keys(record).length > 0
    return isLeftBlank && !extrasOf(node).required ? undefined : json
  }

  function entriesOf({ members, node }: ObjectSchema, state: Parent, depth: number): (readonly [string, unknown])[] {
    const declared = new Set(members.flatMap(({ key, field }) => [key, field.name]))
    const others = node.additionalProperties === undefined ? [] : Object.entries(state)
    return [
      ...others.filter(([key]) => !declared.has(key)),
      ...members
        .filter((member) => goesIn(member, 'input'))
        .map(({ key, node, field }) => [key, ofValue(node, own(state, field.name), depth + 1)] as const),
    ]
  }

  return (state) => ofValue(root, state, 0)
}

const blankItem = (given: unknown): unknown => (isRecord(given) && !isBlank(given) ? {} : null)

/** The path of an issue in `json`, with field names for wire names. */
export function inFieldNames(path: Path, root: Node, json: unknown, { schemas }: Codec): Path {
  let node: Node | undefined = root
  let value = json
  return path.map((key) => {
    const parts = node && partsOf(schemas, { node, layout: 'json' }, value)
    const objects = parts?.object ? [parts.object] : (parts?.candidates ?? [])
    const member = objects.flatMap(({ members }) => members).find((each) => each.key === key)
    node = member?.node ?? parts?.item
    value = (value as Parent | null | undefined)?.[key]
    return member?.field.name ?? key
  })
}
