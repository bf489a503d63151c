// What only a server needs of a plan: to read requests and write responses. A client plans the same routes without it.
import { formOf } from '../text/form.js'
import { roomFor } from './body/room.js'
import { xmlBinder } from './body/xml.js'
import { bodyDecoder, fieldsDecoder } from './part-decoder.js'
import { responseOf } from './response.js'

export const SERVER_SIDE = { bodyDecoder, fieldsDecoder, formOf, responseOf, roomFor, xmlBinder }

export type ServerSide = typeof SERVER_SIDE
