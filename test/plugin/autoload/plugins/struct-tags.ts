export { default } from '../../../../src/index.js'

export const autoConfig = { openapi: { info: { title: 'Loaded', version: '1.0.0' } } }
