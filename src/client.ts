// A typed client for a table of routes. It runs on `fetch`, in a browser and in Node.
export { createClient, type ClientOptions } from './client/client.js'
export { ResponseError } from './client/failure.js'
export type { CallOptions, Client, Routes } from './client/types.js'
