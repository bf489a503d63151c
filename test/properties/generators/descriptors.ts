// Writes a shape in tags, as a user would.
import { defineType, dto, either, goStruct, map, partial, ptr, slice, union } from '../../../src/index.js'
import { draw } from '../check.js'
import { LEAVES, QUOTED } from './leaves.js'
import { holdsDto, isKeyed, isRecursive, isRequired, variantOf } from './shapes.js'
import { valuesOf, wireOf } from './values.js'

let names = 0

const pointee = (shape) => (shape.kind === 'ptr' ? pointee(shape.of) : shape)
const joined = (...items) => items.flat().filter(Boolean).join() || undefined

export function rulesOf(shape) {
  if (pointee(shape).kind === 'named') return []
  const { rules = [], keyRules = [], itemsRequired, of } = pointee(shape)
  const keys = keyRules.length > 0 ? ['keys', ...keyRules, 'endkeys'] : []
  const inner = [...keys, ...(itemsRequired ? ['required'] : []), ...(of ? rulesOf(of) : [])]
  return inner.length > 0 ? [...rules, 'dive', ...inner] : rules
}

/** These tags reach the items of arrays and maps by themselves. */
export const leafTagsOf = (shape) =>
  shape.of && shape.kind !== 'named' ? leafTagsOf(shape.of) : LEAVES[shape.leaf]?.tags

const core = (shape) => (['ptr', 'named'].includes(shape.kind) ? core(shape.of) : shape)

const takesEmptyObject = ({ kind, fields }) =>
  kind === 'dto' && fields.every((field) => !isRequired(field) && !isKeyed(field) && !field.link)

function defaultOf({ type, access, defaultSeed }) {
  if (defaultSeed === undefined || access === 'skipped' || isRecursive(type)) return undefined
  // Rules between fields could refuse a fuller default.
  if (holdsDto(type)) return takesEmptyObject(core(type)) ? '{}' : undefined
  const { kind, leaf } = core(type)
  const [value] = draw(valuesOf(type, { required: true }), defaultSeed, 1)
  const wire = wireOf(type, value, 'default')
  // A bare text could fit another member than the one that it was made from.
  if (kind === 'either' && typeof wire !== 'object') return undefined
  return typeof wire === 'object' || ['any', 'raw', 'sizedAny', 'textOrNull', 'textOrNumber'].includes(leaf)
    ? JSON.stringify(wire)
    : String(wire)
}

function tagsOf(field, siblings, self) {
  const { name, wire, type, presence, access, described, link: [link, index] = [] } = field
  const other = siblings.filter((each) => each !== field && each.access !== 'skipped')[index]
  const crossField = link !== 'requires' && /^\w+$/.test(other?.name ?? '') && `${link}=${other.name}`
  const options = joined(
    presence === 'omitted' && 'omitempty',
    isKeyed(field) && 'required',
    pointee(type).leaf in QUOTED && 'string',
  )
  return {
    type: descriptorOf(type, self),
    ...leafTagsOf(type),
    doc: described === 'doc' ? "It's said, twice" : undefined,
    json: access === 'skipped' ? '-' : `${wire === name ? '' : wire},${options ?? ''}`,
    validate: joined(isRequired(field) && 'required', crossField, name.startsWith('lax') && 'omitempty', rulesOf(type)),
    openapi: joined(
      !['open', 'skipped'].includes(access) && access,
      described === 'openapi' && "description='Said, twice',deprecated",
    ),
    default: defaultOf(field),
    requires: link === 'requires' ? other?.wire : undefined,
  }
}

function dtoOf({ fields, named, nullable, additionalProperties, partial: isPartial, byGo }) {
  const name = () => (named ? `Dto${names++}` : undefined)
  const others = additionalProperties !== undefined && `additionalProperties=${additionalProperties}`
  const tagMaps = {
    _: { openapi: joined(nullable && 'nullable=true', others) },
    ...Object.fromEntries(fields.map((field) => [field.name, tagsOf(field, fields, () => whole)])),
  }
  const make = byGo ? goStruct : dto
  const whole = named ? make(name(), tagMaps) : make(tagMaps)
  return isPartial ? partial(whole, name()) : whole
}

/** It takes the rules and tags of what it stands on. */
function namedTypeOf({ of, boxed, defaultSeed }, type) {
  return defineType(`Type${names++}`, {
    type,
    ...leafTagsOf(of),
    json: pointee(of).leaf in QUOTED ? ',string' : undefined,
    validate: joined(rulesOf(of)),
    default: defaultOf({ type: of, defaultSeed }),
    ...(boxed && { decode: (box) => ({ box }), encode: ({ box }) => box }),
  })
}

function eitherOf({ members, loop, named }, self) {
  // Only a named type can give a member rules and tags.
  const described = members.map((of) =>
    descriptorOf(rulesOf(of).length > 0 || leafTagsOf(of) ? { kind: 'named', of } : of, self),
  )
  if (loop) described.push(() => ({ slice, map })[loop](whole))
  const whole = named ? either(`Either${names++}`, described) : either(described)
  return whole
}

/** `self` gives the DTO that the shape stands in. */
export function descriptorOf(shape, self = undefined) {
  const inner = shape.of && descriptorOf(shape.of, self)
  const wrapped = (prefix, wrap) => (typeof inner === 'string' ? prefix + inner : wrap(inner))
  switch (shape.kind) {
    case 'leaf':
      return LEAVES[shape.leaf].type
    case 'self':
      return self
    case 'pair':
      return `[2]${inner}`
    case 'ptr':
      return wrapped('*', ptr)
    case 'slice':
      return wrapped('[]', slice)
    case 'map':
      return wrapped(`map[${shape.key ?? 'string'}]`, (item) => map(item, shape.key))
    case 'named':
      return namedTypeOf(shape, inner)
    case 'either':
      return eitherOf(shape, self)
    case 'dto':
      return dtoOf(shape)
    case 'union': {
      const variants = shape.variants.map((_, index) => [`v${index}`, dtoOf(variantOf(shape, index))])
      return union(`Union${names++}`, 'kind', Object.fromEntries(variants))
    }
  }
}
