/** The plugin's warnings while this runs. Any other warning still goes to those who listened before. */
export async function warningsOf(act) {
  const messages = []
  await new Promise(setImmediate)
  const before = process.listeners('warning')
  function listener(warning) {
    if (warning.name === 'FastifyStructTagsWarning') messages.push(warning.message)
    else before.forEach((other) => other(warning))
  }
  process.removeAllListeners('warning').on('warning', listener)
  try {
    await act()
  } finally {
    // A warning arrives a tick after it is given.
    await new Promise(setImmediate)
    process.off('warning', listener)
    before.forEach((other) => process.on('warning', other))
  }
  return messages
}
