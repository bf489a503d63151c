// Ties temporary files to the life of their request.
import { finished } from 'node:stream'
import type { FastifyReply } from 'fastify'
import { Spool } from '../../http/body/upload.js'

export class Spools {
  /** For each spool that is still there, the function that removes it. */
  readonly #removers = new Set<() => Promise<void>>()

  /** A spool that is removed when the response ends or its connection closes. */
  open({ raw, request, log }: FastifyReply): Spool {
    const spool = new Spool()
    // A response that waits behind another on its connection is not told when that closes.
    const socket = raw.socket ? undefined : request.raw.socket
    const remove = async (): Promise<void> => {
      socket?.removeListener('close', remove)
      await spool.remove().catch((err: unknown) => log.error({ err }, 'temporary files could not be removed'))
      this.#removers.delete(remove)
    }
    this.#removers.add(remove)
    finished(raw, { readable: false }, remove)
    // An HTTP/2 response does not tell `finished` that it has closed already.
    if (request.raw.aborted || socket?.destroyed) void remove()
    else socket?.once('close', remove)
    return spool
  }

  async removeAll(): Promise<void> {
    await Promise.all([...this.#removers].map((remove) => remove()))
  }
}
