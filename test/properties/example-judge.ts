// Holds each example in a document to the schema beside it.
import { judgeOf, schemasUnder } from './judge.js'

export const operationsOf = ({ paths }) =>
  Object.entries(paths).flatMap(([path, item]) =>
    Object.entries(item).map(([method, operation]) => ({ ...operation, path, method, label: `${method} ${path}` })),
  )

/** A schema lists its examples, and a media type names them. */
export const examplesOf = ({ examples = [], ...holder }) => [
  ...('example' in holder ? [holder.example] : []),
  ...(Array.isArray(examples) ? examples : Object.values(examples).map(({ value }) => value)),
]

/** The parameters, headers and media types of an operation: each has a schema, and may have an example beside it. */
const holdersOf = ({ parameters = [], requestBody, responses }) => ({
  request: [...parameters, ...Object.values(requestBody?.content ?? {})],
  response: Object.values(responses).flatMap(({ content = {}, headers = {} }) =>
    [content, headers].flatMap(Object.values),
  ),
})

/** The examples that their own schemas refuse, and how many there are in all. */
export function judgeExamples(document, isSplit) {
  const [faults, seen] = [[], new Set()]
  let count = 0
  const judges = {
    request: judgeOf(document, !isSplit && 'request'),
    response: judgeOf(document, !isSplit && 'response'),
  }
  function hold(label, schema, example, sides) {
    const objectionOf = (side) => judges[side](schema).objection(example)
    if (sides.every(objectionOf)) faults.push(`${label}: ${JSON.stringify(example)}: ${objectionOf(sides[0])}`)
    count++
  }
  for (const operation of operationsOf(document)) {
    for (const [side, holders] of Object.entries(holdersOf(operation))) {
      for (const { schema, ...holder } of holders) {
        for (const example of examplesOf(holder)) hold(operation.label, schema, example, [side])
        for (const inner of schemasUnder(document, schema).filter((each) => !seen.has(each))) {
          seen.add(inner)
          // The example of a shared component shows one direction.
          for (const example of examplesOf(inner)) hold(operation.label, inner, example, ['request', 'response'])
        }
      }
    }
  }
  return { faults, count }
}
