// Ties temporary files to the life of their request.
import type { FastifyReply } from 'fastify'
import { Spool } from '../../http/body/upload.js'
import { isClosed, onceClosed } from '../connection.js'

export class Spools {
  /** For each spool that is still there, the function that removes it. */
  readonly #removers = new Set<() => Promise<void>>()

  /** A spool that is removed when the response ends or its connection closes. */
  open(reply: FastifyReply): Spool {
    const spool = new Spool()
    const remove = async (): Promise<void> => {
      await spool.remove().catch((err: unknown) => reply.log.error({ err }, 'temporary files could not be removed'))
      this.#removers.delete(remove)
    }
    this.#removers.add(remove)
    if (isClosed(reply)) void remove()
    else onceClosed(reply, remove)
    return spool
  }

  async removeAll(): Promise<void> {
    await Promise.all([...this.#removers].map((remove) => remove()))
  }
}
