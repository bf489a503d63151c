// Routers, APIs and groups: what stands before an operation's own path.
import { Func, Struct, Unknown, pointedAt, type Foreign, type Value } from './values.js'

export class Mount extends Unknown {
  /** A group's functions that change each of its operations. */
  readonly modifiers: Value[] = []
  /** Set on an API, from the configuration that it was made with. */
  document?: Struct

  /** A prefix or a parent is Unknown where the source does not tell it. */
  constructor(
    public prefixes: readonly Value[] = [''],
    public parent?: Value,
    readonly isGroup = false,
  ) {
    super()
  }
}

/** An app's own type may hold the API. */
export function mountOf(given: Value | undefined): Mount | undefined {
  const value = pointedAt(given)
  const all = value instanceof Struct ? [...value.fields.values()] : [value]
  return all.find((each) => each instanceof Mount)
}

/** From the innermost on. */
export function mountsAround(value: Value | undefined): Mount[] {
  const all: Mount[] = []
  for (let mount = mountOf(value); mount && !all.includes(mount); mount = mountOf(mount.parent)) all.push(mount)
  return all
}

const NEW_ROUTER =
  /^(?:(?:chi|mux)\.New(?:Router|Mux)|(?:gin|echo|fiber|flow|bunrouter|httprouter)\.(?:New|Default)|http\.NewServeMux)$/

/** What the routers that huma runs on do to a prefix. Undefined for any other call. */
export function routerCall(
  { name, receiver }: Foreign,
  args: readonly Value[],
  call: (func: Func, args: readonly Value[]) => Value,
): Value | undefined {
  const [first, second] = args
  const inner = mountOf(second)
  if (NEW_ROUTER.test(name)) return new Mount()
  if (inner && !inner.parent && (name === 'Mount' || name === 'http.StripPrefix')) {
    const own = inner.prefixes[0]
    inner.prefixes = [
      typeof first === 'string' && typeof own === 'string' ? first.replace(/\/$/, '') + own : new Unknown(),
    ]
    inner.parent = receiver
    return inner
  }
  if (receiver === undefined) return undefined
  if (['With', 'Subrouter', 'Compat'].includes(name)) return receiver
  if (!['Group', 'NewGroup', 'Route', 'PathPrefix'].includes(name) || first === undefined) return undefined
  const prefix =
    first instanceof Func ? '' : typeof first === 'string' ? first.replace(/^\/?(?=.)/, '/').replace(/\/$/, '') : first
  const group = new Mount([prefix], receiver)
  // gin's and echo's further arguments are middleware, where chi's function is given the group.
  const body = args.at(-1)
  if (body instanceof Func && (name === 'Route' || body === first)) call(body, [group])
  return group
}
