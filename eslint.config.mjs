import { builtinModules } from 'node:module'
import js from '@eslint/js'
import { defineConfig } from 'eslint/config'
import globals from 'globals'
import ts from 'typescript-eslint'

/** The folders of src/ in the order that data passes through them. Each may import only those before it. */
const LAYERS = [
  'util',
  'types',
  'descriptor',
  'model',
  'rules',
  'tags',
  'schema',
  'codec',
  'text',
  'api',
  'typebox',
  'tables',
  'node',
  'http',
  'client',
  'openapi',
  'from-go',
  'plugin',
]

/** `fastify-struct-tags/core` reaches the folders before this one, and runs in a browser too. */
const FIRST_ON_SERVER = LAYERS.indexOf('node')

const NO_NODE = { regex: `^(node:|(${builtinModules.join('|')})$)`, message: 'The core runs in a browser too.' }
const NODE_GLOBALS = Object.keys(globals.node).filter((name) => !(name in globals.browser))

const runsInBrowser = (layer, index) => index < FIRST_ON_SERVER || layer === 'client'

const layerRules = LAYERS.slice(0, -1).map((layer, index) => ({
  files: [`src/${layer}/**`],
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          {
            regex: `^(\\.\\./)+(${[...LAYERS.slice(index + 1), 'index'].join('|')})[/.]`,
            message: `${layer}/ may import only the folders before it.`,
          },
          { regex: '^(fastify|fastify-plugin|@fastify/swagger.*)$', message: 'Only plugin/ knows Fastify.' },
          ...(runsInBrowser(layer, index) ? [NO_NODE] : []),
        ],
      },
    ],
    'no-restricted-globals': ['error', ...(runsInBrowser(layer, index) ? NODE_GLOBALS : [])],
  },
}))

export default defineConfig(
  { ignores: ['dist', '.tap', 'coverage'] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      curly: ['error', 'multi-line'],
      eqeqeq: 'error',
      '@typescript-eslint/consistent-type-imports': ['error', { disallowTypeAnnotations: false }],
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', varsIgnorePattern: '^_', ignoreRestSiblings: true },
      ],
    },
  },
  {
    files: ['src/**'],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/switch-exhaustiveness-check': 'error',
    },
  },
  {
    files: ['src/**'],
    ignores: ['src/model/**', 'src/from-go/**'],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector: "BinaryExpression[operator='in'][left.value=/^(descriptor|item|members|of|scalar)$/]",
          message: 'Switch over `is`, or ask model/type.ts, so that the compiler reports a missing case.',
        },
      ],
    },
  },
  // A type test makes values only to look at their types.
  { files: ['test/api/infer/**'], rules: { '@typescript-eslint/no-unused-vars': 'off' } },
  layerRules,
  {
    files: ['src/core*'],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            NO_NODE,
            { regex: `^\\./(${LAYERS.slice(FIRST_ON_SERVER).join('|')})/`, message: NO_NODE.message },
          ],
        },
      ],
    },
  },
)
