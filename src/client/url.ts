// Fills the parameters of a Fastify URL.

interface Hole {
  readonly name: string
  readonly pattern?: RegExp
}

/** Where the group that opens at `start` ends. */
function endOfGroup(url: string, start: number): number {
  let [at, depth] = [start, 0]
  do {
    if (url[at] === '\\') at++
    else depth += url[at] === '(' ? 1 : url[at] === ')' ? -1 : 0
  } while (++at < url.length && depth > 0)
  return at
}

/** The segments, each as its texts and parameters. A pattern may hold a slash. */
function segmentsOf(url: string): (string | Hole)[][] {
  const segments: (string | Hole)[][] = [[]]
  const piece = /\/|\*|:([^/.(:-]+)|(?:::|[^/*:])+/y
  for (let found; (found = piece.exec(url));) {
    const [[text, name], start] = [found, piece.lastIndex]
    const segment = segments.at(-1) as (string | Hole)[]
    if (text === '/') segments.push([])
    else if (name && url[start] === '(') {
      piece.lastIndex = endOfGroup(url, start)
      segment.push({ name, pattern: new RegExp(`^${url.slice(start, piece.lastIndex)}$`) })
    } else segment.push(name || text === '*' ? { name: name ?? text } : text.replaceAll('::', ':'))
  }
  return segments
}

/** `fetch` resolves dots, even escaped ones, and a path that starts with two slashes names a host. */
const LEAVES_ITS_PLACE = /(?:^|\/)\.\.?(?:\/|$)|^\//

/** The result throws on a text that would reach another route, or another parameter. */
export function pathWriter(url: string): (textOf: (name: string) => string | undefined) => string {
  const required = url.replace(/\?(\/?)$/, '$1')
  const segments = segmentsOf(required.replace(/^\*/, '/*'))
  const optional = required === url ? undefined : segments.findLast((segment) => segment.length > 0)

  return (textOf) => {
    const written = segments.flatMap((segment) => {
      const holes = segment.filter((each) => typeof each !== 'string')
      if (segment === optional && holes.every(({ name }) => textOf(name) === undefined)) return []
      const texts = segment.map((each, at) => {
        if (typeof each === 'string') return each
        const { name, pattern } = each
        const refuse = (why: string): never => {
          throw new TypeError(`${url}: the path parameter ${name} ${why}`)
        }
        const text = textOf(name) ?? refuse('is required')
        if (text === '' && name !== '*') refuse('must not be empty')
        if (pattern && !pattern.test(text)) refuse(`must match ${pattern}`)
        // In `:from-:to`, the router ends the first at its first dash.
        const next = segment[at + 1]
        if (!pattern && each !== holes.at(-1) && typeof next === 'string' && text.includes(next)) {
          refuse(`must not hold "${next}"`)
        }
        const escaped = name === '*' ? text.split('/').map(encodeURIComponent).join('/') : encodeURIComponent(text)
        return LEAVES_ITS_PLACE.test(escaped) ? refuse('must stay inside its segment, which . and .. do not') : escaped
      })
      return texts.join('')
    })
    return written.join('/') || '/'
  }
}
