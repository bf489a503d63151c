/** tap's settings, by the names in `tap --help`. test/run.ts hands them to tap. */
export default {
  include: ['test/**/*.test.ts', 'example-server/**/*.test.ts'],
  'node-arg': ['--import=tsx'],
  // tsx loads TypeScript several times faster than tap's own loader, and nothing is mocked.
  plugin: ['!@tapjs/typescript', '!@tapjs/mock'],
  // @fastify/autoload does not notice tsx when it comes through --import.
  'test-env': ['FASTIFY_AUTOLOAD_TYPESCRIPT=1'],
  'disable-coverage': true,
  'allow-empty-coverage': true,
  reporter: 'min',
  timeout: 300,
}
