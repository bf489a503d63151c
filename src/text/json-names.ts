// JSON text has a DTO's JSON names, and the decoder of a query knows the DTO by its `schema` names.
import { wireName } from '../tags/wire-name.js'
import { isRecord, setOwn } from '../util/records.js'
import { remember } from '../util/remember.js'
import { SENT_TWICE } from './nested-names.js'
import { inside, type ObjectShape, type Shape } from './text-shape.js'

const renamers = new WeakMap<ObjectShape, (key: string) => string>()

/** A JSON name comes first. Any other key stays, so a field's `schema` name finds it too. */
function renamerOf(shape: ObjectShape): (key: string) => string {
  return remember(renamers, shape, () => {
    const members = (shape.object?.members ?? []).map(
      ({ field, key }) => [wireName(field, 'json'), key, field] as const,
    )
    const exact = new Map(members.map(([name, key]) => [name, key]))
    // Go matches a JSON name in any case, and of two fields fills the first.
    const byGo = members.filter(([, , field]) => field.reading.byGo).reverse()
    const inAnyCase = new Map(byGo.map(([name, key]) => [name.toLowerCase(), key]))
    return (key) => exact.get(key) ?? (shape.properties.has(key) ? key : (inAnyCase.get(key.toLowerCase()) ?? key))
  })
}

/** What lies more than `levels` deep stays as it is, for the decoder to refuse. */
export function withParameterNames(json: unknown, shape: Shape | undefined, levels: number): unknown {
  if (typeof json !== 'object' || json === null || !shape || levels < 0) return json
  // A text that is read as one item may turn out to hold the whole array.
  if (!isRecord(json)) {
    const item = shape.form === 'list' ? shape.item : shape
    return (json as unknown[]).map((each) => withParameterNames(each, item, levels - 1))
  }
  if (shape.form !== 'object') return json
  const renamed: Record<string, unknown> = {}
  for (const [sent, value] of Object.entries(json)) {
    const key = renamerOf(shape)(sent)
    const isTwice = Object.hasOwn(renamed, key)
    setOwn(renamed, key, isTwice ? SENT_TWICE : withParameterNames(value, inside(shape, key), levels - 1))
  }
  return renamed
}
