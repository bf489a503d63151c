import type { DataType, EitherType, ForeignType, OwnType } from '../model/type.js'
import { findLayer } from '../model/walk.js'
import { BUILT_IN_TAGS } from './built-in.js'
import type { ParsedField } from './parsed-dto.js'
import { requiresTag } from './requires-tag.js'
import { plannedRules } from './validate-tag.js'

const isWrittenByUser = (type: DataType): type is ForeignType | OwnType | EitherType =>
  type.is === 'foreign' || type.is === 'named' || type.is === 'either'

const SAFE_EDITS = new Set(BUILT_IN_TAGS.filter((tag) => tag !== requiresTag).map(({ schema }) => schema))

/**
 * Whether building a field's schema cannot fail, so that it can wait for first use and keep start-up short.
 * It can fail where TypeBox, a named type, an `either`, a custom tag or the name of another field is involved.
 */
export function canBuildLater(field: ParsedField): boolean {
  const { dataType, vocabulary } = field.context
  for (const name of field.metadata.keys()) {
    const edit = vocabulary.tags.get(name)?.schema
    if (edit && (!SAFE_EDITS.has(edit) || (name === 'validate' && !plannedRules(field)))) return false
  }
  return !findLayer(dataType, isWrittenByUser)
}
