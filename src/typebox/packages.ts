/* eslint-disable @typescript-eslint/no-require-imports, no-restricted-globals -- an import would load Ajv into every app */
// For a browser, this file stays CommonJS, which bundlers follow.

export const loadAjv = (): typeof import('ajv/dist/2020.js') => require('ajv/dist/2020.js')
export const loadAjvFormats = (): ((ajv: unknown) => void) => require('ajv-formats')
