// Builds the JavaScript of dist/. Node spends most of a package's load time on finding and opening its files.
import { readFileSync } from 'node:fs'
import { build } from 'esbuild'

const read = (path) => readFileSync(new URL(path, import.meta.url), 'utf8')
const { dependencies, peerDependencies } = JSON.parse(read('package.json'))

// TypeBox is some 250 files. Its schemas are marked with global symbols, so a copy of it works with the app's own.
const INLINED = '@sinclair/typebox'

await build({
  entryPoints: ['src/index.ts'],
  outfile: 'dist/index.js',
  bundle: true,
  platform: 'node',
  target: 'node20',
  external: Object.keys({ ...dependencies, ...peerDependencies }).filter((name) => name !== INLINED),
  footer: { js: `/*! This file includes ${INLINED}:\n\n${read(`node_modules/${INLINED}/license`)}\n*/` },
})
await build({ entryPoints: ['src/index.mts'], outfile: 'dist/index.mjs' })
