// A preload that makes `fastify` stand for the package `fastify-$TEST_FASTIFY`, an alias in devDependencies.
import { createRequire } from 'node:module'

const require = createRequire(import.meta.url)

// `require` and `import` both look in this cache, whoever calls them.
for (const path of ['', '/package.json']) {
  const other = require.resolve(`fastify-${process.env.TEST_FASTIFY}${path}`)
  require(other)
  require.cache[require.resolve(`fastify${path}`)] = require.cache[other]
}
