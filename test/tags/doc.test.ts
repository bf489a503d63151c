import t from 'tap'
import { dto } from '../../src/index.js'
import { VERSIONS, component, documentOf, inVersion } from '../support/document.js'
import { int, route, text } from '../support/server.js'

const PROSE = "'Quoted, a=b | c\\, and\na second line"

for (const version of VERSIONS) {
  t.test(`doc is plain text in the ${version} document, and outranks openapi`, async (t) => {
    const fields = {
      _: { doc: PROSE, openapi: 'description=Other' },
      plain: text({ doc: PROSE }),
      both: int({ doc: 'Doc', openapi: 'description=Other,title=Kept' }),
      nested: { type: dto('Box', { _: { doc: 'Any box' } }), doc: 'This box' },
    }
    t.has(await component(fields, version), {
      description: PROSE,
      properties: {
        plain: { description: PROSE },
        both: { description: 'Doc', title: 'Kept' },
        nested: { description: 'This box' },
      },
    })
  })

  t.test(`doc describes parameters and responses in the ${version} document`, async (t) => {
    const schema = { querystring: dto({ q: text({ doc: PROSE }) }), response: { 200: dto({ _: { doc: 'Found' } }) } }
    const { app } = await route(schema, { method: 'GET', options: inVersion(version) })
    t.has((await documentOf(app)).paths['/'].get, {
      parameters: [{ name: 'q', description: PROSE }],
      responses: { 200: { description: 'Found' } },
    })
  })
}
