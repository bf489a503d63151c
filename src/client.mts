// The entry for `import`, as index.mts is.
export * from './client.js'
