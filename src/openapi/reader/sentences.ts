// A field's rules in words, for those that a viewer of the document would hide.
import { KIND_WORDS } from '../../model/either.js'
import { innermost, scalarOf, typeboxOf } from '../../model/type.js'
import type { Step } from '../../rules/rule-plan.js'
import type { SchemaBuilder } from '../../schema/schema-builder.js'
import {
  documentedDependencies,
  isDocumented,
  type EitherSchema,
  type Member,
  type ObjectSchema,
} from '../../schema/struct-schema.js'
import { extrasOf, type Node } from '../../tags/schema-extras.js'
import type { Scalar } from '../../types/scalar.js'
import { sampleFor } from './candidates.js'

const BOUNDS = {
  minimum: 'must be at least #',
  maximum: 'must be at most #',
  exclusiveMinimum: 'must be greater than #',
  exclusiveMaximum: 'must be less than #',
  minLength: 'must have at least # characters',
  maxLength: 'must have at most # characters',
  minItems: 'must have at least # items',
  maxItems: 'must have at most # items',
}

/** A description is Markdown, and a message may quote a pattern. */
function asMarkdown(text: string): string {
  return text.replace(/[\\`*[\]<>~&]|(?<![\p{L}\d])_|_(?![\p{L}\d])/gu, '\\$&')
}

function messagesOfType(node: Node, scalar: Scalar | undefined, isText: boolean): string[] {
  if (isText && scalar?.spelling) return [`must be ${scalar.spelling.expected}`]
  const unstated = scalar?.schema['x-validate'] as string[] | undefined
  const isLayout =
    scalar?.kind === 'time' && (unstated ? unstated[0] !== 'time_format=http' : scalar.schema.format === 'date')
  if (!isLayout) return unstated ? [`must be ${scalar?.expected}`] : []
  // The type's own example may break the field's rules.
  const example = node.examples?.[0] ?? node.default ?? sampleFor(node, false) ?? scalar.example
  return [`must be ${scalar.expected.replace(String(scalar.example), () => example)}`]
}

/** `isText`: a parameter or form field, of which Swagger UI shows only the type and the choices. */
function messagesOf(node: Node, isText: boolean, hidden: readonly string[]): string[] {
  const { type, steps, keySteps = [], item } = extrasOf(node)
  const told = (all: readonly Step[], isShown: (step: Step) => unknown): string[] =>
    all
      .filter((step) => !step.omits && step.use.name !== 'required' && (step.use.name === 'datetime' || !isShown(step)))
      .filter(({ reads }) => !reads?.some((name) => hidden.includes(name)))
      .map(({ message }) => message)
  const [scalar, typebox] = [scalarOf(type), typeboxOf(type)]
  const spelling = isText ? scalar?.spelling : undefined
  const isShown = ({ keywords }: Step): unknown =>
    keywords && !keywords.not && (!isText || (!spelling && keywords.enum) || Object.keys(keywords).length === 0)
  const ofTypeBox = Object.entries(isText ? BOUNDS : {}).filter(([keyword]) => typebox?.[keyword] !== undefined)
  return [
    ...messagesOfType(node, scalar, isText),
    ...ofTypeBox.map(([keyword, words]) => words.replace('#', typebox?.[keyword])),
    ...told(steps, isShown),
    ...told(keySteps, () => false).map((message) => `each key ${message}`),
    ...(item ? messagesOf(item, isText, hidden) : []).map(
      (message) =>
        `each ${type.kind === 'map' ? 'value' : 'item'} ${message.replace(/^each (item|value|key) /, 'has $1s that each ')}`,
    ),
  ]
}

function messagesOfMembers({ field, layout }: Member, schemas: SchemaBuilder): string[] {
  const type = innermost(field.dataType)
  const choices = type.is === 'either' ? (schemas.composite(type.descriptor, layout) as EitherSchema).choices : []
  return choices.flatMap(({ json, leaf }) =>
    messagesOf(leaf, false, []).map((message) => `as ${KIND_WORDS[json]}, ${message}`),
  )
}

export function sentencesOf(object: ObjectSchema, member: Member, isText: boolean, schemas: SchemaBuilder): string {
  const hidden = object.members.filter((each) => !isDocumented(each)).map(({ field }) => field.name)
  const needed = documentedDependencies(object).flatMap(([trigger, { wire }]) =>
    trigger.key === member.key ? [wire] : [],
  )
  const requires = needed.length > 0 ? [`requires ${needed.join(' and ')} to be sent too`] : []
  return [...new Set([...messagesOf(member.node, isText, hidden), ...messagesOfMembers(member, schemas), ...requires])]
    .map((message) =>
      asMarkdown(
        message.replace(/^(?:is )?(.)/su, (_, first: string) => first.toUpperCase()).replace(/(?<![.!?])$/, '.'),
      ),
    )
    .join(' ')
}
