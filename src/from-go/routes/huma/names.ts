// The id and the summary that `huma.Get` and its kin make from a path.

/** Those that a path is likely to have, of the words that huma writes in capitals. */
const INITIALS =
  `acl api ascii cdn cpu css dns eof guid hd hls html http https id ip json mp3 mp4 qps ram rpc sla smtp sql
  ssh tcp tls ttl udp ui uid uri url uuid vm xml xmpp xsrf xss`.split(/\s+/)

export function generatedNames(method: string, path: string, isList: boolean): { id: string; summary: string } {
  const text = `${method === 'GET' && isList ? 'list' : method} ${path.replace(/\{([^}]+)\}/g, 'by-$1')}`
  const words: string[] = []
  for (const [word] of text.matchAll(/\p{Lu}+(?!\p{Ll})|\p{Lu}?[^\P{L}\p{Lu}]+|\d+/gu)) {
    // A number joins the word before it.
    if (/^\d/.test(word) && !/\d$/.test(words.at(-1) ?? '')) words.push(`${words.pop()}${word}`)
    else words.push(word.toLowerCase())
  }
  const summary = words.map((word) => (INITIALS.includes(word) ? word.toUpperCase() : word)).join(' ')
  return { id: words.join('-'), summary: summary.replace(/^./, (first) => first.toUpperCase()) }
}
