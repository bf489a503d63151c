import { remember } from '../util/remember.js'

/** The object that holds a field, in field names and with its defaults. */
export type Parent = Readonly<Record<string, unknown>>

/** What rules have worked out while one value is decoded. Without it, each level of a recursive DTO would go through all below it. */
export interface Memo {
  zeros?: Map<object, boolean>
  /** A short name for each long identity, by its value and by its text. */
  names?: Map<object | string, string>
  /** For each object in which a type's `decode` has replaced values: its fields as they were sent. */
  travelled?: Map<object, Parent>
}

/** Notes the object as it is, before the handler's values take its fields' places. */
export function keepTravelled(object: Parent, memo: Memo): void {
  remember((memo.travelled ??= new Map()), object, () => ({ ...object }))
}

/** Rules judge the values that were sent. `eqfield=Period.Start` reads a nested DTO whose `decode` has run already. */
export function asTravelled(object: Parent, memo: Memo | undefined): Parent {
  return memo?.travelled?.get(object) ?? object
}
