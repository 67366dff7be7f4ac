import { readdirSync } from 'node:fs'
import js from '@eslint/js'
import globals from 'globals'
import typescript from 'typescript-eslint'
import { noCycles } from './scripts/eslint-no-cycles.js'

/** From the top down. A layer imports only from those below it. */
const layers = [
  'mount/commands',
  'mount/server',
  'mount/daemon',
  'mount/workers',
  'mount/drivers',
  'mount/report',
  'mount/system',
  'mount/cli',
  'src/index',
  'src/gallery',
  'src/demo',
  'src/writers',
  'src/vfs',
  'src/detect',
  'src/host',
  'src/watch',
  'src/cache',
  'src/diagnostics',
  'src/formats',
  'src/plugin',
  'src/media',
  'src/compression',
  'src/io',
]

const families = ['games', 'containers', 'everyday'].flatMap(group =>
  readdirSync(new URL(`src/formats/${group}`, import.meta.url)),
)

const binding = { regex: '^fuse-native$', message: 'Only its driver loads FUSE.' }
const encoders = {
  regex: '/media/(png|gif|wav|avi|midi)\\.js$|^lru-cache$',
  message: 'A format knows nothing of encoded bytes or of the cache.',
}

const compressedIdioms = [
  {
    selector:
      'VariableDeclarator[id.type=ArrayPattern][init.type=ArrayExpression], AssignmentExpression[left.type=ArrayPattern][right.type=ArrayExpression], :not(ForStatement) > VariableDeclaration[declarations.length>1]',
    message: 'Declare or assign one name a line.',
  },
  {
    selector:
      ':not(ExpressionStatement, ForStatement, ForStatement > SequenceExpression) > AssignmentExpression, :not(ExpressionStatement) > UnaryExpression[operator=void]',
    message: 'Give this effect a statement of its own.',
  },
  {
    selector:
      ':not(ExpressionStatement, ArrowFunctionExpression, ChainExpression) > CallExpression[callee.property.name=push]',
    message: 'Push in a statement of its own, and then read the length.',
  },
  {
    selector:
      ':not(ExpressionStatement, ForStatement, ForStatement > SequenceExpression, MemberExpression) > UpdateExpression',
    message: 'Count in a statement of its own. Only a cursor may move as it is used: bytes[at++].',
  },
]

function upwardsFrom(layer) {
  return layers.slice(0, layers.indexOf(layer)).map(above => ({
    regex: `^(\\.\\./)+(mount/)?${above.replace(/^(src|mount)\//, '')}(/|\\.js$)`,
    message: `Imports point down: ${layer} lies below ${above}.`,
  }))
}

function forbid(files, patterns) {
  return {
    files,
    rules: { 'no-restricted-imports': ['error', { patterns: [binding, ...patterns] }] },
  }
}

export default typescript.config(
  { ignores: ['dist', 'demo', '.tap'] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: { curly: ['error', 'multi-line'], 'no-nested-ternary': 'error' },
  },
  {
    files: ['**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { local: { rules: { 'no-cycles': noCycles } } },
    rules: {
      'local/no-cycles': 'error',
      'no-restricted-syntax': ['error', ...compressedIdioms],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      // An async function that never waits still turns a throw into a rejection.
      '@typescript-eslint/require-await': 'off',
    },
  },
  ...layers.map(layer => forbid([`${layer}/**/*.ts`, `${layer}.ts`], upwardsFrom(layer))),
  forbid(['src/formats/*.ts'], [...upwardsFrom('src/formats'), encoders]),
  forbid(
    ['src/formats/*/**/*.ts'],
    [
      ...upwardsFrom('src/formats'),
      encoders,
      {
        regex: `^(\\.\\./)+(games|containers|${families.join('|')})/`,
        message: 'Families do not import each other, and what they share imports none of them.',
      },
    ],
  ),
  forbid(
    ['src/formats/everyday/**/*.ts'],
    [
      {
        regex: '^(?!\\./|\\.\\./(planes|cut-sound)\\.js$|(\\.\\./)+plugin/index\\.js$)',
        message: 'These formats prove the public contract, and import nothing else.',
      },
    ],
  ),
)
