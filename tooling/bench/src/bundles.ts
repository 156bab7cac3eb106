import { buildSync } from 'esbuild';
import { basename } from 'node:path';
import { gzipSync } from 'node:zlib';

export interface Bundle {
  title: string;
  /** What a user imports, by package entry. */
  imports: Record<string, string>;
  /** In gzipped kilobytes. */
  budget: number;
  /** The title of a bundle whose size does not count toward the budget. */
  over?: string;
}

export const BUNDLES: Bundle[] = [
  { title: 'Snow decoder', imports: { '@x/snow': 'SnowDecoder' }, budget: 25 },
  {
    title: 'Snow decoder and encoder',
    imports: { '@x/snow': 'SnowDecoder, SnowEncoder' },
    budget: 45,
    over: 'Snow decoder',
  },
  { title: 'RV60 decoder', imports: { '@x/rv60': 'Rv60Decoder' }, budget: 60 },
  {
    title: 'RV60 decoder and encoder',
    imports: { '@x/rv60': 'Rv60Decoder, Rv60Encoder' },
    budget: 45,
    over: 'RV60 decoder',
  },
  { title: 'RV40 and RV30 decoder', imports: { '@x/rv40': 'Rv40Decoder' }, budget: 55 },
  { title: 'Cook decoder', imports: { '@x/cook': 'CookDecoder' }, budget: 12 },
  { title: 'BTIC1H decoder', imports: { '@x/btic1h': 'Btic1hDecoder' }, budget: 15 },
  { title: 'BTIC1H encoder', imports: { '@x/btic1h': 'Btic1hEncoder' }, budget: 30 },
  { title: 'AVIF encoder', imports: { '@x/av1-min/avif': 'encodeAvif' }, budget: 110 },
  {
    title: 'AV1 and AVIF encoders',
    imports: { '@x/av1-min': 'Av1Encoder, encodeAvif' },
    budget: 170,
  },
  { title: 'All container readers', imports: { '@x/containers': 'openDemuxer, decodeFrames' }, budget: 40 },
];

/** What esbuild makes of these imports, without the chunks that `import()` fetches later. */
export function bundle({ imports }: Pick<Bundle, 'imports'>, minify = true): string {
  const contents = Object.entries(imports).map(([entry, names]) => `export { ${names} } from '${entry}';`);
  const stdin = { contents: contents.join('\n'), resolveDir: import.meta.dirname };
  const options = { bundle: true, splitting: true, format: 'esm', outdir: '/', write: false } as const;
  const { outputFiles } = buildSync({ ...options, stdin, minify });
  const loaded = new Set<string>();
  const load = (name: string): void => {
    const { text } = outputFiles.filter(({ path }) => basename(path) === name)[0];
    loaded.add(text);
    for (const [, chunk] of text.matchAll(/(?:from|import) ?"\.\/(chunk-\w+\.js)"/g)) load(chunk);
  };
  load('stdin.js');
  return [...loaded].join('');
}

export function gzippedKilobytes(each: Bundle): number {
  return gzipSync(bundle(each), { level: 9 }).length / 1000;
}

export function allowedKilobytes({ budget, over }: Bundle): number {
  const base = BUNDLES.find(({ title }) => title === over);
  return budget + (base ? gzippedKilobytes(base) : 0);
}
