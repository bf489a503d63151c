import { Dto, type Composite } from '../descriptor/descriptors.js'
import { scalarOf } from '../model/type.js'
import { innermost } from '../model/walk.js'
import type { Position } from '../schema/view.js'
import type { Vocabulary } from '../tags/parsed-dto.js'
import { isJsonInForm, layoutInside, perLayout, travels, wireName, type Layout } from '../tags/wire-name.js'
import { walk } from '../util/walk.js'

/** A component shows a DTO's JSON. Where a form or a parameter has other fields, names or spellings, it is written in place. */
export class JsonLikeness {
  readonly #known = perLayout(() => new Map<Dto, boolean>())

  constructor(readonly vocabulary: Vocabulary) {}

  holds(root: Composite, position: Position): boolean {
    if ((position.layout === 'json' && !position.isText) || !(root instanceof Dto)) return true
    const met = perLayout(() => new Set<Dto>())
    let isSame = true
    walk<[Dto, Layout]>([root, position.layout], ([dto, layout]) => {
      const known = this.#known[layout].get(dto)
      isSame &&= known !== false
      if (!isSame || known || met[layout].has(dto)) return []
      met[layout].add(dto)
      return this.vocabulary.fieldsOf(dto).flatMap((field): [Dto, Layout][] => {
        isSame &&=
          travels(field, layout) === travels(field, 'json') && wireName(field, layout) === wireName(field, 'json')
        if (!travels(field, layout) || (layout === 'form' && isJsonInForm(field))) return []
        const type = innermost(field.dataType)
        isSame &&= !scalarOf(type)?.spelling
        return type.is === 'struct' ? [[type.descriptor, layoutInside(layout, field)]] : []
      })
    })
    for (const [layout, dtos] of Object.entries(isSame ? met : { [position.layout]: [root] })) {
      for (const dto of dtos) this.#known[layout as Layout].set(dto, isSame)
    }
    return isSame
  }
}
