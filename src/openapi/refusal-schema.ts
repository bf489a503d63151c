import { STATUS_CODES } from 'node:http'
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

export function refusalSchema(status: number, isProblem: boolean): JsonSchema {
  const [code, reason] = [
    { type: 'integer', examples: [status] },
    { type: 'string', examples: [STATUS_CODES[status] ?? 'Refused'] },
  ]
  return isProblem
    ? {
        type: 'object',
        required: ['title', 'status', 'detail', 'errors'],
        properties: {
          type: { type: 'string', examples: ['about:blank'] },
          title: reason,
          status: code,
          detail: summary,
          errors,
        },
      }
    : {
        type: 'object',
        // `code` and `errors` are optional: the status may also come from a plain schema, or be thrown by the handler.
        required: ['statusCode', 'error', 'message'],
        properties: {
          statusCode: code,
          code: { type: 'string', examples: ['FST_ERR_VALIDATION'] },
          error: reason,
          message: summary,
          errors,
        },
      }
}
