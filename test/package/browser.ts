// The core in Chromium, from bundles of the installed tarball.
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { buildSync } from 'esbuild'
import { globSync } from 'glob'
import t from 'tap'
import { chromiumPath, launch } from '../example/swagger-ui.js'
import { allRuleCases } from '../support/rule-cases.js'
import { project, root, run, tool, write } from './project.js'

const CORE = 'fastify-struct-tags/core'

const ACCOUNT = `
import { dto } from '${CORE}'
export const Account = dto('Account', {
  id: { type: 'int', validate: 'required', openapi: 'readOnly' },
  mail: { type: 'string', json: 'e_mail', mod: 'trim', validate: 'required,email' },
  password: { type: 'string', validate: 'required,min=4', openapi: 'writeOnly' },
  news: { type: 'bool', default: 'false' },
  born: { type: 'time.Time', time_format: '2006-01-02' },
  key: { type: '[]byte' },
})`

const SIGN_UP = `
import { createRegistry } from '${CORE}'
import { Account } from './account.mjs'
const registry = createRegistry()
document.querySelector('form').onsubmit = async (event) => {
  event.preventDefault()
  const show = (text) => (document.querySelector('output').textContent = text)
  const { value, errors } = registry.decode(Account, new FormData(event.target), { from: 'text' })
  if (errors) return show(errors.map(({ path, message }) => path + ' ' + message).join('; '))
  const body = registry.encode(Account, value, { side: 'input' })
  const response = await fetch('/accounts', { method: 'POST', headers: { 'content-type': 'application/json' }, body })
  const { id, mail, news, born, key, password } = registry.decode(Account, await response.json(), { side: 'output' }).value
  show(['saved', id, mail, news, born.getUTCFullYear(), key.constructor.name, key, typeof password].join(' '))
}`

const FORM = `<!doctype html><meta charset="utf-8"><form>
<input name="e_mail"><input name="password"><input name="news" type="checkbox"><input name="born" type="date">
<input name="key" value="/wA="><button>Send</button></form><output></output><script type="module" src="/page.js"></script>`

export const byEsbuild = (file) =>
  buildSync({ entryPoints: [join(project, file)], bundle: true, minify: true, write: false }).outputFiles[0].text

export async function byVite(file) {
  const { build } = await import('vite')
  const options = { write: false, rollupOptions: { input: join(project, file) } }
  return (await build({ root: project, configFile: false, logLevel: 'error', build: options })).output[0].code
}

/** What the page and the server both run on each case. */
const verdicts = ({ createRegistry, dto }, cases) =>
  cases.map(({ field, values }) =>
    values.map((v) => createRegistry().decode(dto({ v: field }), { v }).errors ?? 'passes'),
  )

export function testInBrowser() {
  const load = createRequire(join(project, 'app.js'))
  write('account.mjs', ACCOUNT)
  write('sign-up.mjs', SIGN_UP)

  t.test('the core is the same code as the main entry, by import and by require', async (t) => {
    const [main, core] = [load('fastify-struct-tags'), load(CORE)]
    const onlyOnServer = Object.keys(main).filter((name) => core[name] !== main[name])
    t.strictSame(onlyOnServer.sort(), ['ValidationError', 'default', 'isValidationError', 'structTags'])
    const code = `import '${CORE}/tables'\nimport { dto } from '${CORE}'\nimport * as main from 'fastify-struct-tags'\nconsole.log(dto === main.dto)`
    const loaded = run(project, process.execPath, '-p', `require('${CORE}'), Object.keys(require.cache).join()`)
    t.notMatch(loaded, /node_modules.fastify[\\/]/, 'it does not load Fastify')
    t.equal(run(project, process.execPath, write('same.mjs', code)), 'true\n')
  })

  t.test("the core's types need neither Node's nor Fastify's nor the DOM's", async (t) => {
    const source = `import '${CORE}/tables'
      import { createRegistry, dto, type Input, type Output } from '${CORE}'
      declare module '${CORE}' { interface StructTagsVocabulary { tags: never; rules: never } }
      const Logo = dto({ png: { type: '[]byte', validate: 'required' }, alt: { type: 'string' } })
      export const logo: Input<typeof Logo> = { png: new Uint8Array() }
      export const loose: Output<typeof Logo, 'readonly'> = { ...logo, alt: undefined }
      createRegistry().encode(Logo, loose)
      // @ts-expect-error the vocabulary holds here too
      dto({ a: { type: 'string', validate: 'emial' } })`
    const compilerOptions = {
      strict: true,
      exactOptionalPropertyTypes: true,
      noEmit: true,
      target: 'es2022',
      lib: ['es2022'],
      types: [],
      module: 'esnext',
      moduleResolution: 'bundler',
    }
    const config = write('front.json', JSON.stringify({ compilerOptions, files: [write('front.ts', source)] }))
    t.notMatch(run(project, tool('tsc'), '-p', config, '--listFiles'), /node_modules.(fastify|@types.node)[\\/]/)
  })

  t.test('a bundle stays within its budget', async (t) => {
    const check = write(
      'check.mjs',
      "import { Account } from './account.mjs'\nconsole.log(Account['~standard'].validate({}))",
    )
    for (const [file, most] of [
      [check, 56_000],
      ['sign-up.mjs', 74_000],
    ]) {
      for (const bundle of [byEsbuild, byVite]) {
        const size = gzipSync(await bundle(file)).length
        t.ok(size <= most, `${file} ${bundle.name}: ${size} bytes gzipped`)
      }
    }
  })

  t.test('in Chromium', { skip: !chromiumPath && 'needs Chromium' }, async (t) => {
    const browser = await launch()
    t.teardown(() => browser.close())

    /** A page with this script, from a real server. */
    async function open(t, script, headers = {}) {
      const { Account } = load('./account.mjs')
      const app = load('fastify')({ forceCloseConnections: true })
      await app.register(load('fastify-struct-tags').structTags, { docs: false })
      app.get('/', (_, reply) => reply.type('text/html').headers(headers).send(FORM))
      app.get('/page.js', (_, reply) => reply.type('text/javascript').send(script))
      app.post('/accounts', { schema: { body: Account, response: { 200: Account } } }, ({ body }) => ({
        ...body,
        id: body.password.length,
      }))
      t.teardown(() => app.close())
      const page = await browser.newPage()
      await page.goto(await app.listen({ host: '127.0.0.1', port: 0 }))
      return page
    }

    for (const bundle of [byEsbuild, byVite]) {
      t.test(`a form is checked, posted and answered, ${bundle.name}`, async (t) => {
        const page = await open(t, await bundle('sign-up.mjs'))
        await page.fill('[name=e_mail]', '  ')
        await page.fill('[name=password]', 'abc')
        await page.click('button')
        t.equal(await page.textContent('output'), '/e_mail is required; /password must have at least 4 characters')

        await page.fill('[name=e_mail]', ' josé@example.com')
        await page.fill('[name=password]', 'abcde')
        await page.fill('[name=born]', '1990-05-04')
        await page.check('[name=news]')
        await page.click('button')
        t.equal(
          await page.getByText('saved').textContent(),
          'saved 5 josé@example.com true 1990 Uint8Array 255,0 undefined',
        )
      })
    }

    const expose = `import * as core from '${CORE}'\nimport { Type, FormatRegistry } from '@sinclair/typebox'\nObject.assign(window, { core, Type, FormatRegistry })`
    const [bare, withTables] = [write('bare.mjs', expose), write('tables.mjs', `import '${CORE}/tables'\n${expose}`)]
    const boxed = `FormatRegistry.Set('sku', (text) => text === 'A1'),
      ['A1', 'B'].map((v) => core.createRegistry().decode(core.dto({ v: { type: Type.String({ format: 'sku' }) } }), { v }).errors?.[0].rule ?? 'passes')`

    for (const bundle of [byEsbuild, byVite]) {
      t.test(`each rule gives the server's verdicts and messages, ${bundle.name}`, async (t) => {
        const page = await open(t, await bundle(withTables))
        t.ok(allRuleCases.length > 150, `${allRuleCases.flatMap(({ values }) => values).length} values`)
        const inPage = await page.evaluate(`(${verdicts})(core, ${JSON.stringify(allRuleCases)})`)
        t.strictSame(inPage, verdicts(load(CORE), JSON.parse(JSON.stringify(allRuleCases))))
        t.strictSame(await page.evaluate(boxed), ['passes', 'format'], "a TypeBox field, with the app's own format")
      })
    }

    t.test('without the tables, what needs them says so', async (t) => {
      const page = await open(t, byEsbuild(bare))
      const needs = /TagError: .*field v: .*needs this line first: import 'fastify-struct-tags\/core\/tables'/
      await t.rejects(page.evaluate(boxed), needs)
      await t.rejects(
        page.evaluate("core.dto({ v: { type: 'string', validate: 'iso4217' } })['~standard'].validate({})"),
        needs,
      )
    })

    t.test('a content security policy that forbids new Function is named', async (t) => {
      const page = await open(t, byEsbuild('sign-up.mjs'), { 'content-security-policy': "script-src 'self'" })
      const [error] = await Promise.all([page.waitForEvent('pageerror'), page.click('button')])
      t.match(error.message, /^fastify-struct-tags compiles its checks with `new Function`.*'unsafe-eval'/)
    })
  })

  // Loading the tests of the rules gathers their cases.
  const loadTest = createRequire(__filename)
  for (const file of globSync('test/{,tables/}rules/**/*.test.ts', { cwd: root })) loadTest(join(root, file))
}
