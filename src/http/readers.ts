// What only a server needs to read a request. A client plans the same routes without it, and so runs in a browser.
import { xmlBinder } from './body/xml.js'
import { gatherer } from './parameters.js'

export const READERS = { gatherer, xmlBinder }
