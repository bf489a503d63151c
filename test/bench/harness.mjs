import { fork } from 'node:child_process'
import { once } from 'node:events'
import { connect } from 'node:net'

export const STACKS = ['tags', 'stock', 'zod', 'none']

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1]

export async function startServer(stack, routeCount = 2, docs = 'docs') {
  const child = fork(new URL('server.mjs', import.meta.url), [stack, routeCount, docs], { execArgv: ['--expose-gc'] })
  const [startUp] = await Promise.race([
    once(child, 'message'),
    once(child, 'exit').then(([code]) => (code ? Promise.reject(new Error(`${stack} did not start`)) : [])),
  ])
  async function cpuTime() {
    child.send('cpu')
    const [{ user, system }] = await once(child, 'message')
    return user + system
  }
  return { ...startUp, cpuTime, stop: () => child.disconnect() }
}

export function order(itemCount, change = {}, id = '') {
  const item = (index) => ({
    product_sku: `SKU-${10_000 + index}`,
    title: `Blue widget ${index}`,
    unit_count: (index % 7) + 1,
    unit_price: (1999 + index * 25) / 100,
    ...(index % 2 === 0 && { gift_wrap: true }),
    ...change,
  })
  return {
    [`customer_email${id}`]: 'orders@example.com',
    items: Array.from({ length: itemCount }, (_, index) => item(index)),
  }
}

export function requestBytes({ path, body }) {
  const text = body ? JSON.stringify(body) : ''
  const headers = body ? `Content-Type: application/json\r\nContent-Length: ${Buffer.byteLength(text)}\r\n` : ''
  return Buffer.from(`${body ? 'POST' : 'GET'} ${path} HTTP/1.1\r\nHost: localhost\r\n${headers}\r\n${text}`)
}

/** A keep-alive connection that does as little as it can, so that the client is not what is measured. */
export async function connection(port) {
  const socket = connect({ port, host: '127.0.0.1', noDelay: true })
  await once(socket, 'connect')
  let answered
  let [status, left] = [0, 0]
  socket.on('data', (chunk) => {
    if (left === 0) {
      const head = chunk.toString('latin1', 0, chunk.indexOf('\r\n\r\n') + 4)
      status = Number(head.slice(9, 12))
      left = head.length + Number(/content-length: (\d+)/i.exec(head)[1])
    }
    left -= chunk.length
    if (left === 0) answered(status)
  })
  return {
    send: (bytes) =>
      new Promise((resolve) => {
        answered = resolve
        socket.write(bytes)
      }),
    close: () => socket.destroy(),
  }
}

/** The server's CPU time for one request, in microseconds. */
export async function costOf(server, connections, bytes, count, status) {
  const before = await server.cpuTime()
  await Promise.all(
    connections.map(async ({ send }) => {
      for (let sent = 0; sent < count / connections.length; sent++) {
        if ((await send(bytes)) !== status) throw new Error(`an answer was not ${status}`)
      }
    }),
  )
  return ((await server.cpuTime()) - before) / count
}
