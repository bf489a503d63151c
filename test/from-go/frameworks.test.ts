import t from 'tap'
import { fieldsIn, pasted } from './command.js'

/** A row is the fields of a Go struct, the lines that they become, and a pattern for each note. */
function table(framework, rows) {
  t.test(framework, async (t) => {
    for (const [fields, expected, ...notes] of rows) {
      const from = framework === 'encoding/json' ? [] : ['--from', framework]
      const found = await pasted(`type S struct {\n${fields}\n}`, ...from, '--only', 'S', '--accept', 'all')
      t.strictSame(fieldsIn(found.code, 'S'), [expected].flat(), fields)
      t.equal(found.notes.length, notes.length, `${fields}: ${found.notes}`)
      t.match(found.notes, notes, fields)
    }
  })
}

table('encoding/json', [
  ['ShopID int ´json:"shop_id" db:"shop" gorm:"index"´', "shopId: { type: 'int', json: 'shop_id' }"],
  [
    'URLs, IPv4Addr string',
    ["urls: { type: 'string', json: 'URLs' }", "ipv4Addr: { type: 'string', json: 'IPv4Addr' }"],
  ],
  ['N int64 ´json:"n,string,omitempty"´', "n: { type: 'int64', json: ',omitempty,string' }"],
  ['N []int ´json:"n,string,inline"´', "n: { type: '[]int' }", /option "string"/, /option "inline"/],
  ['hidden int ´json:"hidden"´\nHash string ´json:"-"´', []],
  ['Hash string ´json:"-" validate:"min=8"´', [], /never sent, so its rules min=8/],
  [
    'A int ´json:"a" validate:"gtfield=MaxID"´\nMaxID int ´json:"maxId"´',
    ["a: { type: 'int', validate: 'gtfield=maxId' }", "maxId: { type: 'int' }"],
  ],
  ['A int ´json:"a" validate:"email,min=1"´', "a: { type: 'int', validate: 'min=1' }", /validate email is left out/],
  ['A int ´json:"a" default:"5"´', "a: { type: 'int', doc: 'Default: 5.' }"],
  ['A int ´json:"a" valid:"range(1|5)"´', "a: { type: 'int' }", /does not read valid:"range\(1\|5\)"/],
  ['A int ´json:"a", validate:"min=1"´', "a: { type: 'int' }", /Go cannot read , validate:"min=1"/],
  ['A func() ´json:"a"´', [], /a function cannot travel/],
  ['A money.Amount ´json:"a"´', "a: { type: 'any' }", /the type money.Amount is not known, so it is any/],
  ['A gorm.DeletedAt ´json:"a"´', "a: { type: '*time.Time' }"],
  ['A decimal.Decimal ´json:"a"´', "a: { type: 'decimal.Decimal' }", /Go also takes a JSON number/],
  ['A json.Number ´json:"a"´', "a: { type: 'float64' }"],
  ['A civil.DateTime ´json:"a"´', "a: { type: 'civil.DateTime' }"],
  ['A pgtype.Date ´json:"a"´', "a: { type: '*civil.Date' }"],
  ['A []datatypes.Time ´json:"a"´', "a: { type: '[]civil.Time' }"],
  ['A datatypes.Date ´json:"a"´', "a: { type: 'time.Time' }"],
  ['A *xid.ID ´json:"a" swaggertype:"string"´', "a: { type: '*string' }"],
  ['A big.Int ´json:"a" swaggertype:"primitive,integer"´', "a: { type: 'int' }"],
  ['A []geo.Degree ´json:"a" swaggertype:"array,number"´', "a: { type: '[]float64' }"],
  ['A set.Strings ´json:"a" swaggertype:"array,string"´', "a: { type: '[]string' }"],
  ['A bson.M ´json:"a" swaggertype:"object"´', "a: { type: 'map[string]any' }"],
  ['A []xid.ID ´json:"a" swaggertype:"string"´', "a: { type: '[]any' }", /xid.ID is not known/],
  ['A struct { time.Time } ´json:"a"´', "a: { type: 'time.Time' }"],
  [
    'time.Time ´json:"at"´\nN int ´json:"n"´',
    ["time: { type: 'time.Time', json: 'at' }", "n: { type: 'int' }"],
    /whole struct as this time.Time/,
  ],
  ['A interface{ isA() } ´protobuf_oneof:"a"´', "a: { type: 'any', json: 'A' }", /protobuf_oneof/],
  ['A *int ´json:"a" validate:"optional"´', "a: { type: '*int' }"],
  // swaggo's tags only describe.
  ['A string ´json:"a" example:"x, y" format:"uuid"´', `a: { type: 'string', openapi: "format=uuid,example='x, y'" }`],
  ['A []int ´json:"a" example:"1,2"´', `a: { type: '[]int', openapi: "example='[1,2]'" }`],
  [
    'A string ´json:"a" enums:"x,y" maxLength:"3"´',
    "a: { type: 'string', openapi: 'examples=x|y', doc: 'Values: x, y. Maximum length: 3.' }",
  ],
  ['A *int ´json:"a" extensions:"x-nullable,x-omitempty" swaggertype:"primitive,integer"´', "a: { type: '*int' }"],
  ['A pq.StringArray ´json:"a" swaggertype:"array,string"´', "a: { type: '[]string' }"],
  ['A []int ´json:"a" extensions:"x-nullable,x-unit=cm"´', "a: { type: '[]int' }", /extensions/],
  ['A string ´json:"a" swaggerignore:"true"´', "a: { type: 'string', openapi: 'hidden' }"],
])

table('gin', [
  [
    'A string ´json:"a" binding:"required" validate:"email"´',
    "a: { type: 'string', validate: 'required' }",
    /gin does not read validate:"email"/,
  ],
  [
    'A string ´json:"a" binding:"required,iban"´',
    "a: { type: 'string', validate: 'required,iban' }",
    /"iban" is the Go app's own/,
  ],
  [
    'A int ´json:"a" form:"b,default=3"´',
    "a: { type: 'int', json: 'a', schema: 'b', default: '3' }",
    /default holds in JSON too/,
  ],
  [
    'A []int ´json:"-" form:"a,default=1,2" collection_format:"csv"´',
    "a: { type: '[]int', json: '-', schema: 'a,explode=false', default: '[1]' }",
    /option "2"/,
  ],
  ['A []int ´json:"-" form:"a,default=1;2"´', "a: { type: '[]int', json: '-', schema: 'a', default: '[1,2]' }"],
  ['A []int ´json:"a" form:"a" collection_format:"tsv"´', "a: { type: '[]int' }", /collection_format:"tsv"/],
  [
    'A map[string]int ´json:"a" form:"a"´',
    "a: { type: 'map[string]int', schema: 'a,style=deepObject' }",
    /sent as a\[key\]=value here/,
  ],
  [
    'At time.Time ´form:"at" time_format:"unix" time_location:"Asia/Tokyo"´',
    "at: { type: 'time.Time', json: 'At', schema: 'at', time_format: 'unix' }",
    /not Asia\/Tokyo/,
  ],
  [
    'Q string ´json:"q" form:"q"´\nPageSize int ´json:"size"´',
    ["q: { type: 'string' }", "pageSize: { type: 'int', json: 'size', schema: 'PageSize' }"],
  ],
  ['Key string ´header:"X-Key"´', "key: { type: 'string', schema: 'X-Key,location=header' }"],
  ['ID int ´uri:"id" form:"id"´', "id: { type: 'int', schema: 'id,location=path' }", /not bound by form:"id" too/],
  ['ID int ´json:"-" param:"id"´', [], /gin does not read param:"id" here, so it is left out/],
  [
    'Scan *multipart.FileHeader ´form:"scan"´',
    ['body: { type: goStruct({', "scan: { type: '*multipart.FileHeader' }", "}), body: 'multipart' }"],
  ],
])

const ANY_CASE = /names of a query or form in any case/

table('echo', [
  [
    'A string ´json:"a" validate:"email" binding:"required"´',
    "a: { type: 'string', validate: 'email' }",
    /echo does not read binding/,
  ],
  [
    'Q string ´json:"q" query:"q"´\nN int',
    ["q: { type: 'string' }", "n: { type: 'int', json: 'N', schema: '-' }"],
    ANY_CASE,
    /from the query or from JSON/,
  ],
  [
    'Q string ´query:"q"´\nPage struct { N int ´query:"n"´ }',
    [
      "q: { type: 'string', json: 'Q', schema: 'q' }",
      'page: { type: goStruct({',
      "n: { type: 'int', json: 'N', schema: 'n' }",
      "}), json: 'Page', schema: 'Page,explode' }",
    ],
    ANY_CASE,
  ],
  [
    'Who struct { ID int ´json:"id" param:"id"´ } ´json:"who"´',
    ['who: { type: goStruct({', "id: { type: 'int' }", '}) }'],
    /also binds the param tags inside it/,
  ],
  [
    'At time.Time ´query:"at" format:"2006-01-02"´',
    "at: { type: 'time.Time', json: 'At', schema: 'at', time_format: '2006-01-02' }",
    ANY_CASE,
  ],
  [
    'ID int ´param:"id" json:"pk"´\nName string ´json:"name"´',
    [
      "id: { type: 'int', schema: 'id,location=path' }",
      'body: { type: goStruct({',
      "name: { type: 'string' }",
      "}), body: 'structured,required=false' }",
    ],
    /read from the path alone, where Go also has pk in JSON/,
  ],
])

table('fiber', [
  [
    'ID int ´params:"id"´\nSID string ´cookie:"sid"´',
    ["id: { type: 'int', schema: 'id,location=path' }", "sid: { type: 'string', schema: 'sid,location=cookie' }"],
  ],
  ['Key string ´reqHeader:"key,required"´', "key: { type: 'string', schema: 'key,location=header,required' }"],
  ['N []int ´query:"n,default:1|2"´', "n: { type: '[]int', json: 'N', schema: 'n', default: '[1,2]' }", ANY_CASE],
  [
    'Q string ´json:"q" query:"q"´\nN int',
    ["q: { type: 'string' }", "n: { type: 'int', json: 'N' }"],
    ANY_CASE,
    /named exactly N/,
  ],
])

const CLOSED = "_: { openapi: 'additionalProperties=false' }"

table('huma', [
  [
    'A string ´json:"a" minLength:"2" format:"email" doc:"Who"´',
    [CLOSED, "a: { type: 'string', json: ',required', validate: 'min=2,email', doc: 'Who' }"],
  ],
  [
    'A int ´json:"a,omitempty" exclusiveMinimum:"0.5" default:"3"´',
    [CLOSED, "a: { type: 'int', json: ',omitempty', validate: 'gt=0', default: '3' }"],
  ],
  [
    'A []string ´json:"a" required:"false" maxItems:"2" enum:"x y,z"´',
    [CLOSED, `a: { type: '[]string', validate: "max=2,dive,oneof='x y' z" }`],
  ],
  [
    'A string ´json:"a" required:"false" pattern:"^\\\\pL{1,2}\\\\z"´',
    [CLOSED, `a: { type: 'string', validate: "pattern='^\\\\p{L}{1,2}$'" }`],
  ],
  ['A string ´json:"a" required:"false" minimum:"1"´', [CLOSED, "a: { type: 'string' }"], /huma does not read minimum/],
  [
    'A string ´json:"a" required:"false" validate:"email"´',
    [CLOSED, "a: { type: 'string' }"],
    /huma does not read validate/,
  ],
  [
    '_ struct{} ´additionalProperties:"true"´\nA int ´json:"a" nullable:"true" readOnly:"true"´',
    "a: { type: '*int', json: ',required', openapi: 'readOnly' }",
  ],
  [
    'ID int ´path:"id"´\nTags []string ´query:"tags"´',
    ["id: { type: 'int', schema: 'id,location=path' }", "tags: { type: '[]string', schema: 'tags,explode=false' }"],
  ],
  [
    'Since time.Time ´header:"If-Modified-Since"´',
    "since: { type: 'time.Time', schema: 'If-Modified-Since,location=header', time_format: 'http' }",
  ],
  [
    'Status int\nETag string\nBody []byte',
    ["eTag: { type: 'string', schema: 'ETag,location=header' }", "body: { type: '[]byte', body: 'file' }"],
    /reply.code/,
  ],
  ['Body []int ´json:"body"´', "body: { type: '[]int', body: 'structured' }"],
  [
    'Body string ´json:"body"´\nLikes int ´json:"likes"´',
    [CLOSED, "body: { type: 'string', json: ',required' }", "likes: { type: 'int', json: ',required' }"],
  ],
  [
    'A huma.FormFile ´form:"a" contentType:"image/png, image/*"´\nB huma.FormFile ´form:"b" contentType:"text/plain"´',
    [
      "a: { type: 'multipart.FileHeader', json: 'a,required', validate: 'mimetype=image/png image/*' }",
      "b: { type: 'multipart.FileHeader', json: 'b,required' }",
    ],
  ],
  // A model that another framework binds too is a body.
  [
    'A int ´json:"a" query:"a"´\nB int ´json:"b"´',
    [CLOSED, "a: { type: 'int', json: ',required' }", "b: { type: 'int', json: ',required' }"],
    /huma does not read query/,
  ],
])

table('go-zero', [
  ['A int ´json:"a,range=(0:9]"´', "a: { type: 'int', json: ',required', validate: 'gt=0,max=9' }"],
  ['A string ´json:"a,options=[x y,z],default=z"´', `a: { type: 'string', validate: "oneof='x y' z", default: 'z' }`],
  ['A string ´json:"a,optional,options=x|y"´', "a: { type: '*string', validate: 'omitempty,oneof=x y' }"],
  ['A []string ´json:"a,default=[x,y]"´', `a: { type: '[]string', default: '["x","y"]' }`],
  ['A map[string]int ´json:"a"´\nB int ´db:"b"´', ["a: { type: 'map[string]int' }", "b: { type: 'int', json: 'B' }"]],
  ['A struct { N int ´json:"n,optional"´ } ´json:"a"´', ['a: { type: goStruct({', "n: { type: 'int' }", '}) }']],
  [
    'A []struct { N int ´json:"n,range=[1:]"´ } ´json:"a,optional"´',
    ['a: { type: slice(goStruct({', "n: { type: 'int', json: ',required', validate: 'min=1' }", '})) }'],
  ],
  [
    'A []struct { N int ´json:"n,optional" validate:"min=1"´ } ´json:"a,optional"´',
    ['a: { type: slice(goStruct({', "n: { type: 'int', validate: 'min=1' }", '})) }'],
    /want of dive/,
  ],
  ['A []int ´json:"a,optional=b,options=1|2"´', "a: { type: '[]int' }", /option "optional=b"/, /option "options=1\|2"/],
  [
    'ID int ´path:"id"´\nQ string ´form:"q"´\nKey int ´header:"Key"´\nN int ´json:"n"´',
    [
      "id: { type: 'int', schema: 'id,location=path' }",
      "q: { type: 'string', validate: 'required' }",
      "key: { type: 'int', schema: 'Key,location=header,required' }",
      'body: { type: goStruct({',
      "n: { type: 'int', json: ',required' }",
      "}), body: 'structured' }",
    ],
  ],
])

table('talav', [
  ['Body io.ReadCloser ´body:"file"´', "body: { type: 'stream', body: 'file' }"],
  [
    'Body struct { Scans []io.ReadCloser ´schema:"scans"´ } ´body:"multipart"´',
    ['body: { type: dto({', "scans: { type: '[]file', schema: 'scans' }", "}), body: 'multipart' }"],
  ],
  [
    'Body struct {\nA int ´json:"a" schema:"b"´ } ´body:"structured"´',
    ['body: { type: dto({', "a: { type: 'int', json: 'a', schema: 'b' }", "}), body: 'structured' }"],
    /as a form or XML/,
    /goes by the schema tag/,
  ],
  ['A string ´json:"a" validate:"pattern=^\\\\\\\\d$"´', "a: { type: 'string', validate: 'pattern=^\\\\d$' }"],
  [
    'ID int ´schema:"id,location=path" validate:"min=1"´',
    "id: { type: 'int', schema: 'id,location=path', validate: 'min=1' }",
  ],
  [
    'A string ´json:"a" openapi:"readOnly" default:"x" requires:"B"´\nB int ´json:"b"´',
    ["a: { type: 'string', requires: 'b', default: 'x', openapi: 'readOnly' }", "b: { type: 'int' }"],
  ],
])

t.test('pasted tags tell whose they are', async (t) => {
  for (const [tag, framework] of [
    ['json:"a"', 'encoding/json'],
    ['json:"a" validate:"min=1" minimum:"1"', 'encoding/json'],
    ['binding:"required"', 'gin'],
    ['form:"a"', 'gin'],
    ['param:"a"', 'echo'],
    ['query:"a" validate:"min=1"', 'echo'],
    ['params:"a"', 'fiber'],
    ['path:"a,range=[1:9]"', 'go-zero'],
    ['json:"a" validate:"min=1,optional"', 'encoding/json'],
    ['json:"a" minimum:"1"', 'huma'],
    ['path:"a"', 'huma'],
    ['schema:"a,location=query"', 'talav'],
  ]) {
    t.match((await pasted(`type S struct { A int ´${tag}´ }`)).summary, `(${framework})`, tag)
  }
})
