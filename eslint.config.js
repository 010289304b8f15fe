import js from '@eslint/js'
import regexp from 'eslint-plugin-regexp'
import { defineConfig } from 'eslint/config'
import { createTypeScriptImportResolver } from 'eslint-import-resolver-typescript'
import { importX } from 'eslint-plugin-import-x'
import typescript from 'typescript-eslint'

/** The folders of `src`. Each may import only those after it. */
const LAYERS =
  'cli pages transports oauth catalog schedules history notices projects home queue demo rogo store settings base'.split(
    ' ',
  )
/** What puts the folders together. Only `cli` stands above it. */
const WIRING = ['app.js', 'gateway.js', 'index.js', '../plugins/', '../routes/']

/** The way up to `src` depends on how deep a file lies, so each depth has its own rule. */
function importRules(layer, index) {
  const above = [...LAYERS.slice(0, index).map((folder) => `${folder}/`), ...(layer === 'cli' ? [] : WIRING)]
  const message = `src/${layer} may import only ${LAYERS.slice(index + 1).join(', ') || 'itself'}.`
  return [1, 2, 3, 4].map((depth) => {
    const regex = `^(${above.map((path) => ('../'.repeat(depth) + path).replaceAll('.', '\\.')).join('|')})`
    return {
      files: [`src/${layer}/${'*/'.repeat(depth - 1)}*.ts`],
      rules: above.length === 0 ? {} : { 'no-restricted-imports': ['error', { patterns: [{ regex, message }] }] },
    }
  })
}

export default defineConfig(
  { ignores: ['dist', 'data', '.tap', '.test-build', '**/node_modules'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    files: ['{src,plugins,routes,scripts,views}/**/*.{ts,tsx}'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      // Fastify tells plugins and hooks from their callback forms by their being async.
      '@typescript-eslint/require-await': 'off',
    },
  },
  { rules: { '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true, argsIgnorePattern: '^_' }] } },
  {
    files: ['{src,plugins,routes,views}/**/*.{ts,tsx}'],
    plugins: { 'import-x': importX },
    settings: { 'import-x/extensions': ['.ts', '.tsx'], 'import-x/resolver-next': [createTypeScriptImportResolver()] },
    rules: { 'import-x/no-cycle': ['error', { includeTypes: true, ignoreExternal: true }] },
  },
  {
    // One slow match stalls every household. Tests match only their own output.
    files: ['{src,plugins,routes,scripts,views}/**/*.{ts,tsx}'],
    plugins: { regexp },
    rules: {
      'regexp/no-super-linear-backtracking': ['error', { report: 'potential' }],
      'regexp/no-super-linear-move': ['error', { report: 'potential' }],
    },
  },
  LAYERS.flatMap(importRules),
  { files: ['test/**'], rules: { '@typescript-eslint/no-explicit-any': 'off' } },
)
