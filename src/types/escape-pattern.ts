/** A pattern that matches `text` as it stands. Only syntax is escaped, as the `u` flag demands. */
export function escapePattern(text: string): string {
  return text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&')
}
