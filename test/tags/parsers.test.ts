import t from 'tap'
import {
  TagError,
  parseBodyTag,
  parseDefaultTag,
  parseJsonTag,
  parseOpenAPITag,
  parseRequiresTag,
  parseSchemaTag,
  parseTagOptions,
  parseValidateTag,
} from '../../src/index.js'

const of = (type) => ({ name: 'f', type })

t.test('parseTagOptions', async (t) => {
  t.strictSame(
    [...parseTagOptions(String.raw` flag ,, a = 1=2 ,b=' x, \'y\' ',c=it's,d=p\,q,e=\d`)],
    [
      ['flag', ''],
      ['a', '1=2'],
      ['b', " x, 'y' "],
      ['c', "it's"],
      ['d', 'p,q'],
      ['e', '\\d'],
    ],
  )
  t.throws(() => parseTagOptions("a='x"), /never closed/)
  t.throws(() => parseTagOptions("a='x'y"), /follows the closing quote/)
})

t.test('parseJsonTag', async (t) => {
  t.strictSame(
    ['-', '-,', ',omitzero,string', 'omitempty', ''].map((tag) => parseJsonTag(of('int'), 0, tag)),
    [{ skip: true }, { name: '-' }, { omitZero: true, string: true }, { name: 'omitempty' }, {}],
  )
})

t.test('parseSchemaTag fills in the defaults of the location', async (t) => {
  t.strictSame(
    ['q', 'location=header,required', 'f,style=deepObject,explode=false', '-'].map((tag) =>
      parseSchemaTag(of('int'), 0, tag),
    ),
    [
      { name: 'q', location: 'query', style: 'form', explode: true, required: false },
      { location: 'header', style: 'simple', explode: false, required: true },
      { name: 'f', location: 'query', style: 'deepObject', explode: true, required: false },
      { skip: true },
    ],
  )
  t.throws(() => parseSchemaTag(of('int'), 0, 'id,style=matrix'), { name: 'TagError', field: 'f', tag: 'schema' })
})

t.test('parseValidateTag sums up the rules before any dive, and lists them all', async (t) => {
  t.strictSame(parseValidateTag(of('[]string'), 0, 'required,max=3,dive,email|len=2'), {
    required: true,
    maximum: 3,
    rules: [
      { name: 'required' },
      { name: 'max', param: '3' },
      { name: 'dive' },
      { name: 'email|len=2', alternatives: [{ name: 'email' }, { name: 'len', param: '2' }] },
    ],
  })
  t.has(parseValidateTag(of('string'), 0, "uuid,gt=2,oneof='a, b' c"), {
    format: 'uuid',
    exclusiveMinimum: 2,
    enum: ['a, b', 'c'],
  })
  t.has(parseValidateTag(of('[]int'), 0, 'oneof=1 2'), { enum: [1, 2] })
  t.equal(parseValidateTag(of('string'), 0, 'required_if=a b').required, undefined)
  t.strictSame(parseValidateTag(of('string'), 0, '-'), { rules: [] })
  t.throws(() => parseValidateTag(of('bool'), 0, 'min=1'), TagError)
})

t.test('a pattern ends at the first comma outside its brackets or quotes', async (t) => {
  for (const [tag, pattern] of [
    ['pattern=^[,(]{1,2}(a,|b)$,required', '^[,(]{1,2}(a,|b)$'],
    ["pattern='a,b' ,required", 'a,b'],
    ['pattern=a\\,b\\(,required', 'a,b\\('],
    ['pattern=a0x2Cb,required', 'a,b'],
    ["pattern=it's|\\\\,required", "it's|\\\\"],
  ]) {
    t.has(parseValidateTag(of('string'), 0, tag), { pattern, required: true })
  }
})

t.test('the other parsers', async (t) => {
  t.strictSame(parseOpenAPITag(of('int'), 0, 'deprecated,required=false,examples=1|2,x-id=7'), {
    deprecated: true,
    required: false,
    examples: [1, 2],
    extensions: { 'x-id': '7' },
  })
  t.strictSame(
    [
      ['string', ' 1 '],
      ['*int', 'null'],
      ['any', '{"a":1}'],
    ].map(([type, tag]) => parseDefaultTag(of(type), 0, tag).value),
    [' 1 ', null, { a: 1 }],
  )
  t.strictSame(parseRequiresTag(of('int'), 0, ' a,,b '), { fields: ['a', 'b'] })
  t.strictSame(parseBodyTag(of('any'), 0, 'multipart,required=false'), { kind: 'multipart', required: false })
})
