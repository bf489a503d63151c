// Serves @fastify/swagger-ui, with the reader's copy of the document, from wherever a proxy has put it.
import type { FastifySwaggerUiOptions } from '@fastify/swagger-ui'
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import type { JsonSchema } from '../schema/json-schema.js'
import { warn } from '../util/host.js'

/** Marks the page's own request for the document, and tells where the browser has the page. */
const ASKED = 'ui'

const NEEDS_ES_MODULES =
  'fastify-struct-tags: Swagger UI is not served, as it needs an ES module that require cannot load here; ' +
  'set docs: false, or have jest transform content-disposition'

/**
 * A Swagger UI plugin. The UI takes JSON Lines for one JSON value: it would show a response as `[object Blob]`, and put
 * an example in quotes. This is text, so that no bundler or coverage tool rewrites it.
 */
const JSON_LINES_PLUGIN = `({ React }) => {
  const isLines = (type) => /jsonl|ndjson/i.test(type)
  function Lines({ content, getComponent }) {
    const [text, setText] = React.useState('')
    React.useEffect(() => void new Blob([content]).text().then(setText), [content])
    const props = { downloadable: true, canCopy: true, fileName: 'response.jsonl' }
    return React.createElement(getComponent('HighlightCode', true), props, text)
  }
  return {
    wrapComponents: {
      responseBody: (Original) => (props) => React.createElement(isLines(props.contentType) ? Lines : Original, props),
    },
    afterLoad() {
      const { getSampleSchema } = this.fn
      this.fn.getSampleSchema = (schema, type, config, example) =>
        isLines(type) && typeof example === 'string' ? example : getSampleSchema(schema, type, config, example)
    },
  }
}`

const VIEWPORT = '<meta name="viewport" content="width=device-width, initial-scale=1">'

const asHtml = (text: string): string => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;')

const pathOf = ({ url }: FastifyRequest): string => url.split('?')[0] as string

/** Without a trailing slash, the page links its files by a path from the root, which a proxy's prefix is not in. */
function withRelativeLinks(html: string, request: FastifyRequest): string {
  const last = pathOf(request).endsWith('/') ? '' : `${request.routeOptions.url?.split('/').findLast(Boolean)}/`
  return html.replace(/(?<= (?:href|src)=")\/[^"]*?(?=static\/(?:theme\/[^"]*|[\w.-]+)")/g, () => `./${last}`)
}

/** The page and its script. The document, and files, have a last segment of another kind. */
const isRewritten = (request: FastifyRequest): boolean => !/\/(?:json|yaml|\*)$/.test(request.routeOptions.url ?? '')

function rewritten(
  text: string,
  request: FastifyRequest,
  reply: FastifyReply,
  options: FastifySwaggerUiOptions,
): string {
  if (pathOf(request).endsWith('/swagger-initializer.js')) {
    return text
      .replace("resolveUrl('./json')", `resolveUrl('./json?${ASKED}=' + encodeURI(location.pathname))`)
      .replace('Bundle(resConfig)', `Bundle({ ...resConfig, plugins: [...resConfig.plugins, ${JSON_LINES_PLUGIN}] })`)
  }
  if (!String(reply.getHeader('content-type')).startsWith('text/html')) return text
  const title = options.theme?.title ?? asHtml(String(request.server.swagger().info?.title ?? 'API'))
  const page = text.replace(/<title>.*<\/title>/s, () => `${VIEWPORT}<title>${title}</title>`)
  return options.indexPrefix === undefined ? withRelativeLinks(page, request) : page
}

/** What a proxy has taken off the front of the page's path. Only a path is given, so requests stay with this host. */
function strippedPrefix(page: string, request: FastifyRequest): string | undefined {
  const [outside, inside] = [page.replace(/\/$/, ''), pathOf(request).replace(/\/json$/, '')]
  const prefix = outside.endsWith(inside) ? outside.slice(0, outside.length - inside.length) : ''
  return /^(?:\/[\w.~%@-]+)+$/.test(prefix) ? prefix : undefined
}

export async function serveUi(
  app: FastifyInstance,
  options: FastifySwaggerUiOptions,
  readersCopy: () => JsonSchema,
): Promise<void> {
  function transformSpecification(document: JsonSchema, request: FastifyRequest, reply: FastifyReply): JsonSchema {
    const page = (request.query as Record<string, unknown>)[ASKED]
    const shown = typeof page === 'string' && document.openapi ? readersCopy() : document
    const url =
      typeof page === 'string' && shown !== document && !shown.servers?.length && strippedPrefix(page, request)
    if (url) shown.servers = [{ url }]
    return options.transformSpecification?.(shown, request, reply) ?? shown
  }

  async function ui(scope: FastifyInstance): Promise<void> {
    // Not in onSend, where an earlier hook of the app's may have compressed or signed the text.
    scope.addHook('preHandler', (request, reply, done) => {
      if (isRewritten(request)) {
        reply.serializer((value) =>
          typeof value === 'string' ? rewritten(value, request, reply, options) : JSON.stringify(value),
        )
      }
      done()
    })
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- only an app with a UI loads it
    await scope.register(require('@fastify/swagger-ui'), {
      routePrefix: '/docs',
      ...options,
      uiConfig: { showExtensions: true, ...options.uiConfig },
      transformSpecification,
      transformSpecificationClone: options.transformSpecification ? options.transformSpecificationClone : false,
    })
  }
  let cause: NodeJS.ErrnoException | null | undefined
  // Only `after` takes the error from Fastify, which would otherwise throw it again when the app gets ready.
  await app.register(ui).after((error) => void (cause = error))
  if (!cause) return
  // Few tests ask for the UI, so under jest the app starts without it.
  if (cause.code === 'ERR_REQUIRE_ESM') return warn(NEEDS_ES_MODULES)
  if (cause.code !== 'ENOENT') throw cause
  throw new Error(
    `fastify-struct-tags: Swagger UI cannot find ${cause.path}; an app that is bundled needs docs: false, ` +
      'or @fastify/swagger-ui left out of the bundle',
    { cause },
  )
}
