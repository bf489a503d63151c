import { escapePattern } from '../../types/escape-pattern.js'
import { family, type Rule } from '../rule.js'

/** One way to look for the parameter in a value. */
interface Search {
  /** Follows "must" or "must not". */
  readonly phrase: string
  readonly pattern: string
  readonly finds: (value: string) => boolean
}

function anywhere(text: string): Search {
  return { phrase: `contain "${text}"`, pattern: escapePattern(text), finds: (value) => value.includes(text) }
}

function atStart(text: string): Search {
  return {
    phrase: `start with "${text}"`,
    pattern: `^${escapePattern(text)}`,
    finds: (value) => value.startsWith(text),
  }
}

function atEnd(text: string): Search {
  return { phrase: `end with "${text}"`, pattern: `${escapePattern(text)}$`, finds: (value) => value.endsWith(text) }
}

function anyCharacter(characters: string): Search {
  const pattern = `[${escapePattern(characters).replaceAll('-', '\\-')}]`
  const regex = new RegExp(pattern, 'u')
  return { phrase: `contain any of the characters "${characters}"`, pattern, finds: (value) => regex.test(value) }
}

/** As in Go, whatever follows the parameter's first character is ignored. */
function firstCharacter([character = '']: string): Search {
  return anywhere(character)
}

function demanding<Name extends string>(name: Name, sample: string, search: (param: string) => Search): Rule<Name> {
  return {
    name,
    kinds: ['string'],
    example: `${name}=${sample}`,
    bind(param) {
      const { phrase, pattern, finds } = search(param)
      return { test: finds, message: `must ${phrase}`, keywords: { pattern }, good: [`${param}text`, `text${param}`] }
    },
  }
}

function forbidding<Name extends string>(name: Name, sample: string, search: (param: string) => Search): Rule<Name> {
  return {
    ...demanding(name, sample, search),
    bind(param) {
      const { phrase, pattern, finds } = search(param)
      // Without `type`, the `not` would refuse null too.
      const keywords = { not: { type: 'string', pattern } }
      return { test: (value: string) => !finds(value), message: `must not ${phrase}`, keywords }
    },
  }
}

export const substringRules = family([
  demanding('contains', '@', anywhere),
  demanding('containsany', '!?#', anyCharacter),
  demanding('containsrune', '€', firstCharacter),
  demanding('startswith', 'sk_', atStart),
  demanding('endswith', '.pdf', atEnd),
  forbidding('excludes', '..', anywhere),
  forbidding('excludesall', '<>', anyCharacter),
  forbidding('excludesrune', '€', firstCharacter),
  forbidding('startsnotwith', '_', atStart),
  forbidding('endsnotwith', '/', atEnd),
])
