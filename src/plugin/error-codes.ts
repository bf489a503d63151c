/** Fastify's error classes. They are loaded late, so that a program which uses only the core never loads Fastify. */
// eslint-disable-next-line @typescript-eslint/no-require-imports
export const errorCodes = (): typeof import('fastify').errorCodes => require('fastify').errorCodes
