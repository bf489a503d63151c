// Each new validator would compile OpenAPI's own schema again.
let validator

export async function validateOpenApi(document) {
  validator ??= new (await import('@seriousme/openapi-schema-validator')).Validator()
  return validator.validate(document)
}
