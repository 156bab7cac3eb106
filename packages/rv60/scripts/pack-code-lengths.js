// Writes src/syntax/code-lengths.ts from docs/tables.json. Run it from the package's folder.
import { readFileSync, writeFileSync } from 'node:fs';

const tables = JSON.parse(readFileSync('docs/tables.json', 'utf8'));
const letters = (books) => String.fromCharCode(...books.flat().map((length) => 97 + length));
const list = (sets) => `[\n${sets.map((books) => `  '${letters(books)}',\n`).join('')}]`;

const patternSets = tables.patternCodeLengths.map(({ unit8, tile16 }) => [
  ...[unit8.intraWhole, unit8.intraSplit, unit8.interWhole, unit8.interSplit],
  ...[...tile16.intraWhole, ...tile16.interWhole, ...tile16.interSplit],
]);
const levelSets = [...tables.intraLevelCodeLengths, ...tables.interLevelCodeLengths].map(({ luma, chroma, escape }) => [
  ...[luma, chroma].flatMap(({ head, side, corner }) => [head, side, corner]),
  escape,
]);

writeFileSync(
  'src/syntax/code-lengths.ts',
  `// Written by scripts/pack-code-lengths.js. A letter is a code length: a is 0, q is 16.

/** Per set, 16 books of 64: unit8 intraWhole, intraSplit, interWhole, interSplit; then tile16's three lists of four. */
export const PATTERN_LENGTHS: readonly string[] = ${list(patternSets)};

/** Five intra sets, then seven inter sets. Each has head, side and corner for luma and for chroma, then escape. */
export const LEVEL_LENGTHS: readonly string[] = ${list(levelSets)};
`,
);
