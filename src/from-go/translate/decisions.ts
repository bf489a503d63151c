// Where a port would leak or skip a check, it does not start until `--types` or `--accept` settles that.
import type { Decision, Definition } from '../frameworks/draft.js'
import type { SourceLine, TypeDeclaration } from '../read/declarations.js'

/** What `--only` and `--accept` may call a type. */
export const namesOf = ({ name, file }: TypeDeclaration): string[] => [name, `${file.packageName}.${name}`]

/** Stops each route that uses this type. `why` follows its name. Its own names settle the decision too. */
export function openDecision(
  definition: Definition,
  place: SourceLine,
  why: string,
  names: readonly string[] = [],
): void {
  definition.decisions.push({ place, why, names: [...names, ...namesOf(definition.declaration)] })
}

/** What the flags say. */
export class Answers {
  /** The names in `--accept` that no decision has had so far. */
  readonly unused: Set<string>

  constructor(
    readonly accepted: readonly string[],
    /** The exports of the `--types` module. */
    readonly standIns: ReadonlySet<string>,
  ) {
    this.unused = new Set(accepted.filter((name) => name !== 'all'))
  }

  stillOpen(decisions: readonly Decision[]): Decision[] {
    for (const { names } of decisions) for (const name of names) this.unused.delete(name)
    return decisions.filter(({ names }) => !['all', ...names].some((name) => this.accepted.includes(name)))
  }

  settle(definition: Definition): void {
    const [{ type }, open] = [definition, this.stillOpen(definition.decisions)]
    definition.decisions = definition.standIn ? [] : open
    // A route may copy the fields into a DTO of its own, as for a query. No stand-in reaches that copy.
    if (type.is === 'struct') for (const field of type.struct.fields) field.decisions = open
  }
}
