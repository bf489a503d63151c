/** The plugin's warnings while this runs. */
export async function warningsOf(act) {
  const messages = []
  const listener = ({ name, message }) => name === 'FastifyStructTagsWarning' && messages.push(message)
  await new Promise(setImmediate)
  process.on('warning', listener)
  try {
    await act()
    await new Promise(setImmediate)
  } finally {
    process.off('warning', listener)
  }
  return messages
}
