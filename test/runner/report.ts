// Prints failures and skips as they come, and the totals at the end.
import { Parser } from 'tap-parser'
import { stringify } from 'yaml'

const totals = { passed: 0, failed: 0, skipped: 0 }

export function fail(name, ...details) {
  totals.failed++
  const lines = details.filter(Boolean).flatMap((detail) => detail.trimEnd().split('\n'))
  console.log([`\nFAIL ${name}`, ...lines].join('\n    '))
}

function failAssertion({ fullname, diag, tapError }) {
  const { at, source, diff, stack, ...rest } = diag ?? {}
  const place = at?.fileName && `at ${at.fileName}:${at.lineNumber}:${at.columnNumber}`
  fail(fullname, tapError, place, source, diff, Object.keys(rest).length > 0 && stringify(rest), stack)
}

/** A stream that takes a worker's TAP. */
export function reporter() {
  const parser = new Parser()
  parser.on('extra', (text) => process.stdout.write(text))
  parser.on('result', (result) => {
    const reason = result.skip || result.todo
    if (reason) {
      totals.skipped++
      console.log(`${result.skip ? 'SKIP' : 'TODO'} ${result.fullname}${reason === true ? '' : `: ${reason}`}`)
    } else if (result.ok) totals.passed++
    else failAssertion(result)
  })
  return parser
}

export const failureCount = () => totals.failed

export function finish() {
  console.log(`\n${totals.passed} passed, ${totals.failed} failed, ${totals.skipped} skipped`)
  process.exitCode = totals.failed > 0 ? 1 : 0
}
