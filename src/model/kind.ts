/** The family of a field's type. A pointer has the kind of what it points to. */
export type Kind = 'string' | 'int' | 'float' | 'bool' | 'slice' | 'map' | 'struct' | 'time' | 'bytes' | 'file' | 'any'

export const ALL_KINDS: readonly Kind[] = [
  'string',
  'int',
  'float',
  'bool',
  'slice',
  'map',
  'struct',
  'time',
  'bytes',
  'file',
  'any',
]
