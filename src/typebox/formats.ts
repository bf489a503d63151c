import { FormatRegistry } from '@sinclair/typebox'

/** In a browser's bundle, the imported TypeBox is the app's own. In Node it is a copy, so node/host.ts replaces this. */
export const formatRegistry = { get: (name: string) => FormatRegistry.Get(name) }
