import { family, patternRule, textRule } from '../rule.js'

type Test = (text: string) => boolean

const HEX_COLOR = /^#([\dA-Fa-f]{3,4}|[\dA-Fa-f]{6}|[\dA-Fa-f]{8})$/
const BLANKS = '[ \\t\\n\\f\\r]*'
const WHOLE_NUMBER = new RegExp(`^${BLANKS}(0|[1-9]\\d{0,2})(%?)${BLANKS}$`)
/** Go takes any character for the point, and no zero after it: `0.05` fails, and `0x5` passes. */
const OPACITY = new RegExp(`^${BLANKS}(?:1|0(?:(?:[^\\n]|[\\uD800-\\uDBFF].)[1-9]*)?)${BLANKS}$`)

function upTo(max: number, unit: '' | '%' = ''): Test {
  return (text) => {
    const match = WHOLE_NUMBER.exec(text)
    return match !== null && Number(match[1]) <= max && match[2] === unit
  }
}

/** The last argument gets all that is left, commas included. */
function notation(name: string, ...parameters: Test[]): Test {
  return (value) => {
    if (!value.startsWith(`${name}(`) || !value.endsWith(')')) return false
    let start = name.length + 1
    return parameters.every((fits, index) => {
      const end = index === parameters.length - 1 ? value.length - 1 : value.indexOf(',', start)
      const argument = value.slice(start, end)
      start = end + 1
      return end >= 0 && fits(argument)
    })
  }
}

function either(...tests: Test[]): Test {
  return (value) => tests.some((test) => test(value))
}

/** The channels are all numbers or all percentages, which Go lets run to 255% too. */
function rgbNotation(name: string, ...more: Test[]): Test {
  return either(...[upTo(255), upTo(255, '%')].map((channel) => notation(name, channel, channel, channel, ...more)))
}

const hue = upTo(360)
const percentage = upTo(100, '%')
const opacity: Test = (text) => OPACITY.test(text)

const isHex: Test = (value) => HEX_COLOR.test(value)
const isRgb = rgbNotation('rgb')
const isRgba = rgbNotation('rgba', opacity)
const isHsl = notation('hsl', hue, percentage, percentage)
const isHsla = notation('hsla', hue, percentage, percentage, opacity)
const isCmyk = notation('cmyk', percentage, percentage, percentage, percentage)

export const colorRules = family([
  patternRule('hexcolor', 'must be a color such as #1e90ff', HEX_COLOR),
  textRule('rgb', 'must be a color such as rgb(30, 144, 255)', isRgb),
  textRule('rgba', 'must be a color such as rgba(30, 144, 255, 0.5)', isRgba),
  textRule('hsl', 'must be a color such as hsl(210, 100%, 56%)', isHsl),
  textRule('hsla', 'must be a color such as hsla(210, 100%, 56%, 0.5)', isHsla),
  textRule('cmyk', 'must be a color such as cmyk(88%, 44%, 0%, 0%)', isCmyk),
  textRule(
    'iscolor',
    'must be a hex, rgb, rgba, hsl, hsla or cmyk color',
    either(isHex, isRgb, isRgba, isHsl, isHsla, isCmyk),
  ),
])
