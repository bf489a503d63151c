// Writes definitions as the manual's samples are written, each after those that it uses.
import { TAG_ORDER, partsOf, targetOf, typeName } from '../frameworks/draft.js'
import type { Decision, Definition, DraftField, DraftStruct, DraftTags, DraftType } from '../frameworks/draft.js'
import type { Note } from '../read/declarations.js'
import { libraryTags } from '../read/library-types.js'
import { componentName, freeName, isReserved } from '../translate/names.js'
import { examplesOf } from '../translate/rules.js'
import type { Translation } from '../translate/translate.js'
import { causeOf, markOf } from './notes.js'
import { asKey, oneLine, quoted } from './script-text.js'

/** A kept tag replaces ours, but for rules: those of `binding` must hold beside a kept `validate`. */
function tagsText(tags: DraftTags, kept: DraftField['kept'] = {}): string[] {
  const texts = new Map<string, string>(TAG_ORDER.flatMap((tag) => (tags[tag] ? [[tag, tags[tag].join()]] : [])))
  for (const [tag, text] of Object.entries(kept)) {
    texts.set(tag, tag === 'validate' ? [...(tags.validate ?? []), text].join() : text)
  }
  return [...texts].map(([tag, text]) => `${asKey(tag)}: ${quoted(text)}`)
}

const inBraces = (items: readonly string[]): string => (items.length > 0 ? `{ ${items.join(', ')} }` : '{}')

/** How many places with the same cause get a comment in the output. */
const MOST_COMMENTS = 5

/** No name in Go has a `$`. */
const OWN = '$own'

/** With those of the structs that it spreads, as its `_` replaces theirs. */
function decisionsIn({ fields, spreads = [] }: DraftStruct): Decision[] {
  const spread = spreads.flatMap((type) => (type.is === 'reference' ? type.to.decisions : []))
  return [...new Set([...spread, ...fields.flatMap(({ decisions = [] }) => decisions)])]
}

function usedBy({ type }: Definition): Definition[] {
  const targets = partsOf(type).map(targetOf)
  return targets.flatMap((target) => (target.is === 'reference' ? target.to : []))
}

function inOrder(definitions: readonly Definition[]): Definition[] {
  const [ordered, seen] = [[] as Definition[], new Set<Definition>()]
  const path = [{ definition: undefined as Definition | undefined, left: definitions.toReversed() }]
  for (let top = path.at(-1); top; top = path.at(-1)) {
    const next = top.left.pop()
    if (!next && path.pop() && top.definition) ordered.push(top.definition)
    if (next && !seen.has(next) && seen.add(next)) path.push({ definition: next, left: usedBy(next).reverse() })
  }
  return ordered
}

export class Printer {
  readonly notes: Note[] = []
  /** Those that are marked in the output. */
  readonly decisions: Decision[] = []
  readonly imports = new Set<string>()
  readonly #printed = new Set<Definition>()
  readonly #causes = new Map<string, number>()
  #parameters = new Map<string, string>()

  constructor(
    readonly translation: Translation,
    readonly isTypeScript: boolean,
    /** How the `--types` module is imported. */
    readonly ownModule = '',
  ) {}

  /** `more` writes what follows the types. */
  print(more?: () => { head: string[]; exports: string[] }): string {
    const { definitions, ownRules } = this.translation
    const exports = inOrder(definitions).map((definition) => this.#definition(definition))
    const [rest, rules] = [more?.(), oneLine(ownRules.join(', '))]
    const head = [
      '// Written from Go source by `fastify-struct-tags from-go`.',
      rules && `// Define these rules with defineRule, and list them in StructTagsVocabulary: ${rules}.`,
      ...(rest?.head ?? []),
      this.imports.size > 0 && `import { ${[...this.imports].sort().join(', ')} } from 'fastify-struct-tags'`,
      definitions.some(({ standIn }) => standIn) && `import * as ${OWN} from ${quoted(this.ownModule)}`,
    ]
    return `${[head.filter(Boolean).join('\n'), ...exports, ...(rest?.exports ?? [])].join('\n\n')}\n`
  }

  /** Keeps the notes for standard error, and gives their comments. */
  comments(notes: readonly Note[], indent: string, prefix = ''): string {
    const comments = [...new Map(notes.map((note) => [note.why, note])).values()].map((note) => {
      // A library's type has no place that the user could change.
      if (note.place?.file === '') return ''
      const count = this.#causes.get(causeOf(note.why)) ?? 0
      this.#causes.set(causeOf(note.why), count + 1)
      this.notes.push(note)
      return count < MOST_COMMENTS ? `${indent}// Note: ${oneLine(prefix + note.why)}\n` : ''
    })
    return comments.join('')
  }

  call(name: string, ...args: (string | undefined)[]): string {
    this.imports.add(name)
    return `${name}(${args.filter(Boolean).join(', ')})`
  }

  #mark(decisions: readonly Decision[]): string[] {
    this.decisions.push(...decisions)
    return decisions.length > 0 ? [`undecided: ${quoted(markOf(decisions))}`] : []
  }

  #definition(definition: Definition): string {
    const { name, declaration, notes, standIn } = definition
    const others = declaration.parameters.length > 0 ? this.translation.definitions : []
    const taken = new Set(others.map((each) => each.name))
    const choicesFor = (each: string): string[] => (isReserved(each) ? [`${each}Type`] : [each, `${each}Type`])
    this.#parameters = new Map(declaration.parameters.map((each) => [each, freeName(choicesFor(each), taken)]))
    const own = standIn ? [] : notes.map((why) => ({ place: declaration.place, subject: declaration.name, why }))
    const text = `${this.comments(own, '')}export const ${name} = ${standIn ? `${OWN}.${standIn}` : this.#value(definition)}`
    this.#printed.add(definition)
    return text
  }

  #value({ name, declaration, type, constants, isEnum, decisions }: Definition): string {
    const component = quoted(componentName(name))
    const parameters = [...this.#parameters.values()]
    if (parameters.length > 0) {
      const subject = declaration.name
      const body =
        type.is === 'struct' ? this.#struct(type.struct, '', subject, '', decisions) : this.type(type, '', subject)
      if (!this.isTypeScript) return `(${parameters.join(', ')}) => ${body}`
      this.imports.add('type FieldType')
      const bounds = parameters.map((each) => `const ${each} extends FieldType`).join(', ')
      return `<${bounds}>(${parameters.map((each) => `${each}: ${each}`).join(', ')}) => ${body}`
    }
    if (type.is === 'struct') return this.#struct(type.struct, '', declaration.name, component, decisions)

    const doc = [...tagsText(declaration.doc ? { doc: [declaration.doc] } : {}), ...this.#mark(decisions)]
    if (isEnum) {
      const values = constants.map((value) => (typeof value === 'string' ? quoted(value) : String(value)))
      return this.call('enumOf', component, `[${values.join(', ')}]`, doc.length > 0 ? inBraces(doc) : undefined)
    }
    const examples = examplesOf(constants)
    const tags = [
      `type: ${this.#lateType(type, '', declaration.name)}`,
      ...tagsText(examples ? { openapi: [examples] } : libraryTags(declaration)),
      ...doc,
    ]
    return this.call('defineType', component, inBraces(tags))
  }

  /** A type that is not yet defined is reached through a function. */
  #lateType(type: DraftType, indent: string, subject: string): string {
    const isLate = (part: DraftType): boolean => {
      const target = targetOf(part)
      return target.is === 'reference'
        ? !this.#printed.has(target.to) || target.args.some(isLate)
        : 'of' in target && isLate(target.of)
    }
    return (isLate(type) ? '() => ' : '') + this.type(type, indent, subject)
  }

  type(given: DraftType, indent: string, subject: string): string {
    const type = targetOf(given)
    const name = typeName(type)
    if (name !== undefined) return quoted(name)
    const inner = (of: DraftType): string => this.type(of, indent, subject)
    if (type.is === 'struct') return this.#struct(type.struct, indent, subject)
    if (type.is === 'reference') {
      const args = type.to.declaration.parameters.map((_, at) => (type.args[at] ? inner(type.args[at]) : "'any'"))
      return type.to.name + (args.length > 0 ? `(${args.join(', ')})` : '')
    }
    if (!('of' in type)) return this.#parameters.get(type.name) ?? "'any'"
    return this.call(type.is, inner(type.of), type.key && type.key !== 'string' ? quoted(type.key) : undefined)
  }

  #struct(struct: DraftStruct, outer: string, subject: string, name?: string, open: Decision[] = []): string {
    const indent = `${outer}  `
    const self = [...tagsText(struct.self), ...this.#mark([...open, ...decisionsIn(struct)])]
    const keys = struct.fields.map(({ key, type }) => (type ? asKey(key) : ''))
    const width = Math.max(1, ...keys.map(({ length }) => length)) + ': '.length
    const line = (key: string, tags: string[]): string => `${indent}${`${key}:`.padEnd(width)}${inBraces(tags)},\n`
    const spreads = (struct.spreads ?? []).map((type) => `${indent}...${this.type(type, indent, subject)}.fields,\n`)
    const fields = struct.fields.map(({ key, type, tags, kept, goPath, place, notes }) => {
      const own = [subject, ...goPath.slice(-1)].join('.')
      const placed = notes.map((why) => ({ place, subject: own, why }))
      const comments = this.comments(placed, indent, type ? '' : `${goPath.at(-1)}: `)
      if (!type) return comments
      return comments + line(asKey(key), [`type: ${this.#lateType(type, indent, own)}`, ...tagsText(tags, kept)])
    })
    // After the spreads, so that it replaces theirs.
    const inside = [...spreads, self.length > 0 ? line('_', self) : '', ...fields].join('')
    return this.call(struct.maker, name, inside ? `{\n${inside}${outer}}` : '{}')
  }
}
