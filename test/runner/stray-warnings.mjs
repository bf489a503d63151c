// A preload that fails the test in which a warning is given. A test that expects one catches it with `warningsOf`.
process.removeAllListeners('warning')
process.on('warning', (warning) => {
  warning.message = `no test expects this warning: ${warning.message}`
  throw warning
})
