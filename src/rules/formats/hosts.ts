const LABEL = /^[A-Za-z\d][A-Za-z\d-]{0,62}$/

/** RFC 1123. Go sets no limit on the whole name, only on each label. */
export function isHostname(name: string): boolean {
  return name.split('.').every((label) => LABEL.test(label) && !label.endsWith('-'))
}

/** Here Go lets a label end in a hyphen. */
export function isFullyQualified(name: string): boolean {
  const labels = (name.endsWith('.') ? name.slice(0, -1) : name).split('.')
  return labels.length > 1 && labels.every((label) => LABEL.test(label)) && /^\D/.test(labels.at(-1) ?? '')
}

export const PORTS = { minimum: 1, maximum: 65535 }

export function isPort(port: number | bigint): boolean {
  return port >= PORTS.minimum && port <= PORTS.maximum
}
