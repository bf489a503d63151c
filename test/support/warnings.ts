/** The warnings of this name while `act` runs. Any other still goes to those who listened before. */
export async function warningsOf(act, name = 'FastifyStructTagsWarning') {
  const messages = []
  await new Promise(setImmediate)
  const before = process.listeners('warning')
  function listener(warning) {
    if (warning.name === name) messages.push(warning.message)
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

/** Gives what `act` does, and asserts that the plugin warned once for each pattern, in this order. */
export async function warned(t, patterns, act) {
  let result
  const messages = await warningsOf(async () => (result = await act()))
  t.strictSame(
    messages.map((message, index) => patterns[index]?.test(message) || message),
    patterns.map(() => true),
    'the warnings',
  )
  return result
}

/** For drawn cases, which may or may not earn a warning: asserts that each one fits the pattern. */
export async function mayWarn(t, pattern, act) {
  const others = (await warningsOf(act)).filter((message) => !pattern.test(message))
  t.strictSame(others, [], 'no other warning')
}
