import { bare, scalarOf } from '../model/type.js'
import { extrasOf, type Node } from '../tags/schema-extras.js'
import { scalarCandidates } from './reader/candidates.js'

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
  // The UI would send the word "string" as a file.
  if (type.is === 'list' && type.item.kind === 'file') return node.minItems ? undefined : []
  const isUnknownTo30 = is30 && !node.pattern && (node.format === 'uri' || node.format === 'byte')
  // For an integer, the UI would take a bound of the type, such as -9007199254740991.
  if (!scalar || (scalar.example === undefined && scalar.kind !== 'int' && !isUnknownTo30)) return undefined

  const passes = (json: unknown): boolean => {
    const value = scalar.read(json)
    return value !== undefined && steps.every(({ test, reads, omits }) => reads ?? omits ?? test(value as never, {}))
  }
  const usual = scalar.example ?? 0
  return passes(usual) ? usual : (scalarCandidates(node, scalar, steps).find(passes) ?? scalar.example)
}
