import { host } from './host.js'

/** The known name that `name` is probably a slip for. */
export function nearest(name: string, known: Iterable<string>): string | undefined {
  const candidates = [...known]
  const best = candidates.find((candidate) => candidate.toLowerCase() === name.toLowerCase())
  if (best !== undefined) return best
  const distances = candidates.map((candidate) => host.editDistance(name, candidate))
  const least = Math.min(...distances)
  return least <= Math.min(name.length - 1, Math.max(2, name.length / 3))
    ? candidates[distances.indexOf(least)]
    : undefined
}

/** For example: `unknown rule "emial" (did you mean "email"?)`. */
export function unknownName(what: string, name: string, known: Iterable<string>): string {
  const near = nearest(name, known)
  return `unknown ${what} "${name}"${near === undefined ? '' : ` (did you mean "${near}"?)`}`
}
