import type { DataType } from '../model/type.js'
import { innermost, withScalar } from '../model/walk.js'
import { formattedTime } from '../types/time.js'
import { defineTag, type RetypingTag } from './define-tag.js'

export const timeFormatTag: RetypingTag<string> = Object.freeze({
  ...defineTag('time_format', { parse: (_field, _index, format) => format }),
  retype(format: string, type: DataType): DataType {
    const { kind } = innermost(type)
    if (kind === 'time') return withScalar(type, formattedTime(format))
    throw new Error(`it needs a time.Time, not a field of kind ${kind}; a string takes the rule datetime=`)
  },
})
