import { QualityMeter, ssimulacra2, type Scores } from '@x/analysis';
import { DamageLog, expectedFrames } from '@x/convert';
import { cloneFrame, convertFrame, hasAlpha, type Frame } from '@x/core';
import { Failure } from '../failure';
import { selection, type ReadFlags } from '../flags';
import { selectFrames, tellDamage, withInput, type Input } from '../input/open';
import { startProgress } from '../progress';
import { plural, print, printJson, say } from '../terminal';

/** Scores by channel name, and `all` for their samples together. Alpha counts only where there is some. */
function named(
  { channels, overall }: Scores,
  names: string,
  pool: (values: number[]) => number,
): Record<string, number> {
  const entries = [...names].map((name, i): [string, number] => [name, channels[i]]);
  return { ...Object.fromEntries(entries), all: names === 'rgb' ? pool(channels.slice(0, 3)) : overall };
}

const mean = (values: number[]): number => values.reduce((sum, value) => sum + value) / values.length;
const meanDecibels = (values: number[]): number => -10 * Math.log10(mean(values.map((value) => 10 ** (-value / 10))));

/** `b` with the colours of `a` wherever that is fully transparent. AVIF does not keep what cannot be seen. */
function withHiddenColorOf(a: Frame, b: Frame): Frame {
  const copy = cloneFrame(b);
  const [{ data: from, stride }, { data: to }] = [a.planes[0], copy.planes[0]];
  for (let y = 0, out = 0; y < a.height; y++) {
    for (let at = y * stride, end = at + 4 * a.width; at < end; at += 4, out += 4)
      if (from[at + 3] === 0) for (let i = 0; i < 3; i++) to[out + i] = from[at + i];
  }
  return copy;
}

async function measure(
  inputs: Input[],
  flags: ReadFlags,
): Promise<{ meter: QualityMeter; frames: number; names: string; perceptual: number | undefined }> {
  const losses = inputs.map(() => new DamageLog());
  const readers = inputs.map((input, i) => selectFrames(input, flags, { onDamage: losses[i].add, upright: true }));
  const progress = await startProgress(expectedFrames(inputs[0].video, selection(flags)), flags.quiet);
  const meter = new QualityMeter();
  let [frames, names] = [0, ''];
  let only: [Frame, Frame] | undefined;
  try {
    for (; ; progress.update(++frames)) {
      const pair: (Frame | void)[] = [(await readers[0].next()).value, (await readers[1].next()).value];
      const [a, b] = pair;
      if (!a || !b) {
        if (a ?? b) say(`${inputs[a ? 0 : 1].name} is longer; only the first ${plural(frames, 'frame')} of it count`);
        return { meter, frames, names, perceptual: only && ssimulacra2(...only) };
      }
      if (a.width !== b.width || a.height !== b.height) {
        throw new Failure(`frame ${frames}: cannot compare ${a.width}x${a.height} with ${b.width}x${b.height}`);
      }
      // B is brought to A's layout. Where either says nothing of its colours, they are taken to agree.
      const like = convertFrame(b, {
        ...a,
        simd: flags.simd,
        colorSpace: b.format === 'RGBA' || b.colorSpace.matrix ? a.colorSpace : {},
      });
      if (a.format !== 'RGBA') names = a.format === 'I400' ? 'y' : 'yuv';
      else if (names !== 'rgba') names = hasAlpha(a) || hasAlpha(like) ? 'rgba' : 'rgb';
      const hides = inputs.some(({ container }) => container === 'avif') && hasAlpha(a);
      meter.add(a, hides ? withHiddenColorOf(a, like) : like);
      // It is a measure for still pictures, and too slow for video. Readers may reuse their frames.
      only =
        frames === 0 && Math.min(a.width, a.height) >= 8
          ? [cloneFrame(a), cloneFrame(b.format === 'RGBA' ? b : like)]
          : undefined;
    }
  } finally {
    progress.stop();
    for (const reader of readers) await reader.return();
    losses.forEach((each, i) => tellDamage(inputs[i].name, each));
  }
}

export async function compare(pathA: string, pathB: string, flags: ReadFlags): Promise<void> {
  const { meter, frames, names, perceptual } = await withInput(pathA, flags, (a) =>
    withInput(pathB, flags, (b) => measure([a, b], flags)),
  );
  if (frames === 0) throw new Failure('there are no frames to compare');
  const psnr = named(meter.psnr(), names, meanDecibels);
  const ssim = named(meter.ssim(), names, mean);
  const identical = psnr.all === Infinity;
  // JSON has no infinity, so the PSNR of equal samples is null.
  if (flags.json) return printJson({ frames, identical, psnr, ssim, ssimulacra2: perceptual });
  const line = (scores: Record<string, number>, digits: number): string =>
    Object.entries(scores)
      .map(([name, value]) => `${name} ${value === Infinity ? 'inf' : value.toFixed(digits)}`)
      .join('  ');
  print(`${plural(frames, 'frame')}${identical ? ', identical' : ''}`);
  print(`PSNR  ${line(psnr, 2)} dB`);
  print(`SSIM  ${line(ssim, 4)}`);
  if (perceptual !== undefined) print(`SSIMULACRA 2  ${perceptual.toFixed(2)}`);
}
