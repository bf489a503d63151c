// The options of a `json` tag that encoding/json/v2 adds. `inline` on a struct is promotion's.
import { unquote } from '../read/go-text.js'
import { kindOf, type DraftField } from './draft.js'
import { addTo, splitJson, type GoField } from './framework.js'

const TIME_FORMATS = new Map([
  ...['RFC3339', 'RFC3339Nano'].map((name) => [name, ''] as const),
  ...['unix', 'unixmilli', 'unixmicro', 'unixnano'].map((name) => [name, name] as const),
  ['DateOnly', '2006-01-02'],
  ['DateTime', '2006-01-02 15:04:05'],
  ['TimeOnly', '15:04:05'],
])

const layoutOf = (format: string): string | undefined =>
  format.startsWith("'") ? unquote(format) : TIME_FORMATS.get(format)

export function addJsonV2({ ledger, json }: GoField, draft: DraftField): void {
  if (!json || !draft.type || draft.tags.time_format || kindOf(draft.type) !== 'time') return
  addTo(draft, 'time_format', ledger.list('json', splitJson).value('format:', layoutOf))
}
