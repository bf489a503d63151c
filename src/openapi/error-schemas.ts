import { STATUS_CODES } from 'node:http'
import type { JsonSchema } from '../schema/json-schema.js'

const summary: JsonSchema = { type: 'string' }

const errors: JsonSchema = {
  type: 'array',
  description: 'What is wrong, one entry a field.',
  items: {
    type: 'object',
    required: ['in', 'path', 'rule', 'message'],
    properties: {
      in: { type: 'string', enum: ['body', 'query', 'path', 'header', 'cookie'] },
      path: { type: 'string', description: 'A JSON Pointer, in wire names.' },
      rule: { type: 'string' },
      param: { type: 'string' },
      message: { type: 'string' },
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

/** The body of an error that has no DTO. */
export function ordinaryErrorSchema(isProblem: boolean): JsonSchema {
  const [text, status] = [{ type: 'string' }, { type: 'integer' }]
  return isProblem
    ? {
        type: 'object',
        required: ['type', 'title', 'status'],
        properties: { type: text, title: text, status, detail: text, code: text },
      }
    : {
        type: 'object',
        required: ['statusCode', 'error', 'message'],
        properties: { statusCode: status, code: text, error: text, message: text },
      }
}
