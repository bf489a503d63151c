import type { AddressInfo } from 'node:net'
import { buildApp } from './app.js'

async function start(port: string): Promise<void> {
  if (!/^\d+$/.test(port) || Number(port) > 65535) throw new Error(`PORT must be a number from 0 to 65535, not "${port}"`)
  const app = await buildApp(({ customerId, body }) => console.log(`Webhook for customer ${customerId}: ${body}`))
  await app.listen({ port: Number(port), host: 'localhost' })
  console.log(`Swagger UI is at http://localhost:${(app.server.address() as AddressInfo).port}/docs`)
}

const port = process.env.PORT || '3000'
start(port).catch((error: NodeJS.ErrnoException) => {
  console.error(error.code === 'EADDRINUSE' ? `Port ${port} is in use; set PORT to another one` : error.message)
  process.exitCode = 1
})
