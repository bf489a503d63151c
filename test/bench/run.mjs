// `npm run bench`, or some of it: `npm run bench -- requests start-up`.
// `awkward=zeros` runs only the awkward bodies whose titles match that pattern.
import { cpus } from 'node:os'
import { compareAwkwardBodies } from './awkward.mjs'
import { measureClient } from './client.mjs'
import { compareFields, measureClientTypes, measureTypeCheck } from './descriptors.mjs'
import { measureFromGo } from './from-go.mjs'
import { compareRequests, compareSizes } from './requests.mjs'
import { compareFirstRequests, compareStartUp } from './start-up.mjs'
import { measureStreams } from './streams.mjs'
import { compareUnions } from './unions.mjs'
import { measureUploads } from './uploads.mjs'

const PARTS = {
  requests: compareRequests,
  sizes: compareSizes,
  streams: measureStreams,
  client: measureClient,
  awkward: compareAwkwardBodies,
  uploads: measureUploads,
  fields: compareFields,
  unions: compareUnions,
  'start-up': compareStartUp,
  'first-request': compareFirstRequests,
  types: measureTypeCheck,
  'client-types': measureClientTypes,
  'from-go': measureFromGo,
}

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}\n`)
for (const part of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS)) {
  const [name, filter] = part.split('=')
  if (!PARTS[name]) throw new Error(`no part "${name}"; there are ${Object.keys(PARTS).join(', ')}`)
  await PARTS[name](filter)
}
