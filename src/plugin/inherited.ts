/** Fastify's own method, behind the decorator that has its name. */
export function inherited<Holder extends object, Name extends keyof Holder>(holder: Holder, name: Name): Holder[Name] {
  const parent = Object.getPrototypeOf(holder) as Holder
  return name in parent ? inherited(parent, name) : holder[name]
}
