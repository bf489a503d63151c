import { bare, scalarOf } from '../model/type.js'
import type { JsonSchema } from '../schema/json-schema.js'
import { extrasOf, type Node } from '../tags/schema-extras.js'
import { SAMPLE_TIMES } from '../types/time.js'

const SAMPLES_IN_3_0: Readonly<Record<string, string>> = { uri: 'https://example.com/', byte: 'c3RyaW5n' }

/** An example for a field where Swagger UI would make up a value that is absurd, or that the server refuses. */
export function sampleFor(node: Node, is30: boolean, isText = false): unknown {
  const { steps } = extrasOf(node)
  const type = bare(extrasOf(node).type)
  const scalar = scalarOf(type)
  if (
    type.is === 'foreign' ||
    scalar?.unquoted ||
    (isText && scalar?.spelling) ||
    ['examples', 'default', 'enum', 'const'].some((keyword) => keyword in node)
  ) {
    return undefined
  }
  const passes = (json: unknown): boolean => {
    const value = scalar?.read(json)
    return value !== undefined && steps.every(({ test, reads, omits }) => reads ?? omits ?? test(value as never, {}))
  }
  if (scalar?.example !== undefined) {
    const times = scalar.kind === 'time' ? SAMPLE_TIMES.map((time) => scalar.write(time)) : []
    return (
      [scalar.example, ...times, '1', ...steps.map(({ use }) => use.param?.split(' ')[0])].find(passes) ??
      scalar.example
    )
  }
  // The UI would send the word "string" as a file.
  if (type.is === 'list' && type.item.kind === 'file') return node.minItems ? undefined : []
  if (type.kind !== 'int') return is30 && !node.pattern ? SAMPLES_IN_3_0[node.format] : undefined

  // The UI would take a bound of the type, such as -9007199254740991.
  const { minimum, maximum, exclusiveMinimum, exclusiveMaximum, multipleOf } = node as JsonSchema
  return [0, 1, minimum, exclusiveMinimum + 1, multipleOf, maximum, exclusiveMaximum - 1]
    .filter((value) => value >= minimum && value <= maximum && Math.abs(value) < Number.MAX_SAFE_INTEGER)
    .find(passes)
}
