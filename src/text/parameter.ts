import type { Codec } from '../codec/codec.js'
import { innermost } from '../model/walk.js'
import type { Member } from '../schema/struct-schema.js'
import { extrasOf } from '../tags/schema-extras.js'
import { placementOf, type Location } from '../tags/schema-tag.js'
import { schemaOf } from '../tags/wire-name.js'
import { shapeOf } from './shape-of.js'
import { namesOf, styleReader, takesAnyName, type ReadTexts, type Styled } from './styles.js'
import { isDeep } from './text-shape.js'

/** A field that travels as text: in the query, the path, a header, a cookie or a form. */
export interface Parameter extends Styled {
  readonly member: Member
}

export interface ParameterReader extends Parameter {
  readonly read: ReadTexts
}

export function parameterOf(member: Member, fallback: Location, codec: Codec): Parameter {
  return member.field.blaming('schema', () => {
    const { location, style, explode } = placementOf(schemaOf(member.field), fallback)
    if ((location === 'header' || location === 'cookie') && !/^[\w!#$%&'*+.^`|~-]+$/.test(member.wire)) {
      throw new Error(`"${member.wire}" cannot be the name of a ${location}`)
    }
    const name = location === 'header' ? member.wire.toLowerCase() : member.wire
    if (innermost(extrasOf(member.node).type).kind === 'file') {
      throw new Error('a file can travel only in a multipart body, and a stream only as a raw one')
    }
    const written = shapeOf(member.node, member.layout, codec, location === 'query')
    // The router gives a blank for a segment that is missing, as in `/users/`.
    const shape = location === 'path' ? { ...written, blank: undefined } : written
    // Spread out, a map of objects would take every stray name for one of them.
    const needsBrackets = shape.form === 'object' && !shape.object && style === 'form' && explode && isDeep(shape)
    return {
      member,
      name,
      location,
      style: needsBrackets && location === 'query' ? 'deepObject' : style,
      explode,
      shape,
    }
  })
}

/** The parameters for a method other than GET. No browser form sends that query, so `?tenant=` is judged as `''`. */
export function withBlanksJudged(parameters: readonly Parameter[], codec: Codec): ParameterReader[] {
  return withReaders(
    parameters.map((parameter) => {
      const { node, layout, field } = parameter.member
      const staysAsItIs = parameter.location !== 'query' || field.reading.byGo
      return staysAsItIs ? parameter : { ...parameter, shape: shapeOf(node, layout, codec, false) }
    }),
  )
}

/** Gives each parameter its reader. Throws when two share a name in one place. `beside`: a form's other names. */
export function withReaders(
  parameters: readonly Parameter[],
  beside: ReadonlySet<string> = new Set(),
): ParameterReader[] {
  const owners = new Map<string, Member>()
  return parameters.map((parameter) =>
    parameter.member.field.blaming('schema', () => {
      const { location, name, member } = parameter
      for (const sent of new Set([name, ...namesOf(parameter), ...(takesAnyName(parameter) ? ['(any other)'] : [])])) {
        const owner = owners.get(`${location} ${sent}`)
        if (owner) throw new Error(`the wire name ${sent} is taken by field ${owner.field.name}`)
        owners.set(`${location} ${sent}`, member)
      }
      return {
        ...parameter,
        read: styleReader(parameter, (sent) => owners.has(`${location} ${sent}`) || beside.has(sent)),
      }
    }),
  )
}
