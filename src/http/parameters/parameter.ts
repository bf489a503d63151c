import type { SchemaBuilder } from '../../schema/schema-builder.js'
import type { Member } from '../../schema/struct-schema.js'
import { placementOf, type Location } from '../../tags/schema-tag.js'
import { schemaOf } from '../../tags/wire-name.js'
import { claimsOf, namesOf, styleReader, takesAnyName, type ReadTexts, type Styled } from './styles.js'
import { shapeOf } from './text-shape.js'

/** A field that travels as text: in the query, the path, a header, a cookie or a form. */
export interface Parameter extends Styled {
  readonly member: Member
}

export interface ParameterReader extends Parameter {
  readonly read: ReadTexts
}

export function parameterOf(member: Member, fallback: Location, schemas: SchemaBuilder): Parameter {
  return member.field.blaming('schema', () => {
    const { location, style, explode } = placementOf(schemaOf(member.field), fallback)
    if ((location === 'header' || location === 'cookie') && !/^[\w!#$%&'*+.^`|~-]+$/.test(member.wire)) {
      throw new Error(`"${member.wire}" cannot be the name of a ${location}`)
    }
    const name = location === 'header' ? member.wire.toLowerCase() : member.wire
    return { member, name, location, style, explode, shape: shapeOf(member.node, member.layout, schemas) }
  })
}

/** Gives each parameter its reader. Throws when two are sent under one name in one place. */
export function withReaders(parameters: readonly Parameter[]): ParameterReader[] {
  const owners = new Map<string, Member>()
  return parameters.map((parameter) =>
    parameter.member.field.blaming('schema', () => {
      const { location, name, member } = parameter
      for (const sent of new Set([name, ...namesOf(parameter), ...(takesAnyName(parameter) ? ['(any other)'] : [])])) {
        const owner = owners.get(`${location} ${sent}`)
        if (owner) throw new Error(`the wire name ${sent} is taken by field ${owner.field.name}`)
        owners.set(`${location} ${sent}`, member)
      }
      let isClaimed: ((name: string) => boolean) | undefined
      const read = styleReader(parameter, (sent) =>
        (isClaimed ??= claimsOf(parameters.filter((each) => each.location === location)))(sent),
      )
      return { ...parameter, read }
    }),
  )
}

/** The parameters in a Fastify URL, such as `id` and `*` in `/a/:id(^\d+)/*`. */
export function namesInUrl(url: string): string[] {
  let plain = url.replaceAll('::', '').replace(/\\./g, '')
  while (/\([^()]*\)/.test(plain)) plain = plain.replace(/\([^()]*\)/g, '/')
  return [...plain.matchAll(/:([^/.?:-]+)|\*/g)].map(([whole, name]) => name ?? whole)
}
