// Every type that has a name, and its TypeScript type. The compiler checks that the two lists agree.
import * as Type from '@sinclair/typebox'
import { civilDate, civilDateTime, civilTime } from './civil.js'
import type { ByteStream, Bytes, UploadedFile } from './host-types.js'
import { decimal, duration, float, float64, integer } from './numbers.js'
import type { Scalar } from './scalar.js'
import { bool, bytes, ip, string, url, uuid, zonedIp } from './text.js'
import { time } from './time.js'

type Bits = '' | 8 | 16 | 32 | 64
export type IntegerName = `int${Bits}` | `uint${Bits}` | 'byte' | 'rune'
export type NumberName = IntegerName | 'float32' | 'float64'

/** What a handler holds for each name. */
export interface ScalarValues extends Record<NumberName, number> {
  string: string
  bool: boolean
  any: unknown
  'interface{}': unknown
  'json.RawMessage': unknown
  '[]byte': Bytes
  '[]uint8': Bytes
  'time.Time': Date
  'time.Duration': number
  'civil.Date': string
  'civil.Time': string
  'civil.DateTime': string
  'uuid.UUID': string
  'net.IP': string
  'netip.Addr': string
  'url.URL': string
  'decimal.Decimal': string
  file: UploadedFile
  'multipart.FileHeader': UploadedFile
  stream: ByteStream
  'io.Reader': ByteStream
  'io.ReadCloser': ByteStream
}

export type FileName = 'file' | 'multipart.FileHeader' | 'stream' | 'io.Reader' | 'io.ReadCloser'

/** A type as Go spells it. */
export type TypeName =
  keyof ScalarValues | `*${string}` | `[${string}]${string}` | `map[${'string' | IntegerName}]${string}`

/** `read` and `write` are stubs: the codec checks an `any` itself, as it must limit the depth. */
const any: Scalar = {
  kind: 'any',
  schema: Type.Unknown(),
  expected: 'a JSON value',
  holdsCommas: true,
  zero: null,
  read: (json) => json,
  write: () => undefined,
}

function upload<Value>(isOne: (json: unknown) => boolean): Scalar<Value> {
  return {
    kind: 'file',
    schema: Type.String({ format: 'binary' }),
    expected: 'a file',
    held: 'JSON, which a file is not',
    zero: null,
    read: (json) => (isOne(json) ? (json as Value) : undefined),
    write: () => undefined,
  }
}

const file = upload<UploadedFile>((json) => json instanceof File)
const stream = upload<ByteStream>((json) => typeof (json as { pipe?: unknown } | null)?.pipe === 'function')
const [uint8, int32] = [integer('uint8', 8, false), integer('int32', 32, true)]

export const SCALARS: { readonly [Name in keyof ScalarValues]: Scalar<ScalarValues[Name]> } = {
  string,
  bool,
  int: integer('int', 64, true),
  int8: integer('int8', 8, true),
  int16: integer('int16', 16, true),
  int32,
  int64: integer('int64', 64, true),
  uint: integer('uint', 64, false),
  uint8,
  uint16: integer('uint16', 16, false),
  uint32: integer('uint32', 32, false),
  uint64: integer('uint64', 64, false),
  byte: uint8,
  rune: int32,
  float32: float('float'),
  float64,
  any,
  'interface{}': any,
  'json.RawMessage': any,
  '[]byte': bytes,
  '[]uint8': bytes,
  'time.Time': time,
  'time.Duration': duration,
  'civil.Date': civilDate,
  'civil.Time': civilTime,
  'civil.DateTime': civilDateTime,
  'uuid.UUID': uuid,
  'net.IP': ip,
  'netip.Addr': zonedIp,
  'url.URL': url,
  'decimal.Decimal': decimal,
  file,
  'multipart.FileHeader': file,
  stream,
  'io.Reader': stream,
  'io.ReadCloser': stream,
}
