// Parses an XML body.
import type * as Library from '@rgrove/parse-xml'
import { MOST_XML_BYTES, mostNames } from '../../codec/capacity.js'
import { tooDeep } from '../../codec/decoding.js'
import { BodyError } from '../../text/body-error.js'
import { decodeDocument, encodingNamed } from './charset.js'

export type XmlElement = Library.XmlElement

/** Tells our own parse from that of a parser that the app has added. */
export class XmlBody {
  constructor(readonly root: XmlElement) {}
}

export function elementsIn({ children }: XmlElement): XmlElement[] {
  return children.filter((child): child is XmlElement => child.type === 'element')
}

/** The namespace of an element's name, or of one of its attributes'. Empty for none. */
export function namespaceOf(element: XmlElement, attribute?: string): string {
  const name = attribute ?? element.name
  const prefix = name.slice(0, Math.max(0, name.indexOf(':')))
  if (prefix === 'xml') return 'http://www.w3.org/XML/1998/namespace'
  if (attribute && !prefix) return ''
  const declaration = prefix ? `xmlns:${prefix}` : 'xmlns'
  for (let at: Library.XmlNode | null = element; at?.type === 'element'; at = at.parent) {
    const uri = (at as XmlElement).attributes[declaration]
    if (uri !== undefined) return uri
  }
  // As in Go's encoding/xml, a prefix that nothing declares is its own namespace.
  return prefix
}

export const XSI = 'http://www.w3.org/2001/XMLSchema-instance'

/** Whether the element says that it has no value. Many clients write `xsi:` without declaring it. */
export function isNil(element: XmlElement): boolean {
  for (const name in element.attributes) {
    if (!name.endsWith(':nil') || ![XSI, 'xsi'].includes(namespaceOf(element, name))) continue
    if (['true', '1'].includes((element.attributes[name] as string).trim())) return true
  }
  return false
}

// eslint-disable-next-line @typescript-eslint/no-require-imports -- only an app that takes XML loads it
const load = (): typeof Library => require('@rgrove/parse-xml')

/** A declaration that can be read as ASCII is not in UTF-16, whatever it says. */
function encodingInside(bytes: Buffer): string | undefined {
  const label = /^<\?xml[^>]*?\sencoding\s*=\s*["']([\w.-]+)/.exec(bytes.toString('latin1', 0, 200))?.[1]
  return label === undefined || /^utf-?16/i.test(label) ? undefined : encodingNamed(label)
}

function isDeeper(element: XmlElement, levels: number): boolean {
  return element.children.some(
    (child) => child.type === 'element' && (levels <= 1 || isDeeper(child as XmlElement, levels - 1)),
  )
}

/** By its name, as under jest an error may be of another realm's class. */
function isStackOverflow(error: unknown): boolean {
  const { name, message = '' } = (error ?? {}) as Partial<Error>
  return name === 'RangeError' && message.includes('call stack')
}

/** The parser takes some 400 bytes for each `<a/>`. */
function checkSize(bytes: Buffer): void {
  if (bytes.length > MOST_XML_BYTES) throw new BodyError(413, `must not be more than ${MOST_XML_BYTES} bytes of XML`)
  const most = mostNames(bytes.length)
  if (bytes.length <= 4 * most) return
  let elements = 0
  for (let at = 0; at < bytes.length; at++) if (bytes[at] === 0x3c && bytes[at + 1] !== 0x2f) elements++
  if (elements > most) throw new BodyError(413, `must not have more than ${most} elements`)
}

/** Throws a BodyError. The parser knows only XML's own five entities, and reads no DTD. */
export function parseXml(bytes: Buffer, charset: string | undefined, maxDepth: number): XmlBody {
  checkSize(bytes)
  const encoding = charset ? encodingNamed(charset) : encodingInside(bytes)
  const text = decodeDocument(bytes, encoding)
    // Templates often leave a line break before the declaration, and encoding/xml lets them.
    .replace(/^\s+(?=<\?xml\s)/, '')
    // The parser would copy the whole text for each of these.
    .replace(/\r\n?/g, '\n')
  const deep = (): BodyError => new BodyError(400, tooDeep(maxDepth))
  const doctype = (): BodyError => new BodyError(400, 'must not have a DOCTYPE')
  let document: Library.XmlDocument
  try {
    document = load().parseXml(text, { preserveDocumentType: true })
  } catch (error) {
    // The parser is recursive.
    if (isStackOverflow(error)) throw deep()
    if (!(error instanceof load().XmlError)) throw error
    if (text.includes('<!DOCTYPE')) throw doctype()
    // The rest of the parser's message quotes the text.
    const hint = /entity|reference/i.test(error.message.slice(0, 25)) ? '; write & as &amp;' : ''
    throw new BodyError(
      400,
      `must be well-formed XML, and stops being so at line ${error.line}, column ${error.column}${hint}`,
    )
  }
  if (document.children.some(({ type }) => type === 'doctype')) throw doctype()
  const root = document.root as XmlElement
  // The last level of elements holds the plain values.
  if (isDeeper(root, maxDepth + 1)) throw deep()
  return new XmlBody(root)
}
