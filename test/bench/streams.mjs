import { fork } from 'node:child_process'
import { once } from 'node:events'
import { get } from 'node:http'
import { median } from './harness.mjs'

const megabytes = (bytes) => `${Math.round(bytes / 1e6)} MB`
const open = (url) => new Promise((resolve, reject) => get(url, { agent: false }, resolve).on('error', reject))

export async function withServer(use) {
  const child = fork(new URL('streams-server.mjs', import.meta.url), { execArgv: ['--expose-gc'] })
  const [origin] = await once(child, 'message')
  const usage = async () => JSON.parse(Buffer.concat(await (await open(`${origin}/usage`)).toArray()))
  try {
    await use(origin, usage)
  } finally {
    child.disconnect()
  }
}

async function compareRows(origin, usage) {
  async function download(path) {
    const [before, started] = [await usage(), performance.now()]
    let bytes = 0
    for await (const chunk of await open(origin + path)) bytes += chunk.length
    const time = performance.now() - started
    const { cpu, peakHeap } = await usage()
    return { bytes, time, cpu: cpu - before.cpu, peakHeap }
  }
  const runs = { lines: [], 'by-hand': [] }
  for (let round = 0; round < 3; round++) {
    for (const way of Object.keys(runs)) runs[way].push(await download(`/${way}/1000000`))
  }
  if (runs.lines[0].bytes !== runs['by-hand'][0].bytes) throw new Error('the two answers differ')
  for (const [way, results] of Object.entries(runs)) {
    const [time, cpu] = ['time', 'cpu'].map((key) => Math.round(median(results.map((each) => each[key]))))
    console.log(`a million rows, ${way}: ${time} ms, ${cpu} ms of CPU`)
  }
  for (const count of [250_000, 2_000_000]) {
    console.log(`peak heap for ${count} rows: ${megabytes((await download(`/lines/${count}`)).peakHeap)}`)
  }
}

async function measureDelay(origin) {
  const delays = []
  for await (const chunk of await open(`${origin}/ticks`)) {
    const now = Number(process.hrtime.bigint()) / 1e6
    for (const [, sent] of String(chunk).matchAll(/data: (.+)/g)) delays.push(now - Number(sent))
  }
  console.log(`from yield to client: ${median(delays).toFixed(2)} ms`)
}

async function measureIdle(way, origin, usage) {
  const before = await usage()
  const streams = []
  while (streams.length < 5000) {
    streams.push(...(await Promise.all(Array.from({ length: 100 }, () => open(`${origin}/${way}`)))))
  }
  console.log(`${streams.length} event streams, ${way}: ${megabytes((await usage()).rss - before.rss)} more than none`)
  for (const stream of streams) stream.destroy()
}

export async function measureStreams() {
  await withServer(compareRows)
  await withServer(measureDelay)
  for (const way of ['idle', 'idle-by-hand']) await withServer((origin, usage) => measureIdle(way, origin, usage))
}
