/** tap's settings, by the names in `tap --help`. test/run.ts applies them. */
export default {
  include: ['test/**/*.test.ts', 'example-server/**/*.test.ts'],
  'node-arg': ['--import=tsx'],
  // @fastify/autoload does not notice tsx when it comes through --import.
  'test-env': ['FASTIFY_AUTOLOAD_TYPESCRIPT=1'],
  // Seconds for one file.
  timeout: 300,
}
