// Tries the tarball as a user gets it. It needs the npm registry, so it is not part of `npm test`.
import { spawn, spawnSync } from 'node:child_process'
import { existsSync, readFileSync, rmSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { createInterface } from 'node:readline'
import { globSync } from 'glob'
import t from 'tap'
import { devDependencies } from '../../package.json'
import { testInBrowser } from './browser.js'
import { testClient } from './client.js'
import { byImport, byRequire, typed, typedCommonJs } from './first-app.js'
import { bare, files, install, project, root, run, tarball, tool, write } from './project.js'
import { expected, smallApp } from './small-app.js'
import { testTutorial } from './tutorial.js'

/** Runs an app, and gives the address that it prints. */
async function start(t, file) {
  const app = spawn(process.execPath, [file], {
    cwd: project,
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  t.teardown(() => app.kill())
  for await (const line of createInterface(app.stdout)) return line
  throw new Error(`${file} stopped before it listened`)
}

/** The files that a page's links, images and link definitions name. Code may look like a link, and is left out. */
function relativeLinksIn(markdown) {
  const prose = markdown.replace(/^```.*?^```/gms, '').replace(/`[^`\n]*`/g, '')
  return [...prose.matchAll(/(?:\]\(|^\[[^\]]+\]: +|\b(?:src|href)=")([^\s)"#]+)/gm)]
    .map(([, target]) => target)
    .filter((target) => !/^[a-z]+:/.test(target))
}

t.test('the tarball holds the build, the README, the docs, the changelog and the licence', async (t) => {
  const others = files.map(({ path }) => path).filter((path) => !/^dist\/.*\.(m?js|d\.m?ts)$/.test(path))
  const docs = globSync('docs/**', { cwd: root, nodir: true, posix: true })
  const goParser = [
    ...['LICENSE', 'tree-sitter-go.wasm'].map((name) => `dist/tree-sitter-go/${name}`),
    ...['LICENSE', 'web-tree-sitter.cjs', 'web-tree-sitter.wasm'].map((name) => `dist/web-tree-sitter/${name}`),
  ]
  t.strictSame(others.sort(), ['CHANGELOG.md', 'LICENSE', 'README.md', ...docs, ...goParser, 'package.json'].sort())
})

// With `prepare` it would, so `preprepare` builds for `npm ci` and for a git URL, and `prepack` for the tarball.
t.test('npm finds no install script to warn about', async (t) => {
  const args = ['install', '--no-audit', '--no-fund', '--prefer-offline', tarball]
  const { status, stderr } = spawnSync('npm', args, { cwd: project, encoding: 'utf8' })
  t.equal(status, 0)
  t.notMatch(stderr, /install.scripts/)
})

t.test('what the build took from other packages comes with their licences', async (t) => {
  const tables = join(project, 'node_modules', 'fastify-struct-tags', 'dist', 'browser', 'tables')
  const credited = (file) =>
    readFileSync(join(tables, file), 'utf8')
      .match(/(?<=This file includes parts of )\S+/g)
      .sort()
  t.strictSame(credited('keys.js'), ['currency-codes', 'iso-3166', 'language-subtag-registry', 'tzdata'])
  t.strictSame(credited('libraries.js'), ['@noble/hashes', 'postcode-validator'])
})

t.test('every relative link of the installed README and docs leads to a file', async (t) => {
  const installed = join(project, 'node_modules', 'fastify-struct-tags')
  const pages = globSync('**/*.md', { cwd: installed, ignore: 'node_modules/**' })
  const links = pages.flatMap((page) =>
    relativeLinksIn(readFileSync(join(installed, page), 'utf8')).map((link) => join(dirname(page), link)),
  )
  t.ok(links.includes(join('docs', 'options.md')), `${links.length} links were found`)
  t.strictSame(
    links.filter((link) => !existsSync(join(installed, link))),
    [],
  )
})

t.test('publint and Are the Types Wrong find nothing', async (t) => {
  t.doesNotThrow(() => run(project, tool('publint'), 'run', '--strict', tarball), 'publint')
  t.doesNotThrow(() => run(project, tool('attw'), '--no-definitely-typed', tarball), 'attw')
})

t.test('the client loads by import and by require, on the one core, and not with a server', async (t) => {
  const script = `const isLoaded = () => Object.keys(require.cache).some((file) => file.endsWith('client.js'))
    const { dto } = require('fastify-struct-tags')
    const byServer = isLoaded()
    const { createClient } = require('fastify-struct-tags/client')
    const routes = { get: { method: 'GET', url: '/', schema: { response: { 200: dto({ n: { type: 'int', json: 'N' } }) } } } }
    const api = createClient(routes, { baseUrl: '', fetch: async () => Response.json({ N: 1 }) })
    Promise.all([import('fastify-struct-tags/client'), api.get()]).then(([imported, value]) =>
      console.log(JSON.stringify([byServer, imported.createClient === createClient, value])))`
  t.strictSame(JSON.parse(run(project, process.execPath, '-e', script)), [false, true, { n: 1 }])
})

t.test('npx runs from-go, and what it writes loads', async (t) => {
  const source = write('api.go', 'package api\ntype Login struct { User string `json:"user" binding:"required"` }')
  run(project, 'npx', '--no-install', 'fastify-struct-tags', 'from-go', source, '--out', 'dtos.mjs')
  const use = write('use.mjs', "import { Login } from './dtos.mjs'\nconsole.log(Login.fields.user.validate)")
  t.equal(run(project, process.execPath, use), 'required\n')
})

for (const [way, file, text] of [
  ['import', 'app.mjs', byImport],
  ['require', 'app.cjs', byRequire],
]) {
  t.test(`the README's first app runs by ${way}`, async (t) => {
    const origin = await start(t, write(file, text))
    async function post(body) {
      const headers = { 'content-type': 'application/json' }
      const response = await fetch(`${origin}/customers`, { method: 'POST', headers, body: JSON.stringify(body) })
      return { status: response.status, body: await response.json() }
    }

    t.has(await post({ email: 'ana@example.com' }), { status: 201, body: { plan: 'free' } })
    const withoutCvv = { email: 'ana@example.com', card_number: '4242424242424242' }
    t.has(await post(withoutCvv), { status: 400, body: { errors: [{ path: '/cvv', rule: 'requires' }] } })
    for (const [path, part] of [
      ['/docs', 'swagger-ui'],
      ['/docs/json', '"/customers"'],
      ['/docs/yaml', '/customers:'],
    ]) {
      t.match(await (await fetch(origin + path)).text(), part, path)
    }
  })
}

for (const [resolution, module, file, text] of [
  ['node16', 'node16', 'app.mts', typed],
  ['node16', 'node16', 'app.cts', typedCommonJs],
  ['bundler', 'esnext', 'app.ts', typed],
]) {
  t.test(`its types resolve from ${file} under ${resolution}`, async (t) => {
    // No skipLibCheck: the package's own declarations must compile too.
    const options = ['--strict', '--noEmit', '--target', 'es2022', '--module', module, '--moduleResolution', resolution]
    t.equal(run(project, tool('tsc'), ...options, write(file, text)), '')
  })
}

testInBrowser()
testClient()
testTutorial()

t.test('a small app', async (t) => {
  // Only now, so that what these bring along cannot stand in for a dependency above.
  install('jest@30', `esbuild@${devDependencies.esbuild}`, '@babel/plugin-transform-modules-commonjs@7')
  const npx = (...args) => run(project, 'npx', '--no-install', ...args)
  write('small-app.js', smallApp)

  /** `launch` gets an expression that runs the app and saves its answers. */
  function answersOf(options, launch) {
    const file = join(project, 'answers.json')
    rmSync(file, { force: true })
    const save = `(answers) => require('node:fs').writeFileSync(${JSON.stringify(file)}, JSON.stringify(answers))`
    launch(`require('./small-app.js')(${JSON.stringify(options)}).then(${save})`)
    return JSON.parse(readFileSync(file, 'utf8'))
  }
  const byNode = (code) => run(project, process.execPath, write('main.js', code))
  const byJest = (code) => npx('jest', write('small-app.test.js', `test('answers', () => ${code}, 60_000)`))
  const bundledInto =
    (folder, ...flags) =>
    (code) => {
      const outfile = join(folder, 'bundle.js')
      npx(
        'esbuild',
        write('main.js', code),
        '--bundle',
        '--minify',
        '--platform=node',
        `--outfile=${outfile}`,
        ...flags,
      )
      run(folder, process.execPath, outfile)
    }

  const { document, ...plain } = answersOf({}, byNode)
  const all = { ...expected, document }
  const withoutUi = { ...all, ui: [404, 404] }
  const otherPlugins = readFileSync(join(root, 'docs', 'other-plugins.md'), 'utf8')

  t.test('answers as expected under plain Node', async (t) => {
    t.strictSame(plain, expected)
    t.ok(document.paths['/users'].post)
  })

  t.test('answers the same under jest with no settings', async (t) => {
    const { warnings, ...answers } = answersOf({}, byJest)
    // From Node 24.9, jest may be able to require the ES module that the UI needs.
    const hasUi = answers.ui[0] === 200
    t.strictSame({ ...answers, warnings: [] }, hasUi ? all : withoutUi)
    t.match(warnings.join('\n'), hasUi ? /^$/ : /^fastify-struct-tags: Swagger UI is not served.*$/)
  })

  t.test('serves the UI under jest with the settings in the docs', async (t) => {
    const [settings] = /^\/\/ jest\.config\.js\n.*?(?=^```)/ms.exec(otherPlugins)
    const file = join(project, write('jest.config.js', settings))
    t.teardown(() => rmSync(file))
    t.strictSame(answersOf({}, byJest), all)
  })

  t.test('answers the same as a minified bundle without node_modules', async (t) => {
    t.strictSame(answersOf({ docs: false }, bundledInto(bare)), withoutUi)
  })

  t.test('says at start-up that a bundle cannot hold the UI', async (t) => {
    t.throws(() => answersOf({}, bundledInto(bare)), /an app that is bundled needs docs: false/)
  })

  t.test('answers all the same as a minified bundle with the externals in the docs', async (t) => {
    const externals = readFileSync(join(root, 'docs', 'options.md'), 'utf8').match(/--external:@[\w/-]+/g)
    t.strictSame(answersOf({}, bundledInto(project, ...externals)), all)
  })
})
