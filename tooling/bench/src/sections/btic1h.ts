import { QualityMeter } from '@x/analysis';
import { Btic1hDecoder, Btic1hEncoder } from '@x/btic1h';
import { createFrame, type Frame, type Packet, type Preset } from '@x/core';
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { bdRate, type Point } from '../bd-rate';
import { encodingClips, type Clip, type Material } from '../material';
import { cpuSeconds, execute, ffmpeg, inTurn, median, type Measure } from '../measure';
import { mean, percent, plain, times, type Section } from '../page';
import { opaquePictures } from '../pictures';
import type { Chart } from '../plot';
import { AUTHOR, authorBaseline, yardstick, type AuthorPoint } from '../yardstick';

const PRESETS: Preset[] = ['fast', 'balanced', 'best'];
const QUALITIES = [0, 15, 35, 55, 75];
const ROUNDS = 5;
/** As in the author's figures. */
const KEY_INTERVAL = 65;

function rgbaFrames({ path, width, height, frames }: Clip, { scratch }: Material): Frame[] {
  execute(ffmpeg('-i', path, '-pix_fmt', 'rgba', '-f', 'rawvideo', scratch('clip.rgba')));
  const bytes = readFileSync(scratch('clip.rgba'));
  return Array.from({ length: frames }, (_, i) =>
    createFrame({ width, height, format: 'RGBA' }, bytes.subarray(4 * width * height * i)),
  );
}

/** With a yardstick, which is timed beside the encoder, the point's time is a multiple of that. */
async function point(frames: Frame[], preset: Preset, quality: number, unit?: Measure): Promise<Point> {
  const { width, height } = frames[0];
  let packets: Packet[] = [];
  const encode = (): void => {
    const encoder = new Btic1hEncoder({ width, height, preset, quality, keyInterval: KEY_INTERVAL });
    packets = [...frames.flatMap((frame) => encoder.encode(frame)), ...encoder.flush()];
  };
  const rounds = unit && preset === 'fast' ? ROUNDS : 1;
  const steadyUnit = async (): Promise<number> => (unit ? median((await inTurn(3, unit))[0]) : 1);
  const [own, units] = await inTurn(rounds, () => cpuSeconds(encode), steadyUnit);
  const seconds = median(own) / median(units);
  const decoder = new Btic1hDecoder({ width, height, reuseFrames: true });
  const meter = new QualityMeter(['psnr']);
  packets.forEach((packet, i) => meter.add(frames[i], decoder.decode(packet)[0]));
  const error = mean(
    meter
      .psnr()
      .channels.slice(0, 3)
      .map((psnr) => 10 ** (-psnr / 10)),
  );
  return { bytes: packets.reduce((sum, { data }) => sum + data.length, 0), psnr: -10 * Math.log10(error), seconds };
}

async function compare(
  title: string,
  frames: Frame[],
  author: AuthorPoint[],
  unit?: Measure,
): Promise<Chart & { ours: Point[][]; rates: number[] }> {
  const ours: Point[][] = PRESETS.map(() => []);
  for (const [i, preset] of PRESETS.entries())
    for (const quality of QUALITIES) ours[i].push(await point(frames, preset, quality, unit));
  const anchor = author.map(({ bytes, psnrRgb }) => ({ bytes, psnr: psnrRgb }));
  const curves = ours.map((points, i) => ({ name: `BTIC1H ${PRESETS[i]}`, ours: true, points }));
  const peer = { name: "The author's encoder", ours: false, points: anchor };
  return { title, curves: [...curves, peer], ours, rates: ours.map((points) => bdRate(anchor, points)) };
}

export async function btic1h(section: Section, material: Material): Promise<void> {
  const baseline = authorBaseline();
  const authorsOf = (clip: Clip): AuthorPoint[] | undefined => baseline?.clips[`${clip.name}.mp4`]?.points;
  const timed = encodingClips(material).findLast(authorsOf);
  if (!baseline || !timed) return section.lacks(`${AUTHOR} on these clips`);
  if (!section.has('ffmpeg')) return;

  const [clips, stills] = [[], []] as Awaited<ReturnType<typeof compare>>[][];
  let speeds: number[] = [];
  for (const clip of material.clips) {
    const author = authorsOf(clip);
    if (!author) continue;
    const unit = clip === timed ? yardstick(clip) : undefined;
    clips.push(await compare(plain(clip.name), rgbaFrames(clip, material), author, unit));
    if (!unit) continue;
    const theirs = mean(author.map(({ encode }) => encode?.ratioToYardstickBenchmark ?? NaN));
    speeds = clips[clips.length - 1].ours.map((points) => theirs / mean(points.map(({ seconds }) => seconds)));
  }
  for (const { path, image } of opaquePictures(material.photos)) {
    const author = baseline.stills[basename(path)]?.points;
    if (author) stills.push(await compare(path, [createFrame({ ...image, format: 'RGBA' }, image.data)], author));
  }
  const rows = PRESETS.map((preset, i) => {
    const [video, still] = [clips, stills].map((results) => results.map(({ rates }) => rates[i]));
    return [
      `BTIC1H ${preset}`,
      ...video.map(percent),
      `**${percent(mean(video))}**`,
      `**${percent(mean(still))}**`,
      `**${times(speeds[i])}**`,
    ];
  });
  section.text(`BD-rate on RGB PSNR against the recorded results of the author's C encoder, as our decoder shows the frames. Speed is on
    ${plain(timed.name)}, from RGBA in memory; the author's is carried to this machine by its ratio to FFmpeg's MJPEG decoder.`);
  section.table(['Encoder', ...clips.map(({ title }) => title), 'Mean', 'Photographs', 'Speed'], rows);
  section.plot('btic1h', clips);
}
