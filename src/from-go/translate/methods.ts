// What a type's methods mean for its port.
import type { Decision } from '../frameworks/draft.js'
import type { Framework } from '../frameworks/framework.js'
import type { TypeDeclaration } from '../read/declarations.js'
import { namesOf } from './decisions.js'
import { hasApiTags } from './promotion.js'
import { declarationOf, follow, followAll, insideOf, withoutPointer, type Scoped } from './scope.js'

/** Methods by which a framework, an encoder or an app checks or changes a value. */
const ACTING =
  /^(?:(?:Unm|M)arshal(?:JSON|Text|XML|XMLAttr)|MarshalJSONTo|UnmarshalJSONFrom|AppendText|UnmarshalParams?|Validate(?:All|WithContext|Context)?|Resolve|Bind|Render|Authorize|(?:In|Out)Transform)$/

/** Only huma calls these. Elsewhere they are ordinary names, such as those of protobuf's getters. */
const ACTING_IN_HUMA = ['Schema', 'TransformSchema']

/** Types from outside the module that write themselves as text. A struct that embeds one does the same. */
export const TEXT_TYPES = ['time.Time', 'uuid.UUID', 'decimal.Decimal', 'net.IP', 'netip.Addr']

export function methodsOf({ file, name, within }: TypeDeclaration): string[] {
  const methods = within === undefined ? file.home.files.flatMap((each) => each.methods) : []
  return methods.flatMap((each) => (each.receiver === name ? each.name : []))
}

export const marshalsOf = (declaration: TypeDeclaration): string[] =>
  methodsOf(declaration).filter((name) => /^(?:Unm|M)arshal(?:JSON|Text)$/.test(name))

/** Those that change neither a check nor a value. */
export function calledByHuma(declaration: TypeDeclaration): string[] {
  const methods = methodsOf(declaration)
  const ofErrors = methods.includes('Error') ? ['GetStatus', 'GetHeaders'] : []
  return methods.filter((name) => ['ContentType', 'OnParamSet', 'Receiver', ...ofErrors].includes(name))
}

export function embeddedIn(given: Scoped): TypeDeclaration[] {
  const struct = followAll(given)
  const embedded = struct.type.is === 'struct' ? struct.type.fields.filter(({ isEmbedded }) => isEmbedded) : []
  return embedded.flatMap(({ type }) => declarationOf(withoutPointer({ ...struct, type })) ?? [])
}

/** Go gives a struct the methods of those that it embeds. */
export function decisionsByMethods(declaration: TypeDeclaration, framework: Framework): Decision[] {
  const owners = new Set([declaration])
  for (const owner of owners) for (const inner of embeddedIn(insideOf(owner))) owners.add(inner)
  const acts = (name: string): boolean =>
    ACTING.test(name) || (framework.name === 'huma' && ACTING_IN_HUMA.includes(name))
  return [...owners].flatMap((owner) => {
    const methods = methodsOf(owner).filter(acts).sort().join(' and ')
    const why = `${owner === declaration ? '' : `it embeds ${owner.name}, and `}its own ${methods} cannot be carried over`
    return methods ? { place: owner.place, why, names: [...namesOf(declaration), ...namesOf(owner)] } : []
  })
}

/** The embedded type that a struct only wraps, as `struct{ time.Time }` does. */
export function wrappedBy(struct: Scoped): Scoped | undefined {
  const [only, ...others] = struct.type.is === 'struct' ? struct.type.fields : []
  const inner = only?.isEmbedded && others.length === 0 ? { ...struct, type: only.type } : undefined
  return inner && TEXT_TYPES.includes(follow(inner).foreign?.spelled ?? '') ? inner : undefined
}

/** Undefined also for a struct that has no tags and writes its own JSON, whose fields say nothing, and for a wrapper. */
export function asStruct(declaration: TypeDeclaration): Scoped | undefined {
  const struct = followAll(insideOf(declaration))
  const isOpaque = marshalsOf(declaration).length > 0 && !hasApiTags(struct)
  return struct.type.is === 'struct' && !isOpaque && !wrappedBy(struct) ? struct : undefined
}
