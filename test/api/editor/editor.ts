// TypeScript's language service over the built package, as an editor runs it.
import { randomUUID } from 'node:crypto'
import { join } from 'node:path'
import ts from 'typescript'
import { languageService } from '../../shared/compiler.js'

const OPTIONS = {
  strict: true,
  skipLibCheck: true,
  module: ts.ModuleKind.Node16,
  target: ts.ScriptTarget.ES2023,
  types: ['node'],
}
const IMPORTS = `import { defineType, dto, either, enumOf, goStruct, union, goTags, map, omit, partial, pick, ptr, slice, type Dto, type Fields, type FieldType, type Input, type Output, type Wire } from 'fastify-struct-tags'\n`

/** `vocabulary` is the inside of the declaration; without it there is none. */
export function editor(vocabulary = undefined, extension = 'mts') {
  // Inside the package, where its own name resolves.
  const file = join(__dirname, `sample.${extension}`)
  const declared = vocabulary
    ? `declare module 'fastify-struct-tags' { interface StructTagsVocabulary { ${vocabulary} } }\n`
    : '\n'
  let [text, version] = ['', '']
  const service = languageService({ options: OPTIONS, fileNames: [file] }, (name) =>
    name === file ? { text, version } : undefined,
  )

  /** Gives the place of each line's cursor, which `¦` marks. A new text costs a second, so many lines go in one. */
  function open(lines) {
    text = IMPORTS + declared
    version = randomUUID()
    return lines.map((line) => {
      const cursor = text.length + line.indexOf('¦')
      text += `${line.replace('¦', '')}\n`
      return cursor
    })
  }

  return {
    completions: (lines) =>
      open(lines).map((at) => service.getCompletionsAtPosition(file, at, {})?.entries.map(({ name }) => name) ?? []),
    hovers: (lines) =>
      open(lines).map((at) => ts.displayPartsToString(service.getQuickInfoAtPosition(file, at)?.documentation)),
    /** The type that a hover shows, on one line. */
    types: (lines) =>
      open(lines).map((at) =>
        ts
          .displayPartsToString(service.getQuickInfoAtPosition(file, at)?.displayParts)
          .replace(/\s+/g, ' ')
          .replace(/^.*? = |^const \w+: /, ''),
      ),
    /** For each line of the source, its errors: the text that is marked, and the first line of the message. */
    errors(lines) {
      open(lines)
      const found = lines.map(() => [])
      for (const { start, length, messageText, file: source } of [
        ...service.getSyntacticDiagnostics(file),
        ...service.getSemanticDiagnostics(file),
      ]) {
        const [message] = ts.flattenDiagnosticMessageText(messageText, '\n').replaceAll('\\"', '"').split('\n')
        found[source.getLineAndCharacterOfPosition(start).line - 2].push({
          at: text.slice(start, start + length),
          message,
        })
      }
      return found
    },
  }
}
