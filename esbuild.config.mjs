// Builds the JavaScript of dist/.
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, resolve } from 'node:path'
import { build } from 'esbuild'

const read = (path) => readFileSync(new URL(path, import.meta.url), 'utf8')
const { dependencies, peerDependencies } = JSON.parse(read('package.json'))

// Node spends most of a package's load time on finding and opening its files, and TypeBox has some 250.
// Its schemas are marked with global symbols, so a copy of it works with the app's own.
// The source imports it as a namespace, as its own `Type` object would bring every builder along.
const INLINED = '@sinclair/typebox'

/** The licence of each package that a build reads. language-subtag-registry has no such file, and names CC0. */
function licencesOf({ inputs }) {
  const folders = Object.keys(inputs).flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? [])
  const notices = [...new Set(folders)].map((folder) => {
    const { name, version, license } = JSON.parse(read(`${folder}/package.json`))
    const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each))
    return `/*! This file includes parts of ${name} ${version}:\n\n${file ? read(`${folder}/${file}`) : license}\n*/\n`
  })
  return notices.join('')
}

/** Writes a file that is loaded on first use, with what it takes from devDependencies, and their licences. */
async function writeApart(entry, outfile, platform, change = (code) => code) {
  const options = { bundle: true, format: 'cjs', target: 'node20', metafile: true, write: false }
  const { outputFiles, metafile } = await build({ ...options, entryPoints: [entry], platform })
  mkdirSync(dirname(outfile), { recursive: true })
  writeFileSync(outfile, change(outputFiles[0].text) + licencesOf(metafile))
}

function exportsAsJson(code) {
  const module = {}
  new Function('module', code)(module)
  return `module.exports = JSON.parse(${JSON.stringify(JSON.stringify(module.exports))})\n`
}

rmSync('dist/browser', { recursive: true, force: true })
// file-type is only an ES module, which jest cannot require.
await writeApart('file-type/core', 'dist/file-type.js', 'node')
// Node and the browser share these two.
await writeApart('src/tables/keys.ts', 'dist/browser/tables/keys.js', 'browser', exportsAsJson)
await writeApart('src/tables/libraries.ts', 'dist/browser/tables/libraries.js', 'browser')

function leaveOut({ onResolve }) {
  onResolve({ filter: /^file-type\/core$/ }, () => ({ path: './file-type.js', external: true }))
  onResolve({ filter: /^@sinclair\/typebox\/type$/ }, () => ({ external: true }))
  onResolve({ filter: /^\.\/(keys|libraries)\.js$/ }, ({ path, importer }) =>
    /tables.packages\.ts$/.test(importer) ? { path: `./browser/tables/${path.slice(2)}`, external: true } : undefined,
  )
}
const plugins = [{ name: 'leave-out', setup: leaveOut }]

const inNode = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  external: Object.keys({ ...dependencies, ...peerDependencies }).filter((name) => name !== INLINED),
  plugins,
}
const footer = { js: `/*! This file includes ${INLINED}:\n\n${read(`node_modules/${INLINED}/license`)}\n*/` }

// The client is a file of its own, which a server never loads. It takes what both use from the bundle, under `shared`.
const inputsOf = async (entry) =>
  (await build({ ...inNode, entryPoints: [entry], metafile: true, write: false })).metafile.inputs
const [ofServer, ofClient] = await Promise.all(['src/index.ts', 'src/client.ts'].map(inputsOf))
const imported = Object.entries(ofClient).flatMap(([file, { imports }]) => (file in ofServer ? [] : imports))
const shared = [...new Set(imported.map(({ path }) => path))].filter((file) => file in ofServer)
const contents = `export * from './src/index.ts'
  export { default } from './src/index.ts'
  ${shared.map((file, index) => `import * as shared${index} from './${file}'`).join('\n')}
  export const shared = [${shared.map((_, index) => `shared${index}`)}]`
await build({ ...inNode, footer, stdin: { contents, resolveDir: '.' }, outfile: 'dist/bundle.js' })

function fromBundle({ onLoad }) {
  onLoad({ filter: /\.ts$/ }, ({ path }) => {
    const index = shared.findIndex((file) => resolve(file) === path)
    return index < 0 ? undefined : { contents: `module.exports = require('./bundle.js').shared[${index}]` }
  })
}
await build({
  ...inNode,
  entryPoints: ['src/client.ts'],
  outdir: 'dist',
  external: [...inNode.external, './bundle.js'],
  plugins: [{ name: 'from-bundle', setup: fromBundle }],
})
// So is the command, so that a server never loads the Go parser.
// Of tree-sitter's packages it takes only these files, as installing the grammar's would run a compiler.
const GO_PARSER = {
  'web-tree-sitter': ['web-tree-sitter.cjs', 'web-tree-sitter.wasm', 'LICENSE'],
  'tree-sitter-go': ['tree-sitter-go.wasm', 'LICENSE'],
}
for (const [name, files] of Object.entries(GO_PARSER)) {
  for (const file of files) cpSync(`node_modules/${name}/${file}`, `dist/${name}/${file}`)
}
const fromCopies = ({ onResolve }) =>
  onResolve({ filter: /^(web-tree-sitter$|tree-sitter-go\/)/ }, ({ path }) => ({
    path: path.endsWith('.wasm') ? `./${path}` : `./${path}/${path}.cjs`,
    external: true,
  }))
await build({
  ...inNode,
  footer,
  entryPoints: ['src/cli.ts'],
  outdir: 'dist',
  plugins: [...plugins, { name: 'from-copies', setup: fromCopies }],
})

// For a browser, each file stays a module, so that the app's bundler can drop those that it does not use.
// A bundler follows `require` only in CommonJS, which two files need.
const REQUIRING = ['src/tables/packages.ts', 'src/typebox/packages.ts']
const inBrowser = { bundle: true, format: 'esm', packages: 'external', outbase: 'src', outdir: 'dist/browser' }
const entryPoints = ['src/core.ts', 'src/core-tables.ts', 'src/client.ts']
const { metafile } = await build({ ...inBrowser, entryPoints, plugins, metafile: true, write: false })
const keepApart = ({ onResolve }) =>
  onResolve({ filter: /^\..*\.js$/ }, ({ path }) => ({
    path: path.endsWith('/packages.js') ? path : path.replace(/js$/, 'mjs'),
    external: true,
  }))
await build({
  ...inBrowser,
  entryPoints: Object.keys(metafile.inputs).filter((file) => !REQUIRING.includes(file)),
  outExtension: { '.js': '.mjs' },
  plugins: [{ name: 'keep-apart', setup: keepApart }],
})
await build({ ...inBrowser, entryPoints: REQUIRING, bundle: false, format: 'cjs' })

// In Node, every entry wraps the one bundle.
const writeEntry = (name, code) =>
  writeFileSync(`dist/${name}.js`, `'use strict'\nconst bundle = require('./bundle.js')\n${code}`)

// To import CommonJS, Node scans its text for names, which for the bundle takes longer than running it. This it scans instead.
const allNames = Object.keys(createRequire(import.meta.url)('./dist/bundle.js')).filter((name) => name !== 'shared')
writeEntry(
  'index',
  `const { shared, ...names } = bundle\nmodule.exports = Object.defineProperty(names, '__esModule', { value: true })\n${allNames.map((name) => `0 && (module.exports.${name} = 0)\n`).join('')}`,
)
const coreNames = metafile.outputs['dist/browser/core.js'].exports
writeEntry('core', coreNames.map((name) => `exports.${name} = bundle.${name}\n`).join(''))
writeEntry('core-tables', '')
await build({
  entryPoints: ['src/index.mts', 'src/core.mts', 'src/core-tables.mts', 'src/client.mts'],
  outdir: 'dist',
  outExtension: { '.js': '.mjs' },
})
