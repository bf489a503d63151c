// Builds the JavaScript of dist/.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { build } from 'esbuild'

const read = (path) => readFileSync(new URL(path, import.meta.url), 'utf8')
const { dependencies, peerDependencies } = JSON.parse(read('package.json'))

// Node spends most of a package's load time on finding and opening its files, and TypeBox has some 250.
// Its schemas are marked with global symbols, so a copy of it works with the app's own.
// The source imports it as a namespace, as its own `Type` object would bring every builder along.
const INLINED = '@sinclair/typebox'

// file-type is only an ES module, which jest cannot require. As a file of its own, it is not read at start-up.
const fileType = {
  entryPoints: { 'file-type': 'file-type/core' },
  outdir: 'dist',
  bundle: true,
  platform: 'node',
  target: 'node20',
}
const { inputs } = (await build({ ...fileType, metafile: true, write: false })).metafile
const folders = new Set(Object.keys(inputs).map((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file)[0]))
const licences = [...folders].map((folder) => {
  const licence = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name))
  return `/*! This file includes ${folder.split('node_modules/').at(-1)}:\n\n${read(`${folder}/${licence}`)}\n*/`
})
await build({ ...fileType, footer: { js: licences.join('\n') } })
const useOwnFileType = ({ onResolve }) =>
  onResolve({ filter: /^file-type\/core$/ }, () => ({ path: './file-type.js', external: true }))

await build({
  // The command is a file of its own, so that a server never loads the Go parser.
  entryPoints: { bundle: 'src/index.ts', cli: 'src/cli.ts' },
  outdir: 'dist',
  bundle: true,
  platform: 'node',
  target: 'node20',
  external: Object.keys({ ...dependencies, ...peerDependencies }).filter((name) => name !== INLINED),
  plugins: [{ name: 'own-file-type', setup: useOwnFileType }],
  footer: { js: `/*! This file includes ${INLINED}:\n\n${read(`node_modules/${INLINED}/license`)}\n*/` },
})

// For a browser, each file stays a module, so that the app's bundler can drop those that it does not use.
// A bundler follows `require` only in CommonJS, which one file needs.
const REQUIRING = 'src/tables/packages.ts'
const inBrowser = { bundle: true, format: 'esm', packages: 'external', outbase: 'src', outdir: 'dist/browser' }
const entryPoints = ['src/core.ts', 'src/core-tables.ts']
const { metafile } = await build({ ...inBrowser, entryPoints, metafile: true, write: false })
const keepApart = ({ onResolve }) =>
  onResolve({ filter: /^\..*\.js$/ }, ({ path }) => ({
    path: path.endsWith('/packages.js') ? path : path.replace(/js$/, 'mjs'),
    external: true,
  }))
rmSync('dist/browser', { recursive: true, force: true })
await build({
  ...inBrowser,
  entryPoints: Object.keys(metafile.inputs).filter((file) => file !== REQUIRING),
  outExtension: { '.js': '.mjs' },
  plugins: [{ name: 'keep-apart', setup: keepApart }],
})
await build({ ...inBrowser, entryPoints: [REQUIRING], bundle: false, format: 'cjs' })

// In Node, every entry wraps the one bundle.
const writeEntry = (name, code) =>
  writeFileSync(`dist/${name}.js`, `'use strict'\nconst bundle = require('./bundle.js')\n${code}`)

// To import CommonJS, Node scans its text for names, which for the bundle takes longer than running it. This it scans instead.
const allNames = Object.keys(createRequire(import.meta.url)('./dist/bundle.js'))
writeEntry(
  'index',
  `module.exports = bundle\n${allNames.map((name) => `0 && (module.exports.${name} = 0)\n`).join('')}`,
)
const coreNames = metafile.outputs['dist/browser/core.js'].exports
writeEntry('core', coreNames.map((name) => `exports.${name} = bundle.${name}\n`).join(''))
writeEntry('core-tables', '')
await build({
  entryPoints: ['src/index.mts', 'src/core.mts', 'src/core-tables.mts'],
  outdir: 'dist',
  outExtension: { '.js': '.mjs' },
})
