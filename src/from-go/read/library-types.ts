// What encoding/json makes of well-known types from outside a module, said in Go. Those of the type catalogue need no entry.
import type { TypeDeclaration } from './declarations.js'

const each = (names: string, type: string): [string, string][] => names.split(' ').map((name) => [name, `= ${type}`])
const nullable = (name: string, type: string): string => `struct { ${name} ${type}; Valid bool }`
const SQL_SCALARS = ['String', 'Bool', 'Byte', 'Int16', 'Int32', 'Int64', 'Float64']

export const LIBRARY_TYPES = new Map([
  ...SQL_SCALARS.map((name) => [`sql.Null${name}`, nullable(name, name.toLowerCase())] as const),
  ['sql.NullTime', nullable('Time', 'time.Time')],
  ['sql.Null', '[T any] struct { V T; Valid bool }'],
  ['gorm.Model', 'struct { ID uint; CreatedAt time.Time; UpdatedAt time.Time; DeletedAt *time.Time }'],
  ...each('gorm.DeletedAt null.Time pgtype.Timestamptz', '*time.Time'),
  ...each('null.String pgtype.Text', '*string'),
  ...each('null.Bool pgtype.Bool', '*bool'),
  ...each('null.Int null.Int64 pgtype.Int8', '*int64'),
  ...each('pgtype.Int4', '*int32'),
  ...each('null.Float null.Float64 pgtype.Float8', '*float64'),
  ...each('uuid.NullUUID pgtype.UUID', '*uuid.UUID'),
  ...each('decimal.NullDecimal', '*decimal.Decimal'),
  ...each('gin.H echo.Map fiber.Map datatypes.JSONMap', 'map[string]any'),
  ...each('datatypes.JSON jsontext.Value', 'json.RawMessage'),
  ...each('url.Values http.Header', 'map[string][]string'),
  ...each('pq.StringArray', '[]string'),
  ...each('pq.Int64Array', '[]int64'),
  ...each('time.Month time.Weekday', 'int'),
  ...each('os.FileMode fs.FileMode', 'uint32'),
  ...each('template.HTML template.URL primitive.ObjectID bson.ObjectID', 'string'),
  ...each('huma.FormFile openapi_types.File', 'multipart.FileHeader'),
  ...each('openapi_types.UUID', 'uuid.UUID'),
  ...each('json.Number', 'float64'),
  ...each('openapi_types.Date strfmt.Date toml.LocalDate', 'civil.Date'),
  ...each('datatypes.Time toml.LocalTime', 'civil.Time'),
  ...each('toml.LocalDateTime', 'civil.DateTime'),
  ...each('pgtype.Date bigquery.NullDate spanner.NullDate', '*civil.Date'),
  ...each('bigquery.NullTime', '*civil.Time'),
  ...each('bigquery.NullDateTime', '*civil.DateTime'),
  // Whatever its name says, gorm's day travels with a clock and a zone.
  ...each('datatypes.Date strfmt.DateTime', 'time.Time'),
  ['openapi_types.Email', 'string'],
])

export const isFromLibrary = ({ file }: TypeDeclaration): boolean => file.path === ''

/** What the methods of such a type do, said in tags. An address that was not sent is never checked. */
export const libraryTags = (type: TypeDeclaration): { validate?: string[] } =>
  isFromLibrary(type) && type.name === 'Email' ? { validate: ['omitempty', 'email'] } : {}
