import { readdirSync } from 'node:fs'
import js from '@eslint/js'
import globals from 'globals'
import typescript from 'typescript-eslint'

/** From the top down. A layer imports only from those below it. */
const layers = [
  'mount',
  'src/index',
  'src/gallery',
  'src/demo',
  'src/writers',
  'src/tree',
  'src/formats',
  'src/media',
  'src/compression',
  'src/io',
]

const families = ['games', 'containers'].flatMap(room =>
  readdirSync(new URL(`src/formats/${room}`, import.meta.url)),
)

const binding = { regex: '^fuse-native$', message: 'Only its driver loads FUSE.' }
const encoders = {
  regex: '/media/(png|gif|wav|avi|midi)\\.js$|^lru-cache$',
  message: 'A format knows nothing of encoded bytes or of the cache.',
}

function upwardsFrom(layer) {
  return layers.slice(0, layers.indexOf(layer)).map(above => ({
    regex: `^(\\.\\./)+${above.replace('src/', '')}(/|\\.js$)`,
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
  { languageOptions: { globals: globals.node }, rules: { curly: ['error', 'multi-line'] } },
  {
    files: ['**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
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
)
