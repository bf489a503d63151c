// The README's first app, and the other spellings that are derived from its text.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'

const readme = readFileSync(join(__dirname, '..', '..', 'README.md'), 'utf8')

/** Throws if the README has changed so that an edit no longer applies. */
function edited(text, from, to) {
  const result = text.replace(from, to)
  if (result === text) throw new Error(`the README's first app no longer has ${from}`)
  return result
}

/** CommonJS has no top-level await. */
const insideMain = (text) => `${edited(text, /^(?:import .*\n)+/, '$&async function main() {\n')}}\nmain()\n`

const [, source] = /^```js\n(.*?)^```/ms.exec(readme)

/** It listens on a free port, and prints its address. */
export const byImport = edited(source, 'await app.listen({ port: 3000 })', 'console.log(await app.listen({ port: 0 }))')

export const byRequire = edited(insideMain(byImport), /^import (.*) from (.*)$/gm, (_line, names, from) =>
  names
    .match(/\{.*\}|\w+/g)
    .map((name) => `const ${name} = require(${from})`)
    .join('\n'),
)

// The wrong use would compile if the package's types had not resolved.
export const typed = `import type { Input, StructTagsTypeProvider } from 'fastify-struct-tags'
${edited(byImport, 'Fastify()', 'Fastify().withTypeProvider<StructTagsTypeProvider>()')}
app.structTags.metadata(Customer)
// @ts-expect-error no such plan
const plan: Input<typeof Customer>['plan'] = 'gold'
`

export const typedCommonJs = insideMain(typed)
