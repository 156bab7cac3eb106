// Writes src/syntax/packed-tables.ts from docs/tables.json. Run it from the package's folder.
import { readFileSync, writeFileSync } from 'node:fs';

const tables = JSON.parse(readFileSync('docs/tables.json', 'utf8'));
const text = (numbers, zero) => String.fromCharCode(...numbers.map((number) => zero.charCodeAt(0) + number));
const letters = (numbers) => text(numbers, 'a');
const list = (strings) => `[\n${strings.map((string) => `  '${string}',\n`).join('')}]`;
const perSet = (sets, keys) => list(sets.map((set) => letters(keys.flatMap((key) => set[key].flat()))));

const SHARED = ['escape', 'sideLuma', 'cornerLuma', 'sideChroma', 'cornerChroma', 'headChroma'];
const PLAIN = [...SHARED, 'headLuma', 'quarter', 'pattern'];

const spelt = [
  ...tables.rv40PTypeCodes,
  ...tables.rv40BTypeCodes,
  tables.rv40TopRowCodes,
  ...tables.rv40SingleModeCodes.flat(),
  ...tables.rv40ModePairBooks.map(({ codes }) => codes),
].flatMap((codes) => codes.map((code, symbol) => ({ code, symbol })).sort((a, b) => (a.code < b.code ? -1 : 1)));

writeFileSync(
  'src/syntax/packed-tables.ts',
  `// Written by scripts/pack-tables.js. A letter is a number: a is 0, q is 16.

/** The code lengths of each intra set: its books in the order of \`INTER_LENGTHS\`, then headLumaAc, quarterDc, patternDc and headLumaDc. */
export const INTRA_LENGTHS: readonly string[] = ${perSet(tables.intraSets, [...PLAIN, 'headLumaAc', 'quarterDc', 'patternDc', 'headLumaDc'])};

/** The code lengths of each inter set: ${PLAIN.join(', ')}. */
export const INTER_LENGTHS: readonly string[] = ${perSet(tables.interSets, PLAIN)};

/** RV40's type and mode books, in the order of \`SpeltBook\`. Each has its symbols in the order of their codes; # is 0. */
export const SPELT_SYMBOLS: string = ${JSON.stringify(
    text(
      spelt.map(({ symbol }) => symbol),
      '#',
    ),
  )};

/** The lengths of those codes. */
export const SPELT_LENGTHS: string = '${letters(spelt.map(({ code }) => code.length))}';

/** The context modes left, above and above-right of each of RV40's pair books. */
export const PAIR_CONTEXTS: string = '${letters(tables.rv40ModePairBooks.flatMap(({ left, above, aboveRight }) => [left, above, aboveRight]))}';

/** RV30's two ranks for each code. */
export const RANK_PAIRS: string = '${letters(tables.rv30RankPairs.flat())}';

/** RV30's nine modes by rank for each context. Where a list is shorter, the rest is 9. */
export const MODES_BY_RANK: string = '${letters(tables.rv30ModesByRank.flat().flatMap((modes) => Array.from({ length: 9 }, (_, rank) => modes[rank] ?? 9)))}';
`,
);
