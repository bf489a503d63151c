import type { JsonSchema } from '../schema/json-schema.js'

const summary: JsonSchema = { type: 'string', examples: ['body/name must have at least 3 characters'] }

const errors: JsonSchema = {
  type: 'array',
  description: 'What is wrong, one entry a field.',
  items: {
    type: 'object',
    required: ['in', 'path', 'rule', 'message'],
    properties: {
      in: { type: 'string', enum: ['body', 'query', 'path', 'header', 'cookie'] },
      path: { type: 'string', description: 'A JSON Pointer, in wire names.', examples: ['/name'] },
      rule: { type: 'string', examples: ['min'] },
      param: { type: 'string', examples: ['3'] },
      message: { type: 'string', examples: ['must have at least 3 characters'] },
    },
  },
}

/** `code` and `errors` are optional: a 400 may also come from a plain schema, or be thrown by the handler. */
export const VALIDATION_ERROR: JsonSchema = {
  type: 'object',
  required: ['statusCode', 'error', 'message'],
  properties: {
    statusCode: { type: 'integer', examples: [400] },
    code: { type: 'string', examples: ['FST_ERR_VALIDATION'] },
    error: { type: 'string', examples: ['Bad Request'] },
    message: summary,
    errors,
  },
}

export const VALIDATION_PROBLEM: JsonSchema = {
  type: 'object',
  required: ['title', 'status', 'detail', 'errors'],
  properties: {
    type: { type: 'string', examples: ['about:blank'] },
    title: { type: 'string', examples: ['Bad Request'] },
    status: { type: 'integer', examples: [400] },
    detail: summary,
    errors,
  },
}
