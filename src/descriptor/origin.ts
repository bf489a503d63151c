// Where a descriptor was made. The frame is only taken here; putting it into words waits for a mistake.
import { host } from '../util/host.js'

interface Origin {
  stack?: unknown
}

const origins = new WeakMap<object, Origin>()

/** Notes the place from which `maker` was called. */
export function madeBy<D extends object>(maker: (...given: never) => unknown, descriptor: D): D {
  const origin: Origin = {}
  const { stackTraceLimit } = Error
  Reflect.set(Error, 'stackTraceLimit', 1)
  // Older browsers lack it.
  Error.captureStackTrace?.(origin, maker)
  Reflect.set(Error, 'stackTraceLimit', stackTraceLimit)
  origins.set(descriptor, origin)
  return descriptor
}

/** A derived DTO has its tags from where its source was made. */
export function derivedFrom<D extends object>(source: object, descriptor: D): D {
  origins.set(descriptor, origins.get(source) ?? {})
  return descriptor
}

/** The line of a stack that names the place, and the place as `file:line`. */
export function originOf(descriptor: object | undefined): { frame: string; location: string } | undefined {
  const stack = descriptor && origins.get(descriptor)?.stack
  const frame = typeof stack === 'string' ? stack.split('\n').find((line) => /^\s+at /.test(line)) : undefined
  const [, file, line] = /^\s+at (?:[^(/\\]* \()?(.+):(\d+):\d+\)?$/.exec(frame ?? '') ?? []
  if (!frame || !file) return undefined
  return { frame, location: `${host.fileOf(file)}:${line}` }
}
