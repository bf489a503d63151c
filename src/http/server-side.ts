// What only a server needs of a plan: to read requests and write responses. A client plans the same routes without it.
import { formOf } from '../text/form.js'
import { xmlBinder } from './body/xml.js'
import { responseOf } from './response.js'

export const SERVER_SIDE = { formOf, responseOf, xmlBinder }

export type ServerSide = typeof SERVER_SIDE
