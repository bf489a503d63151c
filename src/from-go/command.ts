import { buffer } from 'node:stream/consumers'
import { HELP, UsageError, readArguments, type Arguments } from './arguments.js'
import { firstDifference, replaceFile } from './output.js'
import { decisionLines } from './print/decisions.js'
import { linesOf } from './print/notes.js'
import { Printer } from './print/printer.js'
import { oneLine } from './print/script-text.js'
import { NotGo, loadParser } from './read/syntax.js'
import { PASTED, Workspace } from './read/workspace.js'
import { draftApi, type DraftApi } from './routes/draft.js'
import { printApi } from './routes/print.js'
import { readApi } from './routes/read.js'
import { exportsOf, specifierOf } from './stand-ins.js'
import { Answers } from './translate/decisions.js'
import { UnknownType, translate, type Translation } from './translate/translate.js'

export interface Streams {
  readonly stdin: NodeJS.ReadableStream & { readonly isTTY?: boolean }
  readonly stdout: { write(text: string): unknown }
  readonly stderr: { write(text: string): unknown; readonly isTTY?: boolean }
}

const A_MOMENT = 500

/** One line that is redrawn, on a terminal alone. */
function progressOn({ stderr }: Streams): { show(step: string, done: number, all: number): void; end(): void } {
  const CLEAR = '\r\x1b[K'
  let [next, isShown] = [Date.now() + A_MOMENT, false]
  return {
    show(step, done, all) {
      if (!stderr.isTTY || Date.now() < next) return
      ;[next, isShown] = [Date.now() + 100, true]
      stderr.write(`${CLEAR}${step}: ${done} of ${all}`)
    },
    end: () => void (isShown && stderr.write(CLEAR)),
  }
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

async function fromGo(
  { paths, out, from, only, types, accept, keepTags, routes, check }: Arguments,
  streams: Streams,
  say: (line: string) => void,
): Promise<number> {
  await loadParser()
  const answers = new Answers(accept, types === undefined ? new Set() : exportsOf(types))
  const workspace = paths.length > 0 ? new Workspace(paths) : new Workspace([PASTED], await pastedText(streams))
  const progress = progressOn(streams)
  const declared = routes ? readApi(workspace, only) : undefined
  let translation: Translation
  try {
    translation = translate(workspace, { from, only, keepTags, answers, routes: declared, progress: progress.show })
  } finally {
    progress.end()
  }
  const api = declared && draftApi(declared, translation, workspace)
  if (api) translation = { ...translation, definitions: [...translation.definitions, ...api.definitions] }
  if (answers.unused.length > 0) {
    throw new UsageError(`--accept names ${answers.unused.join(', ')}, for which there is nothing to decide`)
  }
  const printer = new Printer(translation, !/\.m?js$/.test(out ?? ''), types && specifierOf(types, out))
  const text = printer.print(api && (() => printApi(api, printer)))
  const notes = linesOf([...workspace.notes(), ...translation.notes, ...printer.notes])
  // A check is read in a CI log, where the same notes each time would hide its verdict.
  if (!check) notes.forEach(say)
  if (translation.definitions.length === 0 && !api?.routes.length) {
    say(
      `from-go: found no ${api ? 'route, and no ' : ''}struct with API tags; --only takes one without them. Nothing was written.`,
    )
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
    say(
      line === undefined
        ? `${out} is up to date: ${summary}.`
        : `from-go: ${out} ${fault}; run the command without --check.`,
    )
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
    const isUsage = error instanceof UsageError || error instanceof UnknownType
    if (!isUsage && !(error instanceof NotGo) && !(error instanceof Error && 'syscall' in error)) throw error
    say(`from-go: ${error.message}${isUsage ? '. See --help.' : ''}`)
    return isUsage ? 2 : 1
  }
}
