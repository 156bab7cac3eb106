import { encodeAvif } from '@x/av1-min/avif';
import type { Preset } from '@x/core';
import { writeFileSync } from 'node:fs';
import { parse } from 'node:path';
import { bdRate, type Point } from '../bd-rate';
import type { Material } from '../material';
import { cpuSeconds, execute } from '../measure';
import { figure, mean, percent, plain, times, type Section } from '../page';
import { opaquePhotos, readPng } from '../pictures';
import { jsquashAvif, type Rgba } from '../wasm-peers';

interface Contender {
  name: string;
  settings: number[];
  encode: (image: Rgba, setting: number) => Promise<Uint8Array>;
}

function lumaPsnr({ data: a }: Rgba, { data: b }: Rgba): number {
  let sum = 0;
  for (let i = 0; i < a.length; i += 4)
    sum += (0.299 * (a[i] - b[i]) + 0.587 * (a[i + 1] - b[i + 1]) + 0.114 * (a[i + 2] - b[i + 2])) ** 2;
  return 10 * Math.log10((255 ** 2 * a.length) / 4 / sum);
}

async function point({ encode }: Contender, image: Rgba, setting: number, { scratch }: Material): Promise<Point> {
  let file: Uint8Array = new Uint8Array();
  const seconds = await cpuSeconds(async () => (file = await encode(image, setting)));
  writeFileSync(scratch('photo.avif'), file);
  execute(['avifdec', '--png-compress', 0, scratch('photo.avif'), scratch('photo.png')]);
  return { bytes: file.length, psnr: lumaPsnr(image, readPng(scratch('photo.png'))), seconds };
}

export async function photos(section: Section, material: Material): Promise<void> {
  const pictures = opaquePhotos(material);
  if (pictures.length === 0) return section.lacks('opaque PNG photographs');
  if (!section.has('avifdec')) return;
  const contenders: Contender[] = (['fast', 'balanced', 'best'] as Preset[]).map((preset) => ({
    name: `AVIF ${preset}`,
    settings: [26, 43, 60, 77],
    encode: (image, quality) => encodeAvif(image, { quality, preset }),
  }));
  contenders.push({ name: '@jsquash/avif', settings: [35, 50, 65, 80], encode: await jsquashAvif() });
  for (const { encode } of contenders) await encode(pictures[0].image, 50);

  const curves: Point[][][] = contenders.map(() => pictures.map(() => []));
  for (const [p, { image }] of pictures.entries()) {
    for (const [c, each] of contenders.entries()) {
      for (const setting of each.settings) curves[c][p].push(await point(each, image, setting, material));
    }
  }
  const names = pictures.map(({ path }) => plain(parse(path).name));
  const megapixels = mean(pictures.map(({ image }) => (image.width * image.height) / 1e6));
  const cost = (points: Point[][]): number => mean(points.flat().map(({ seconds }) => seconds)) / megapixels;
  const anchor = curves[curves.length - 1];
  const rows = curves.map((points, c) => {
    const rates = points.map((each, p) => bdRate(anchor[p], each));
    return [
      contenders[c].name,
      ...rates.map(percent),
      `**${percent(mean(rates))}**`,
      figure(cost(points)),
      `**${times(cost(anchor) / cost(points))}**`,
    ];
  });
  section.text(`BD-rate on PSNR-Y of whole 4:2:0 files, as avifdec shows them, against @jsquash/avif (libaom in WebAssembly) at its
    default speed. Times are of warm calls on one thread.`);
  section.table(['Encoder', ...names, 'Mean', 'CPU s/megapixel', 'Speed'], rows);
  const lines = (p: number): { name: string; ours: boolean; points: Point[] }[] =>
    contenders.map(({ name }, c) => ({ name, ours: curves[c] !== anchor, points: curves[c][p] }));
  section.plot(
    'avif',
    names.map((title, p) => ({ title, curves: lines(p) })),
  );
}
