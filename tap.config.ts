/** tap's settings, by the names in `tap --help`. test/run.ts applies them. */
export default {
  include: ['test/**/*.test.ts', 'example-server/**/*.test.ts'],
  // The tests make much short-lived garbage, which a larger young heap collects less often.
  'node-arg': ['--import=tsx', '--max-semi-space-size=64'],
  // @fastify/autoload does not notice tsx when it comes through --import.
  'test-env': ['FASTIFY_AUTOLOAD_TYPESCRIPT=1'],
  // Seconds for one file.
  timeout: 300,
}
