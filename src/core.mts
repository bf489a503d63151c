// The entry for `import`, as index.mts is.
export * from './core.js'
