// Asks a real gin, and writes answers.tsv. Usage: npx tsx test/from-go/gin/renew.ts
// It needs the Debian packages golang-go and golang-github-gin-gonic-gin-dev.
import { execFileSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { ANSWERS_FILE, nameOf, parseEcho, writeAnswers } from './answers.js'
import { CASES } from './requests.js'

const output = execFileSync('go', ['run', 'main.go', 'structs.go'], {
  cwd: __dirname,
  env: { ...process.env, GO111MODULE: 'off', GOPATH: '/usr/share/gocode', TZ: 'UTC' },
  input: JSON.stringify(CASES.map(({ request }) => request)),
  maxBuffer: 2 ** 26,
})
const { go, gin, answers } = JSON.parse(`${output}`)

// The validator's source does not name its version.
const validator = execFileSync('dpkg-query', [
  '-Wf',
  '${source:Upstream-Version}',
  'golang-github-go-playground-validator-v10-dev',
])

const read = answers.map(({ status, body }, at) => {
  if (status === 200) return { status, echo: parseEcho(body) }
  if (status === 400 && CASES[at].change !== 'good') return { status, rule: body }
  throw new Error(`gin gave ${nameOf(CASES[at])} a ${status}: ${body}`)
})
writeFileSync(ANSWERS_FILE, writeAnswers(`gin ${gin}, validator v${validator} and ${go}`, CASES, read))
console.log(`Wrote ${read.length} answers to ${ANSWERS_FILE}.`)
