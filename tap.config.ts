/** tap's settings, by the names in `tap --help`. test/run.ts hands them to tap. */
export default {
  include: ['test/**/*.test.ts', 'example-server/**/*.test.ts'],
  'node-arg': ['--import=tsx'],
  // tsx loads TypeScript several times faster than tap's own loader.
  plugin: ['!@tapjs/typescript'],
  'disable-coverage': true,
  'allow-empty-coverage': true,
  reporter: 'terse',
  timeout: 300,
}
