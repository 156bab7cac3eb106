import { ssimulacra2 } from '@x/analysis';
import { encodeAvif, type AvifOptions } from '@x/av1-min/avif';
import { createFrame, type Frame } from '@x/core';
import { parse } from 'node:path';
import sharp from 'sharp';
import { bdRate, type Point } from '../bd-rate';
import type { Material } from '../material';
import { cpuSeconds } from '../measure';
import { figure, mean, percent, plain, times, type Section } from '../page';
import { opaquePictures } from '../pictures';
import { jsquashAvif, type Rgba } from '../wasm-peers';

/** The scores over which sizes are compared: from medium quality to where no difference is seen. */
const SCORES = [50, 85] as const;
/** A picture in which this share of the pixels equals the one before is a screenshot or a drawing. */
const DRAWN_SHARE = 0.6;

interface Contender {
  name: string;
  ours?: boolean;
  settings: number[];
  encode: (image: Rgba, setting: number) => Promise<Uint8Array>;
}

/** A contender's results on one picture. */
interface Curve {
  byPsnr: Point[];
  /** With SSIMULACRA 2 in the place of PSNR. */
  byScore: Point[];
}

const asFrame = ({ data, width, height }: Rgba): Frame => createFrame({ width, height, format: 'RGBA' }, data);

function lumaPsnr({ data: a }: Rgba, { data: b }: Rgba): number {
  let sum = 0;
  for (let i = 0; i < a.length; i += 4)
    sum += (0.299 * (a[i] - b[i]) + 0.587 * (a[i + 1] - b[i + 1]) + 0.114 * (a[i + 2] - b[i + 2])) ** 2;
  return 10 * Math.log10((255 ** 2 * a.length) / 4 / sum);
}

function isDrawn({ data }: Rgba): boolean {
  const pixels = new Uint32Array(data.buffer, data.byteOffset, data.length / 4);
  return pixels.filter((pixel, i) => pixel === pixels[i - 1]).length > DRAWN_SHARE * pixels.length;
}

async function curve({ encode, settings }: Contender, image: Rgba): Promise<Curve> {
  const result: Curve = { byPsnr: [], byScore: [] };
  for (const setting of settings) {
    let file: Uint8Array = new Uint8Array();
    const seconds = await cpuSeconds(async () => (file = await encode(image, setting)));
    const shown = { ...image, data: new Uint8ClampedArray(await sharp(file).ensureAlpha().raw().toBuffer()) };
    result.byPsnr.push({ bytes: file.length, psnr: lumaPsnr(image, shown), seconds });
    result.byScore.push({ bytes: file.length, psnr: ssimulacra2(asFrame(image), asFrame(shown)), seconds });
  }
  return result;
}

function ours(name: string, options: AvifOptions): Contender {
  return {
    name,
    ours: true,
    settings: [16, 30, 45, 60, 78],
    encode: (image, quality) => encodeAvif(image, { ...options, quality }),
  };
}

const SHARP: Contender = {
  name: `sharp ${sharp.versions.sharp}`,
  settings: [15, 28, 42, 55, 70, 85],
  encode: ({ data, width, height }, quality) =>
    sharp(data, { raw: { width, height, channels: 4 } })
      .removeAlpha()
      .avif({ quality })
      .toBuffer(),
};

export async function photos(section: Section, material: Material): Promise<void> {
  const pictures = opaquePictures([...material.photos, ...material.widePictures]);
  if (pictures.length === 0) return section.lacks('opaque PNG pictures');
  sharp.concurrency(1);
  const contenders = [
    ...(['fast', 'balanced', 'best'] as const).map((preset) => ours(`AVIF ${preset}`, { preset })),
    ours("AVIF balanced, `tune: 'psnr'`", { tune: 'psnr' }),
    { name: '@jsquash/avif', settings: [22, 38, 54, 70, 88], encode: await jsquashAvif() },
    SHARP,
  ];
  for (const { encode } of contenders) await encode(pictures[0].image, 50);
  const measured = [];
  for (const { path, image } of pictures) {
    const curves = [];
    for (const each of contenders) curves.push(await curve(each, image));
    measured.push({ name: plain(parse(path).name), image, curves, anchor: curves[contenders.indexOf(SHARP)] });
  }

  section.text(`BD-rate of whole files against sharp at its defaults, on SSIMULACRA 2 from ${SCORES.join(' to ')}, as sharp shows them.
    The column PSNR-Y is the mean BD-rate on that measure instead. Times are of warm calls on one thread.`);
  for (const drawn of [false, true]) {
    const group = measured.filter(({ image }) => isDrawn(image) === drawn);
    if (group.length === 0) continue;
    const cost = (c: number): number =>
      mean(
        group.flatMap(({ image, curves }) =>
          curves[c].byPsnr.map(({ seconds }) => (1e6 * seconds) / (image.width * image.height)),
        ),
      );
    const rows = contenders.map(({ name }, c) => {
      const rates = group.map(({ anchor, curves }) => bdRate(anchor.byScore, curves[c].byScore, SCORES));
      const byPsnr = mean(group.map(({ anchor, curves }) => bdRate(anchor.byPsnr, curves[c].byPsnr)));
      const speed = cost(contenders.indexOf(SHARP)) / cost(c);
      return [
        name,
        ...rates.map(percent),
        `**${percent(mean(rates))}**`,
        percent(byPsnr),
        figure(cost(c)),
        `**${times(speed)}**`,
      ];
    });
    const title = drawn ? 'Screenshots and drawings' : 'Photographs';
    section.table([title, ...group.map(({ name }) => name), 'Mean', 'PSNR-Y', 'CPU s/megapixel', 'Speed'], rows);
  }
  const charts = measured.slice(0, 4).map(({ name: title, curves }) => ({
    title,
    curves: contenders.map(({ name, ours = false }, c) => ({ name: plain(name), ours, points: curves[c].byPsnr })),
  }));
  section.plot('avif', charts);
}
