/** For what works, but is probably not what was meant. */
export function warn(message: string): void {
  process.emitWarning(message, 'FastifyStructTagsWarning')
}
