#!/usr/bin/env node
import { runCommand } from './from-go/command.js'
import './node/host.js'

// A reader that has seen enough, such as `head`, is no fault.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error
  })
}

void runCommand(process.argv.slice(2), process).then((code) => (process.exitCode = code))
