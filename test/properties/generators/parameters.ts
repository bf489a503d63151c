// Parameters in every place and style, and a client that writes them from the document.
import fc from 'fast-check'
import { SCALARS } from './leaves.js'
import { leafShape, mapShape, sliceShape } from './shapes.js'

const STYLES = {
  query: ['form', 'spaceDelimited', 'pipeDelimited', 'deepObject'],
  path: ['simple', 'label', 'matrix'],
  header: ['simple'],
  cookie: ['form'],
}

const scalar = leafShape(SCALARS)
const field = (name) =>
  fc
    .record({ type: scalar, presence: fc.constantFrom('optional', 'required') })
    .map((rest) => ({ name, wire: `${name}_sent`, ...rest }))
const flatDto = fc.record({ kind: fc.constant('dto'), named: fc.boolean(), fields: fc.tuple(field('a'), field('b')) })
const objects = fc.oneof(flatDto, mapShape(scalar))

const PLACES = Object.entries(STYLES).flatMap(([location, styles]) => styles.map((style) => [location, style]))

export const parameters = fc.constantFrom(...PLACES).chain(([location, style]) =>
  fc.record({
    location: fc.constant(location),
    style: fc.constant(style),
    explode: fc.constantFrom(undefined, true, false),
    shape: style === 'deepObject' ? objects : fc.oneof(scalar, sliceShape(scalar), objects),
  }),
)

const DELIMITERS = { spaceDelimited: ' ', pipeDelimited: '|' }

function delimiterOf({ style, explode }) {
  return DELIMITERS[style] ?? ((explode && { label: '.', matrix: ';' }[style]) || ',')
}

/** OpenAPI's defaults for what a Parameter Object leaves unsaid. */
function withDefaults(parameter) {
  const { style = STYLES[parameter.in][0], explode = style === 'form' } = parameter
  return { ...parameter, style, explode }
}

/** No style has a way to write an empty value or a delimiter, a header holds only ASCII, and a cookie's name is never escaped. */
export function canCarry(documented, value) {
  const parameter = withDefaults(documented)
  const texts = (typeof value === 'object' ? Object.entries(value).flat() : [value]).map(String)
  const isClean = (text) => typeof value !== 'object' || !(text.includes(delimiterOf(parameter)) || /[[\]]/.test(text))
  const fitsPlace = { header: /^[!-~]+$/, path: /[^.]/ }[parameter.in] ?? /./s
  if (parameter.in === 'cookie' && parameter.explode && Object.keys(value).some((key) => /\W/.test(key))) return false
  return texts.length > 0 && texts.every((text) => text.isWellFormed() && isClean(text) && fitsPlace.test(text))
}

/** The request to `/base` that carries this value. */
export function requestFor(documented, base, value) {
  const parameter = withDefaults(documented)
  const { name, style, explode } = parameter
  const escape = parameter.in === 'header' ? String : encodeURIComponent
  const isObject = typeof value === 'object' && !Array.isArray(value)
  const pairs = (isObject ? Object.entries(value) : [value].flat().map((item) => [name, item])).map((pair) =>
    pair.map(escape),
  )
  const assignments = pairs.map(([key, text]) =>
    style === 'deepObject' ? `${name}[${key}]=${text}` : `${key}=${text}`,
  )
  const parts = isObject ? (explode ? assignments : pairs.flat()) : pairs.map(([, text]) => text)
  const text = parts.join(encodeURI(delimiterOf(parameter)))
  const named = explode ? assignments : [`${name}=${text}`]

  switch (parameter.in) {
    case 'query':
      return { url: `${base}?${named.join('&')}` }
    case 'cookie':
      return { url: base, headers: { cookie: named.join('; ') } }
    case 'header':
      return { url: base, headers: { [name]: text } }
    default:
      return { url: `${base}/${{ simple: text, label: `.${text}`, matrix: `;${named.join(';')}` }[style]}` }
  }
}
