// Which tags a module's validator reads. A tag that nothing reads in Go must not start to act here.
import type { Evidence } from './evidence.js'
import { OTHER_READERS, holding } from './outside-tags.js'

const VALIDATOR = 'go-playground/validator'

/** These run go-playground/validator without being asked. */
const RUNS_VALIDATOR = ['go-fuego/fuego', 'loopfz/gadgeto']

/** go-playground/validator has none of these signs in a rule's name, as `min:2`, `min(2)` and `required;email` do. */
export const isForeignSyntax = (rules: string): boolean => /^[^=]*[:;(]/.test(rules)

/** Whether some `validate` tags have another syntax, or all, as go-playground/validator is not there to read any. */
export function foreignRules(source: Evidence, imports: readonly string[]): 'all' | 'some' | undefined {
  const isSeen =
    holding(imports, OTHER_READERS).length > 0 || source.all(/[` ]validate:"([^"\n]*)"/g).some(isForeignSyntax)
  return isSeen ? (imports.some((path) => path.includes(VALIDATOR)) ? 'some' : 'all') : undefined
}

export interface RuleReaders {
  /** What gin's own validator reads, where there is a gin. */
  readonly ofGin: readonly string[]
  /** What the validators that the app makes read. */
  readonly own: readonly string[]
  /** Something here or in a dependency may read `validate`, though no validator is seen to be made. */
  readonly mayRead: boolean
}

/** `paths` are those that the module imports or requires itself. */
export function ruleReaders(source: Evidence, paths: readonly string[], manifest: string): RuleReaders {
  const aliases = source.all(/^(?:import)?[ \t]+(\w+)[ \t]+"[\w./]*go-playground\/validator/gm)
  const making = new RegExp(`\\b(?:${['validator', ...aliases].join('|')})\\.New\\(`, 'g')
  const renamed = source.find(/\.SetTagName\(\s*["`]([\w-]+)["`]/g)
  const isGins = ({ code }: { code: string }): boolean => code.includes('.Engine()') && code.search(making) < 0
  const tagsOf = (some: typeof renamed): string[] => some.map(({ match }) => match[1] as string)
  const [ofGin, own] = [tagsOf(renamed.filter(isGins)), tagsOf(renamed.filter((each) => !isGins(each)))]
  const isOff = source.all(/\bDisableBindValidation\(|\bbinding\.Validator *= *nil\b/g).length > 0
  const hasOther = holding(paths, [...OTHER_READERS, ...RUNS_VALIDATOR]).length > 0
  // gin brings the validator as a dependency of its own.
  const isRequired =
    paths.some((path) => path.includes(VALIDATOR)) ||
    (manifest.includes(VALIDATOR) && !manifest.includes('gin-gonic/gin'))
  return {
    ofGin: isOff ? [] : ofGin.length > 0 ? ofGin : ['binding'],
    own: [...own, ...(source.all(making).length > own.length || hasOther ? ['validate'] : [])],
    mayRead: isRequired && own.length === 0,
  }
}
