// TypeScript inside the worker, where each declaration file is parsed once and the compiler's own code is warm.
import ts from 'typescript'

const registry = ts.createDocumentRegistry()

/** `edited` gives the `text` and `version` of a file that is not on disk. No file on disk may change during a run. */
export function languageService({ options, fileNames }, edited = () => undefined) {
  return ts.createLanguageService(
    {
      ...ts.sys,
      useCaseSensitiveFileNames: () => true,
      getCompilationSettings: () => options,
      getDefaultLibFileName: ts.getDefaultLibFilePath,
      getScriptFileNames: () => fileNames,
      getScriptVersion: (name) => String(edited(name)?.version ?? 0),
      getScriptSnapshot: (name) => {
        const text = edited(name)?.text ?? ts.sys.readFile(name)
        return text === undefined ? undefined : ts.ScriptSnapshot.fromString(text)
      },
    },
    registry,
  )
}

const FORMAT = { getCurrentDirectory: process.cwd, getCanonicalFileName: String, getNewLine: () => '\n' }

/** What `tsc -p` prints for this tsconfig.json: nothing, when the project compiles. */
export function compileErrors(path) {
  const project = ts.getParsedCommandLineOfConfigFile(path, undefined, {
    ...ts.sys,
    onUnRecoverableConfigFileDiagnostic: (fault) => {
      throw new Error(ts.formatDiagnostic(fault, FORMAT))
    },
  })
  const found = ts.getPreEmitDiagnostics(languageService(project).getProgram())
  return ts.formatDiagnostics([...ts.getConfigFileParsingDiagnostics(project), ...found], FORMAT)
}

/** The tsconfig.json beside a generated client. */
export const CLIENT_TSCONFIG = JSON.stringify({
  compilerOptions: { strict: true, noEmit: true, module: 'NodeNext', target: 'ES2023', types: [], skipLibCheck: true },
})
