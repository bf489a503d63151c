// Cuts the two kinds of recursion that no descriptor can have.
import { named, partsOf, type Definition, type DraftField, type DraftType } from '../frameworks/draft.js'

function reaches(start: Definition, goal: Definition, next: (from: Definition) => Definition[]): boolean {
  const reached = new Set([start])
  for (const each of reached) for (const inner of next(each)) reached.add(inner)
  return reached.has(goal)
}

const referredBy = (parts: readonly DraftType[]): Definition[] =>
  parts.flatMap((part) => (part.is === 'reference' ? (part.to.twin ?? part.to) : []))

/** What a value of the type holds with no pointer, array or map in between. */
function heldWhole(type: DraftType | undefined): DraftType[] {
  return type?.is === 'struct' ? type.struct.fields.flatMap((field) => heldWhole(field.type)) : type ? [type] : []
}

const isGeneric = ({ declaration }: Definition): boolean => declaration.parameters.length > 0

export function cutRecursion(definitions: readonly Definition[]): void {
  const genericsIn = (type: DraftType | undefined): Definition[] => referredBy(partsOf(type)).filter(isGeneric)
  for (const definition of definitions) {
    const fields: DraftField[] = definition.type.is === 'struct' ? definition.type.struct.fields : []
    for (const field of fields) {
      // A function that called itself would make a new DTO each time.
      const generic = genericsIn(field.type).find(
        (inner) => isGeneric(definition) && reaches(inner, definition, ({ type }) => genericsIn(type)),
      )
      const isEndless = referredBy(heldWhole(field.type)).some((inner) =>
        reaches(inner, definition, ({ type }) => referredBy(heldWhole(type))),
      )
      if (generic) {
        field.notes.push(`the generic type ${generic.declaration.name} is recursive, so it is any`)
        field.type = named('any')
      } else if (isEndless && field.type) {
        field.notes.push('the struct contains itself, which Go refuses, so this is a pointer')
        field.type = { is: 'ptr', of: field.type }
      }
    }
  }
}
