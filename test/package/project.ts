// An empty project that has installed the packed tarball.
import { spawnSync } from 'node:child_process'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import t from 'tap'
import { devDependencies } from '../../package.json'

export const root = join(__dirname, '..', '..')
// Outside the checkout, so that a dependency that package.json lacks cannot be found.
export const project = mkdtempSync(join(tmpdir(), 'fastify-struct-tags-'))
// Beside the project, so that a bundle there finds no node_modules.
export const bare = mkdtempSync(join(tmpdir(), 'fastify-struct-tags-bare-'))
t.teardown(() => [project, bare].forEach((folder) => rmSync(folder, { recursive: true, force: true })))

export function run(cwd, command, ...args) {
  const { status, stdout, stderr, error } = spawnSync(command, args, {
    cwd,
    encoding: 'utf8',
  })
  if (status !== 0) throw error ?? new Error(`${command} ${args.join(' ')} failed:\n${stdout}${stderr}`)
  return stdout
}

export const tool = (name) => join(root, 'node_modules', '.bin', name)

export function write(name, text) {
  writeFileSync(join(project, name), text)
  return name
}

export const [{ filename, files }] = JSON.parse(
  run(root, 'npm', 'pack', '--silent', '--json', '--pack-destination', project),
)
export const tarball = join(project, filename)
const peers = ['fastify', '@types/node'].map((name) => `${name}@${devDependencies[name]}`)
write('package.json', '{ "private": true }')
export const install = (...packages) =>
  run(project, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', ...packages)
install(tarball, ...peers)
