/** Visits an item and then, depth first, those that `visit` gives. It uses no call stack, so a chain may be of any length. */
export function walk<T>(root: T, visit: (item: T) => readonly T[]): void {
  const waiting = [root]
  while (waiting.length > 0) {
    const next = visit(waiting.pop() as T)
    for (let at = next.length - 1; at >= 0; at--) waiting.push(next[at] as T)
  }
}
