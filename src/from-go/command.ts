import { buffer } from 'node:stream/consumers'
import { HELP, readArguments, type Arguments } from './arguments.js'
import { SourceError, UsageError } from './errors.js'
import { firstDifference, replaceFile } from './output.js'
import { decisionLines, noteLines } from './print/notes.js'
import { Printer } from './print/printer.js'
import { printApi } from './print/routes.js'
import { oneLine } from './print/script-text.js'
import { loadParser } from './read/syntax.js'
import { PASTED, Workspace } from './read/workspace.js'
import { draftApi, type DraftApi } from './routes/draft.js'
import { readApi } from './routes/read.js'
import { exportsOf, specifierOf } from './stand-ins.js'
import { Answers } from './translate/decisions.js'
import { translate, type Translation } from './translate/translate.js'

export interface Streams {
  readonly stdin: NodeJS.ReadableStream & { readonly isTTY?: boolean }
  readonly stdout: { write(text: string): unknown }
  readonly stderr: { write(text: string): unknown }
}

const counted = (count: number, what: string): string => `${count} ${what}${count === 1 ? '' : 's'}`

function summaryOf({ definitions, frameworks }: Translation, api: DraftApi | undefined, notes: number): string {
  const structs = definitions.filter(({ type }) => type.is === 'struct').length
  const routes = api ? `${counted(api.routes.length, 'route')}, ` : ''
  const whose = frameworks.length > 0 ? ` (${frameworks.join(', ')})` : ''
  return `${routes}${counted(structs, 'struct')} and ${counted(definitions.length - structs, 'other type')}${whose}, with ${counted(notes, 'note')}`
}

async function pastedText({ stdin, stderr }: Streams): Promise<string> {
  if (stdin.isTTY) stderr.write('Paste Go declarations, then press Ctrl-D.\n')
  const bytes = await buffer(stdin)
  // PowerShell's own files are UTF-16.
  return bytes.toString(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf16le' : 'utf8')
}

async function fromGo(given: Arguments, streams: Streams, say: (line: string) => void): Promise<number> {
  const { paths, out, from, only, general, types, accept, keepTags, routes, check } = given
  await loadParser()
  const answers = new Answers(accept, types === undefined ? new Set() : exportsOf(types))
  const workspace = paths.length > 0 ? new Workspace(paths) : new Workspace([PASTED], await pastedText(streams))
  const declared = routes ? readApi(workspace, only, general) : undefined
  let translation = translate(workspace, { from, only, keepTags, answers, routes: declared })
  const api = declared && draftApi(declared, translation, workspace)
  if (api) translation = { ...translation, definitions: [...translation.definitions, ...api.definitions] }
  if (answers.unused.size > 0) {
    throw new UsageError(`--accept names ${[...answers.unused].join(', ')}, for which there is nothing to decide`)
  }
  const printer = new Printer(translation, !/\.m?js$/.test(out ?? ''), types && specifierOf(types, out))
  const text = printer.print(api && (() => printApi(api, printer)))
  const notes = noteLines([...translation.notes, ...printer.notes])
  // A check is read in a CI log, where the same notes each time would hide its verdict.
  if (!check) notes.forEach(say)
  if (translation.definitions.length === 0 && !api?.routes.length) {
    say(`from-go: found no ${api ? 'route' : 'struct with API tags'}; --only takes any type. Nothing was written.`)
    return 1
  }

  const open = decisionLines(printer.decisions)
  if (open.length > 0 && !check) {
    say('Routes that use these do not start. Export your own from --types FILE, or name them in --accept:')
    open.forEach(say)
  }
  const summary =
    summaryOf(translation, api, notes.length) + (open.length > 0 ? ` and ${counted(open.length, 'open decision')}` : '')
  if (check && out !== undefined) {
    const line = firstDifference(out, text)
    const fault = line ? `is out of date from line ${line}` : 'does not exist'
    if (line === undefined) say(`${out} is up to date: ${summary}.`)
    else say(`from-go: ${out} ${fault}; run the command without --check.`)
    return line === undefined ? 0 : 1
  }
  if (out === undefined) streams.stdout.write(text)
  else replaceFile(out, text)
  say(`Wrote ${summary}${out === undefined ? '' : `, to ${out}`}.`)
  return 0
}

/** Gives the exit code. */
export async function runCommand(args: string[], streams: Streams): Promise<number> {
  const say = (line: string): void => void streams.stderr.write(`${oneLine(line)}\n`)
  try {
    const given = readArguments(args)
    if (given) return await fromGo(given, streams, say)
    streams.stdout.write(HELP)
    return 0
  } catch (error) {
    const { code = '', syscall, message } = error as NodeJS.ErrnoException
    const isUsage = error instanceof UsageError || code.startsWith('ERR_PARSE_ARGS')
    if (!isUsage && !syscall && !(error instanceof SourceError)) throw error
    // Node's own message goes on with advice that does not apply.
    const [why] = code.startsWith('ERR_PARSE_ARGS') ? message.split(/\.\s/) : [message]
    say(`from-go: ${why}${isUsage ? '. See --help.' : ''}`)
    return isUsage ? 2 : 1
  }
}
