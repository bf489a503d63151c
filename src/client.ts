// A typed client for a table of routes. It runs on `fetch`, in a browser and in Node.
export { createClient, type CallOptions, type ClientOptions } from './client/client.js'
export { ResponseError } from './client/failure.js'
export type { Client, Routes } from './client/types.js'
