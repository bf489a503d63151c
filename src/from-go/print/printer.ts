// Writes definitions as the manual's samples are written, each after those that it uses.
import {
  TAG_ORDER,
  partsOf,
  targetOf,
  typeName,
  type Decision,
  type Definition,
  type DraftField,
  type DraftStruct,
  type DraftTags,
  type DraftType,
} from '../frameworks/draft.js'
import type { Note } from '../read/declarations.js'
import { libraryTags } from '../read/library-types.js'
import { componentName, freeName, isReserved } from '../translate/names.js'
import { examplesOf } from '../translate/rules.js'
import type { Translation } from '../translate/translate.js'
import { Comments } from './comments.js'
import { markOf } from './decisions.js'
import { withinWidth } from './long-lines.js'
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

/** No name in Go has a `$`. */
const OWN = '$own'

/** With those of the structs that it spreads, as its `_` replaces theirs. */
function decisionsIn({ fields, spreads = [] }: DraftStruct): Decision[] {
  const spread = spreads.flatMap((type) => (type.is === 'reference' && type.to.decisions) || [])
  return [...new Set([...spread, ...fields.flatMap(({ decisions = [] }) => decisions)])]
}

function usedBy({ type }: Definition): Definition[] {
  return partsOf(type).flatMap((part) => {
    if (part.is === 'struct') return part.struct.fields.flatMap(({ embedded }) => embedded ?? [])
    const target = part.is === 'reference' ? targetOf(part) : part
    return target.is === 'reference' ? target.to : []
  })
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
  readonly comments = new Comments()
  readonly imports = new Set<string>()
  readonly #printed = new Set<Definition>()
  /** The structs that were written with a `_`. */
  readonly #withSelf = new Set<DraftStruct>()
  readonly #names: readonly string[]
  #parameters = new Map<string, string>()

  constructor(
    readonly translation: Translation,
    readonly isTypeScript: boolean,
    /** How the `--types` module is imported. */
    readonly ownModule = '',
  ) {
    this.#names = translation.definitions.map(({ name }) => name)
  }

  /** `more` writes what follows the types. Long lines are then broken, which a file without routes never had. */
  print(more?: () => { head: string[]; exports: string[] }): string {
    const { definitions, ownRules } = this.translation
    const exports = inOrder(definitions).map((definition) => this.#definition(definition))
    const rest = more?.()
    const imports = [...this.imports].sort()
    const head = [
      '// Written from Go source by `fastify-struct-tags from-go`.',
      ...(ownRules.length > 0
        ? [
            `// Define these rules with defineRule, and list them in StructTagsVocabulary: ${oneLine(ownRules.join(', '))}.`,
          ]
        : []),
      ...(rest?.head ?? []),
      ...(imports.length > 0 ? [`import { ${imports.join(', ')} } from 'fastify-struct-tags'`] : []),
      ...(definitions.some(({ standIn }) => standIn) ? [`import * as ${OWN} from ${quoted(this.ownModule)}`] : []),
    ]
    const text = this.comments.fill(`${[head.join('\n'), ...exports, ...(rest?.exports ?? [])].join('\n\n')}\n`)
    return more ? withinWidth(text) : text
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
    if (standIn) {
      this.#printed.add(definition)
      return `export const ${name} = ${OWN}.${standIn}`
    }
    this.notes.push(...notes.map((why) => ({ place: declaration.place, subject: declaration.name, why })))
    const taken = new Set(declaration.parameters.length > 0 ? this.#names : [])
    this.#parameters = new Map(
      declaration.parameters.map((each) => [
        each,
        freeName(isReserved(each) ? [`${each}Type`] : [each, `${each}Type`], taken),
      ]),
    )
    const value = this.#value(definition)
    this.#printed.add(definition)
    return `${this.comments.mark(notes, name, '')}export const ${name} = ${value}`
  }

  #value({ name, declaration, type, constants, isEnum, decisions = [] }: Definition): string {
    const component = quoted(componentName(name))
    const parameters = [...this.#parameters.values()]
    if (parameters.length > 0) {
      const body =
        type.is === 'struct'
          ? this.#struct(type.struct, undefined, '', declaration.name, decisions)
          : this.type(type, '', declaration.name)
      if (!this.isTypeScript) return `(${parameters.join(', ')}) => ${body}`
      this.imports.add('type FieldType')
      return `<${parameters.map((each) => `const ${each} extends FieldType`).join(', ')}>(${parameters.map((each) => `${each}: ${each}`).join(', ')}) => ${body}`
    }
    if (type.is === 'struct') return this.#struct(type.struct, component, '', declaration.name, decisions)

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
      const target = part.is === 'reference' ? targetOf(part) : part
      return target.is === 'reference'
        ? !this.#printed.has(target.to) || target.args.some(isLate)
        : 'of' in target && isLate(target.of)
    }
    return (isLate(type) ? '() => ' : '') + this.type(type, indent, subject)
  }

  type(given: DraftType, indent: string, subject: string): string {
    const type = given.is === 'reference' ? targetOf(given) : given
    const name = typeName(type)
    if (name !== undefined) return quoted(name)
    const inner = (of: DraftType): string => this.type(of, indent, subject)
    if (type.is === 'struct') return this.#struct(type.struct, undefined, indent, subject)
    if (type.is === 'reference') {
      const args = type.to.declaration.parameters.map((_, at) => (type.args[at] ? inner(type.args[at]) : "'any'"))
      return type.to.name + (args.length > 0 ? `(${args.join(', ')})` : '')
    }
    if (!('of' in type)) return this.#parameters.get(type.name) ?? "'any'"
    return this.call(type.is, inner(type.of), type.key && type.key !== 'string' ? quoted(type.key) : undefined)
  }

  #tagMap({ type, tags, kept, goPath }: DraftField, indent: string, outer: string): string {
    const subject = [outer, ...goPath.slice(-1)].join('.')
    return type ? inBraces([`type: ${this.#lateType(type, indent, subject)}`, ...tagsText(tags, kept)]) : ''
  }

  /** The embedded struct whose own fields are the very ones that start here. */
  #spreadAt({ fields, maker }: DraftStruct, at: number): DraftStruct | undefined {
    const { embedded } = fields[at] as DraftField
    const base =
      embedded && this.#printed.has(embedded) && embedded.type.is === 'struct' ? embedded.type.struct : undefined
    if (base?.maker !== maker || embedded?.standIn || fields[at - 1]?.embedded === embedded) return undefined
    const noted = this.notes.length
    const textOf = (some: readonly DraftField[]): string =>
      some
        .map((field) => [field.type && field.key, field.notes, this.comments.fill(this.#tagMap(field, '', ''))].join())
        .join('\n')
    const isSame = textOf(fields.filter((field) => field.embedded === embedded)) === textOf(base.fields)
    this.notes.length = noted
    return isSame ? base : undefined
  }

  #struct(
    struct: DraftStruct,
    name: string | undefined,
    outer: string,
    subject: string,
    open: readonly Decision[] = [],
  ): string {
    const indent = `${outer}  `
    const rows: { comments?: string; key?: string; text: string }[] = (struct.spreads ?? []).map((type) => ({
      text: `...${this.type(type, indent, subject)}.fields`,
    }))
    const mark = this.#mark([...open, ...decisionsIn(struct)])
    let inheritsSelf = mark.length > 0 && rows.length > 0
    for (let at = 0; at < struct.fields.length; at++) {
      const field = struct.fields[at] as DraftField
      const base = this.#spreadAt(struct, at)
      if (base) {
        rows.push({ text: `...${field.embedded?.name}.fields` })
        inheritsSelf ||= this.#withSelf.has(base)
        at += base.fields.length - 1
        continue
      }
      const own = [subject, ...field.goPath.slice(-1)].join('.')
      this.notes.push(...[...new Set(field.notes)].map((why) => ({ place: field.place, subject: own, why })))
      const comments = this.comments.mark(field.notes, own, indent, field.type ? '' : `${field.goPath.at(-1)}: `)
      rows.push({ comments, key: field.type && asKey(field.key), text: this.#tagMap(field, indent, subject) })
    }
    const self = { key: '_', text: inBraces([...tagsText(struct.self), ...mark]) }
    // After a spread, so that the embedded struct's own does not replace it.
    if (inheritsSelf) rows.push(self)
    else if (self.text !== '{}') rows.unshift(self)
    if (rows.includes(self)) this.#withSelf.add(struct)

    const width = Math.max(0, ...rows.map(({ key = '' }) => key.length))
    const lines = rows.map(
      ({ comments = '', key, text }) =>
        comments + (text && `${indent}${key ? `${key}:`.padEnd(width + 2) : ''}${text},\n`),
    )
    return this.call(struct.maker, name, lines.join('') ? `{\n${lines.join('')}${outer}}` : '{}')
  }
}
