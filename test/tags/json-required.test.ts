import t from 'tap'
import { dto, partial } from '../../src/index.js'
import { VERSIONS, component } from '../support/document.js'
import { poster, respond, text } from '../support/server.js'

const json = 'key,required'

for (const [type, empty] of [
  ['string', ''],
  ['int', 0],
  ['bool', false],
  ['[]int', []],
  ['*string', null],
  ['any', null],
]) {
  t.test(`,required on ${type} asks for the key, and takes ${JSON.stringify(empty)}`, async (t) => {
    const post = await poster({ v: { type, json } })
    t.strictSame([(await post({ key: empty })).seen, (await post({})).faults], [{ v: empty }, ['/key required']])

    const sent = { v: { type, json: `${json},omitempty` } }
    t.strictSame((await respond(sent, { v: empty })).json(), { key: empty })
    t.equal((await respond(sent, {})).statusCode, 500)
  })
}

for (const [title, fields, body, expected] of [
  ['null is still no string', { v: text({ json }) }, { key: null }, ['/key type']],
  ['the rules still hold', { v: text({ json, validate: 'min=1' }) }, { key: '' }, ['/key min']],
  ['omitempty does not excuse the key', { v: text({ json, validate: 'omitempty,email' }) }, {}, ['/key required']],
  ['a default stands in', { v: text({ json, default: 'a' }) }, {}, { v: 'a' }],
  ['a readOnly field is not asked for', { v: text({ json, openapi: 'readOnly' }) }, {}, {}],
  ['a partial asks for nothing', partial(dto({ v: text({ json }) })), {}, {}],
]) {
  t.test(`under ,required ${title}`, async (t) => {
    const { seen, faults } = await (await poster(fields))(body)
    t.strictSame(seen ?? faults, expected)
  })
}

for (const version of VERSIONS) {
  t.test(`the ${version} document requires the key, and nothing of its value`, async (t) => {
    const fields = {
      v: text({ json }),
      maybe: { type: '*string', json: ',required' },
      required: text({ json: 'required' }),
    }
    const { required, properties } = await component(fields, version)
    t.strictSame([required, properties.key], [['key', 'maybe'], { type: 'string' }])
    t.strictSame(
      properties.maybe,
      version === '3.1.0' ? { type: ['string', 'null'] } : { type: 'string', nullable: true },
    )
  })
}
