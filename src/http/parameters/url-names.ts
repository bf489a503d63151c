/** The parameters in a Fastify URL, such as `id` and `*` in `/a/:id(^\d+)/*`. */
export function namesInUrl(url: string): string[] {
  let plain = url.replaceAll('::', '').replace(/\\./g, '')
  while (/\([^()]*\)/.test(plain)) plain = plain.replace(/\([^()]*\)/g, '/')
  return [...plain.matchAll(/:([^/.?:-]+)|\*/g)].map(([whole, name]) => name ?? whole)
}
