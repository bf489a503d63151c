import { validateOpenApi } from '../shared/openapi-validator.js'
import { asDto, route } from './server.js'

export const VERSIONS = ['3.1.0', '3.0.3']

export const inVersion = (openapi) => ({ openapi: { openapi } })

/** Gives the document back once a real OpenAPI validator has passed it. */
export async function validated(document) {
  const { valid, errors } = await validateOpenApi(JSON.parse(JSON.stringify(document)))
  if (!valid) throw new Error(`invalid OpenAPI: ${JSON.stringify(errors).slice(0, 2000)}`)
  return JSON.parse(JSON.stringify(document))
}

export const documentOf = (app) => validated(app.swagger())

/** The component that documents these fields. */
export async function component(fields, version = '3.1.0', options = {}) {
  const { app } = await route({ body: asDto(fields) }, { options: { ...inVersion(version), ...options } })
  return (await documentOf(app)).components.schemas.Subject
}
