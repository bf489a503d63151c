import type { FastifyRequest } from 'fastify'

type Headers = FastifyRequest['headers']

/** Headers that say "no body", and take themselves away when they are first read. */
class NoBody {
  readonly #request: FastifyRequest
  readonly #added: Headers | undefined
  'content-type' = undefined
  'content-length' = undefined

  static readonly #restoring: PropertyDescriptor = {
    enumerable: true,
    get(this: NoBody): undefined {
      this.#request.headers = this.#added as Headers
    },
  }

  constructor(request: FastifyRequest) {
    const { headers } = request
    this.#request = request
    this.#added = headers === request.raw.headers ? undefined : headers
    Object.defineProperty(this, 'transfer-encoding', NoBody.#restoring)
  }
}

/**
 * Makes Fastify run no content-type parser, for a body that has been read already. Its next look at the
 * headers decides that, so this must be the last thing that the last preParsing hook does.
 */
export function skipParsers(request: FastifyRequest): void {
  request.headers = new NoBody(request) as object as Headers
}
