/* eslint-disable @typescript-eslint/no-require-imports, no-restricted-globals -- an import would load the tables into every app */
// Rules call these from `bind`. For a browser, this file stays CommonJS, which bundlers follow.

export const loadKeys = (): typeof import('./keys.js') => require('./keys.js')
export const loadLibraries = (): typeof import('./libraries.js') => require('./libraries.js')
