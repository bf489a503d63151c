import { readFileSync, readdirSync } from 'node:fs'
import { dirname, join } from 'node:path'
import t from 'tap'
import ts from 'typescript'

const src = join(__dirname, '../../src')

t.test('no source files import each other in a circle, not even for types', async (t) => {
  const files = readdirSync(src, { recursive: true }).filter((file) => file.endsWith('.ts'))
  const importsOf = (file) =>
    ts
      .preProcessFile(readFileSync(join(src, file), 'utf8'))
      .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
      .map(({ fileName }) => join(dirname(file), fileName.replace(/js$/, 'ts')))
  const imports = new Map(files.map((file) => [file, importsOf(file)]))
  const reachesItself = (file) => {
    const reached = new Set(imports.get(file))
    for (const each of reached) imports.get(each)?.forEach((next) => reached.add(next))
    return reached.has(file)
  }
  t.ok([...imports.values()].flat().length > files.length, 'the imports were found')
  t.strictSame(files.filter(reachesItself), [])
})
