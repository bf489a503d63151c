/** What the plugin sets up by default, for the other stacks. */
export async function addSwagger(app, transform) {
  await app.register(import('@fastify/swagger'), { openapi: { openapi: '3.1.0' }, transform })
  await app.register(import('@fastify/swagger-ui'), { routePrefix: '/docs' })
}
