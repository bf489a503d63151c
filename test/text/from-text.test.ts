import t from 'tap'
import { createRegistry, dto, goStruct, slice } from '../../src/index.js'
import { route } from '../support/server.js'
import { urlEncoded } from '../support/type-cases.js'

const registry = createRegistry()
const read = (type, data, side?) => registry.decode(type, data, { from: 'text', side })

const Settings = dto({
  port: { type: 'int', json: 'PORT', default: '3000', validate: 'max=65535' },
  debug: { type: 'bool', json: 'DEBUG' },
  wait: { type: 'time.Duration', json: 'WAIT' },
  ids: { type: '[]int', json: 'IDS' },
  origins: { type: '[]url.URL', json: 'ORIGINS', schema: ',explode=false' },
  key: { type: 'string', json: 'KEY', validate: 'len=6' },
  limits: { type: dto({ most: { type: 'int' } }), json: 'LIMITS' },
})

t.test('settings come from process.env', async (t) => {
  const given = {
    PORT: '',
    DEBUG: 'on',
    WAIT: '30s',
    IDS: '1,2',
    ORIGINS: 'https://a.test,https://b.test',
    LIMITS: '{"most":2}',
  }
  t.teardown(() => Object.keys(given).forEach((name) => delete process.env[name]))
  Object.assign(process.env, given)
  t.strictSame(read(Settings, process.env).value, {
    port: 3000,
    debug: true,
    wait: 30_000,
    ids: [1, 2],
    origins: ['https://a.test', 'https://b.test'],
    limits: { most: 2 },
  })
})

t.test('a blank string is absent in settings, and a value in a form', async (t) => {
  const Host = dto({ host: { type: 'string', default: 'localhost' } })
  t.strictSame(read(Host, { host: '' }).value, { host: 'localhost' })
  t.strictSame(read(Host, new URLSearchParams('host=')).value, { host: '' })
})

t.test('an error names the key, and never the value', async (t) => {
  const names = ['PORT', 'DEBUG', 'WAIT', 'IDS', 'ORIGINS', 'KEY', 'LIMITS']
  const { errors } = read(Settings, Object.fromEntries(names.map((name) => [name, 'hunter2'])))
  t.strictSame(
    errors.map(({ path }) => path.split('/')[1]),
    names,
  )
  t.notMatch(JSON.stringify(errors), 'hunter')
})

t.test('text gets the verdict that a route gives its form', async (t) => {
  const fields = {
    ...Settings.fields,
    note: { type: 'string', schema: 'n' },
    rows: { type: slice(dto({ x: { type: 'int' } })) },
  }
  for (const type of [dto(fields), goStruct({ ...fields, key: { type: 'string' } })]) {
    const send = await route({ body: type, consumes: ['application/x-www-form-urlencoded'] })
    for (const text of [
      'n=&KEY=',
      'IDS=1&IDS=2&rows[1][x]=4',
      'IDS[]=3&LIMITS.most=1',
      'PORT=1&PORT=2',
      'LIMITS={"__proto__":1}',
    ]) {
      const answer = await send(urlEncoded(text))
      const expected = answer.statusCode === 200 ? { value: answer.seen } : { errors: answer.json().errors }
      t.strictSame(read(type, new URLSearchParams(text)), expected, text)
    }
  }
})

t.test('a FormData may hold files', async (t) => {
  const Post = dto({
    photo: { type: 'file', validate: 'max=3,mimetype=image/*' },
    raw: { type: '[]byte' },
    title: { type: 'string' },
  })
  const form = (name, file) => {
    const data = new FormData()
    data.append(name, file)
    return read(Post, data)
  }
  const photo = new File(['abc'], 'a.png', { type: 'image/png' })
  t.equal(form('photo', photo).value.photo, photo)
  t.strictSame(form('photo', new File([], '')), { value: {} }, 'an input that was left empty')
  t.has(form('photo', new File(['abcd'], 'a.png')).errors, [{ rule: 'max' }])
  t.has(form('photo', new File(['a'], 'a.txt', { type: 'text/plain' })).errors, [{ rule: 'mimetype' }])
  t.match(form('raw', photo).errors, [{ path: '/raw', message: /only a route can read/ }])
  t.has(form('title', photo).errors, [{ path: '/title', rule: 'type' }])
})

t.test('text follows the side, and needs a DTO and names', async (t) => {
  const Row = dto({ id: { type: 'int', openapi: 'readOnly' } })
  t.strictSame([read(Row, { id: '1' }).value, read(Row, new Map([['id', '1']]), 'both').value], [{}, { id: 1 }])
  for (const data of ['id=1', new Set([1])]) t.has(read(Row, data).errors, [{ path: '', message: 'must be an object' }])
  t.throws(() => read(slice('int'), {}), /takes a DTO/)
})

t.test('a file in a FormData is judged by its size, and its content is not read', async (t) => {
  const data = new FormData()
  data.append('doc', new File(['{"n":1}'], 'a.json'))
  const faultsOf = (doc) => read(dto({ doc }), data).errors?.map(({ message }) => message)
  t.equal(faultsOf({ type: 'file', validate: 'max=7' }), undefined)
  t.match(faultsOf({ type: 'file', validate: 'max=6' }), [/6 bytes/])
  t.match(faultsOf({ type: dto({ n: { type: 'int' } }) }), [/only a route can read the content of a file/])
})
