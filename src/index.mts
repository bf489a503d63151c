// The entry for `import`. It wraps the CommonJS build, so that both kinds of module share one copy.
export * from './index.js'
export { structTags as default } from './index.js'
