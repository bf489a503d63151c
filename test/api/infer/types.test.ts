import { join } from 'node:path'
import t from 'tap'
import { compileErrors } from '../../shared/compiler.js'

for (const folder of ['test/api/infer', 'example-server']) {
  t.test(`${folder} compiles against the built declarations`, async (t) => {
    t.equal(compileErrors(join(__dirname, '../../..', folder, 'tsconfig.json')), '')
  })
}
