import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import { resolve } from 'node:path';
import tseslint from 'typescript-eslint';

const SHARED = ['core', 'bitio', 'rangecoder', 'analysis'];

/** The @x packages that each package's source may import. */
const MAY_IMPORT = {
  core: [],
  bitio: ['core'],
  rangecoder: ['core', 'bitio'],
  analysis: ['core', 'bitio'],
  containers: SHARED,
  snow: SHARED,
  rv60: SHARED,
  rv40: SHARED,
  cook: SHARED,
  btic1h: SHARED,
  'av1-min': SHARED,
  player: ['core', 'containers', 'convert'],
  convert: ['core', 'containers', 'snow', 'rv60', 'rv40', 'btic1h', 'av1-min', 'cook'],
};

function importRules(name, { node }) {
  const allowed = MAY_IMPORT[name];
  const patterns = [
    {
      regex: `^@x/(?!(${[...allowed, 'presets/(portable|machine|kernels)'].join('|')})(/|$))`,
      message: `Imports point one way: @x/${name} may use ${allowed.join(', ') || 'no other package'}.`,
    },
    { regex: '^(\\.\\./)+[^./][^/]*/(src|dist|kernels)/', message: 'Import another package by its name.' },
  ];
  if (!node) patterns.push({ regex: '^node:', message: 'Node APIs belong in the /node subpath.' });
  return { 'no-restricted-imports': ['error', { patterns }] };
}

/** What portable code may not use (docs/portable.md). The compiler would refuse some, and silently misread the rest. */
const NOT_PORTABLE = {
  TSNumberKeyword: 'Say which kind of number it is: i32 or f64.',
  'ArrayExpression:not(VariableDeclarator[id.name=/^[A-Z][A-Z_0-9]+$/] > *), ObjectExpression, TemplateLiteral':
    'Literals need a garbage collector. Put tables in the heap.',
  'ArrayPattern, ForOfStatement, SpreadElement': 'The kernel compiler has no iterators.',
  'ArrowFunctionExpression, ThrowStatement, TryStatement': 'The kernel compiler has no closures or exceptions.',
  'PropertyDefinition:not([typeAnnotation])': 'A field states its type.',
  'BinaryExpression[operator="**"], MemberExpression[object.name="Math"][property.name=/^(a?(sin|cos|tan)|log|exp|pow|hypot|cbrt)/]':
    'Its last digit differs between engines.',
};

export default defineConfig(
  { ignores: ['**/dist/', '**/src/generated/', '**/.turbo/'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { parserOptions: { tsconfigRootDir: resolve(import.meta.dirname, '../..') } },
    rules: { eqeqeq: 'error', '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }] },
  },
  { files: ['**/*.{js,cjs}'], languageOptions: { globals: globals.node } },
  {
    files: ['**/src/**/*.{ts,tsx}'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
      // Bit fields and table indexes are plain numbers that are compared with enums.
      '@typescript-eslint/no-unsafe-enum-comparison': 'off',
    },
  },
  {
    files: ['**/portable/**/*.ts'],
    ignores: ['**/*.d.ts'],
    rules: {
      'no-restricted-syntax': [
        'error',
        ...Object.entries(NOT_PORTABLE).map(([selector, message]) => ({ selector, message })),
      ],
    },
  },
  // AssemblyScript: the kernel compiler checks its types, and `==` is its ordinary comparison.
  { files: ['**/kernels/**/*.ts'], rules: { eqeqeq: 'off', 'no-loss-of-precision': 'off' } },
  {
    files: ['packages/*/src/**/*.ts'],
    ignores: ['**/src/{node,browser}.ts', 'packages/player/**'],
    rules: { 'no-restricted-globals': ['error', 'process', 'Buffer', 'window', 'document', 'navigator', 'self'] },
  },
  Object.keys(MAY_IMPORT).flatMap((name) => [
    { files: [`packages/${name}/{src,kernels}/**/*.ts`], rules: importRules(name, { node: false }) },
    { files: [`packages/${name}/src/node.ts`], rules: importRules(name, { node: true }) },
  ]),
);
