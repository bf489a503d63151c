import { json, serve } from '../support/server.js'
import { descriptorOf } from './generators/descriptors.js'

/** An app in which each shape is the body of a POST and the response of a GET. */
export async function serveShapes(shapes, options = {}) {
  let held
  const app = await serve(
    (app) =>
      shapes.forEach((shape, index) => {
        const descriptor = descriptorOf(shape)
        app.post(`/${index}`, { schema: { body: descriptor } }, async (request) => {
          held = request.body
          return {}
        })
        app.get(`/${index}`, { schema: { response: { 200: descriptor } } }, async () => held)
      }),
    options,
  )

  const routes = shapes.map((shape, index) => ({
    shape,
    url: `/${index}`,
    /** The response's `seen` is what the handler got. */
    async post(body) {
      held = undefined
      return Object.assign(await app.inject({ method: 'POST', url: `/${index}`, ...json(JSON.stringify(body)) }), {
        seen: held,
      })
    },
    answer(value) {
      held = value
      return app.inject(`/${index}`)
    },
  }))
  return { app, routes }
}
