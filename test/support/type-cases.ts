import { inspect } from 'node:util'
import t from 'tap'
import { VERSIONS, component } from './document.js'
import { asDto, json, poster, route } from './server.js'

const show = (value) => inspect(value, { breakLength: Infinity })

export const urlEncoded = (fields) => ({
  headers: { 'content-type': 'application/x-www-form-urlencoded' },
  payload: new URLSearchParams(fields).toString(),
})

export const multipart = (fields) => ({
  headers: { 'content-type': 'multipart/form-data; boundary=edge' },
  payload: `${[...new URLSearchParams(fields)]
    .map(([name, value]) => `--edge\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n${value}\r\n`)
    .join('')}--edge--\r\n`,
})

/** Gives a function from a handler's value to the response. */
export async function responder(fields, options) {
  let held
  const send = await route({ response: { 200: asDto(fields) } }, { method: 'GET', answer: () => held, options })
  return (value) => ((held = value), send())
}

/** For each place that carries text, a function that sends this field's text there. */
export async function textSenders(field, options) {
  const parameter = (location, url = '/') =>
    route({ input: asDto({ v: { ...field, schema: `v,location=${location}` } }) }, { method: 'GET', url, options })
  const [query, path] = [await parameter('query'), await parameter('path', '/:v')]
  const [header, cookie] = [await parameter('header'), await parameter('cookie')]
  const consumes = ['application/x-www-form-urlencoded', 'multipart/form-data']
  const form = await route({ body: asDto({ v: field }), consumes }, { options })
  return {
    query: (v) => query({ url: `/?v=${encodeURIComponent(v)}` }),
    path: (v) => path({ url: `/${encodeURIComponent(v)}` }),
    header: (v) => header({ headers: { v } }),
    cookie: (v) => cookie({ headers: { cookie: `v=${encodeURIComponent(v)}` } }),
    form: (v) => form(urlEncoded({ v })),
    multipart: (v) => form(multipart({ v })),
  }
}

/**
 * One test of a field in each place that it travels. `both`, `reads` and `texts` hold pairs of what is
 * sent and what the handler gets, and `writes` pairs the other way round. A text is tried as a default too.
 */
export function typeCases(field, cases) {
  const { both = [], reads = [], bad = [], texts = [], badTexts = [], writes = [], unwritable = [] } = cases
  const { schema, schema30 = schema } = cases
  t.test(show(field), async (t) => {
    const post = await poster({ v: field })
    for (const [v, held] of [...both, ...reads]) t.strictSame((await post({ v })).seen, { v: held }, `reads ${show(v)}`)
    for (const v of bad) t.strictSame((await post({ v })).faults, ['/v type'], `refuses ${show(v)}`)

    const answer = await responder({ v: field })
    for (const [v, wire] of [...both.map((pair) => pair.toReversed()), ...writes]) {
      t.strictSame((await answer({ v })).json(), { v: wire }, `writes ${show(v)}`)
    }
    for (const v of unwritable) t.equal((await answer({ v })).statusCode, 500, `does not write ${show(v)}`)

    for (const [place, send] of Object.entries(texts.length > 0 ? await textSenders(field) : {})) {
      for (const [text, v] of texts) t.strictSame((await send(text)).seen, { v }, `reads ${text} in a ${place}`)
      for (const text of badTexts) t.strictSame((await send(text)).faults, ['/v type'], `refuses ${text} in a ${place}`)
    }
    for (const [text, v] of texts.slice(0, 1)) {
      const filled = await route({ body: asDto({ v: { ...field, default: text } }) })
      t.strictSame((await filled(json({}))).seen, { v }, `fills the default ${text}`)
    }
    for (const text of badTexts.slice(0, 1)) {
      await t.rejects(poster({ v: { ...field, default: text } }), { tag: 'default' }, `stops at the default ${text}`)
    }

    for (const [index, expected] of schema ? [schema, schema30].entries() : []) {
      const { example, examples = [example], ...rest } = (await component({ v: field }, VERSIONS[index])).properties.v
      t.strictSame(rest, expected, `in ${VERSIONS[index]}`)
      t.equal((await post({ v: examples[0] })).statusCode, 200, 'takes the example, if there is one')
    }
  })
}
