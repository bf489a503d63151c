// Builds the JavaScript of dist/. Node spends most of a package's load time on finding and opening its files.
import { readFileSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { build } from 'esbuild'

const read = (path) => readFileSync(new URL(path, import.meta.url), 'utf8')
const { dependencies, peerDependencies } = JSON.parse(read('package.json'))

// TypeBox is some 250 files. Its schemas are marked with global symbols, so a copy of it works with the app's own.
// The source imports it as a namespace, as its own `Type` object would bring every builder along.
const INLINED = '@sinclair/typebox'

await build({
  // The command is a file of its own, so that a server never loads the Go parser.
  entryPoints: { bundle: 'src/index.ts', cli: 'src/cli.ts' },
  outdir: 'dist',
  bundle: true,
  platform: 'node',
  target: 'node20',
  external: Object.keys({ ...dependencies, ...peerDependencies }).filter((name) => name !== INLINED),
  footer: { js: `/*! This file includes ${INLINED}:\n\n${read(`node_modules/${INLINED}/license`)}\n*/` },
})

// To import CommonJS, Node scans its text for names, which for the bundle takes longer than running it. This it scans instead.
const names = Object.keys(createRequire(import.meta.url)('./dist/bundle.js'))
const announced = names.map((name) => `0 && (module.exports.${name} = 0)\n`).join('')
writeFileSync(
  'dist/index.js',
  `'use strict'\nconst bundle = require('./bundle.js')\nmodule.exports = bundle\n${announced}`,
)
await build({ entryPoints: ['src/index.mts'], outfile: 'dist/index.mjs' })
