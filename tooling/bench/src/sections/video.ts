import { QualityMeter } from '@x/analysis';
import { createFrame, packFrame, type Frame } from '@x/core';
import { ffmpegDemux, ffmpegFrames } from '@x/testkit/ffmpeg';
import { bdRate, type Point } from '../bd-rate';
import { NEWER_SVT, ours, RAV1E, SNOW, SNOW_BEST, SVT, X264, type Contender } from '../encoders';
import { encodingClips, readFrames, type Clip, type Material } from '../material';
import { execute, inTurn } from '../measure';
import { figure, mean, percent, plain, times, type Measurement, type Section } from '../page';
import { xpsnr } from '../xpsnr';

const MEASURES = ['psnr', 'chroma', 'xpsnr'] as const;

/** Here `psnr` is that of luma. */
type Result = Point & Record<(typeof MEASURES)[number], number>;

/** An encoder's results for each clip and setting. */
type Results = Result[][];

/** Has FFmpeg 8 decode a file, so that no encoder is taken at its word. */
function judge(path: string, source: Frame[]): Omit<Result, 'seconds'> {
  const stream = ffmpegDemux(path);
  const decoded = ffmpegFrames(stream);
  if (decoded.length !== source.length) throw new Error(`${path} has ${decoded.length} frames of ${source.length}`);
  const meter = new QualityMeter(['psnr']);
  source.forEach((frame, i) => meter.add(frame, createFrame(frame, decoded[i])));
  const [luma, ...chroma] = meter.psnr().channels;
  const originals = source.map((frame) => packFrame(frame));
  return {
    bytes: stream.packets.reduce((sum, { data }) => sum + data.length, 0),
    psnr: luma,
    chroma: -10 * Math.log10(mean(chroma.map((decibels) => 10 ** (-decibels / 10)))),
    xpsnr: xpsnr(originals, decoded, { ...source[0], frameRate: 1e6 / source[0].duration }),
  };
}

/** Each contender's results on a clip. They take turns, so that a slow spell hits all alike. */
async function curves(contenders: Contender[], clip: Clip, { scratch }: Material, rounds: number): Promise<Result[][]> {
  const source = await readFrames(clip.path);
  const outputs = contenders.map(({ extension }, i) => scratch(`coded${i}.${extension}`));
  const results = contenders.map((): Result[] => []);
  for (let at = 0; at < contenders[0].settings.length; at++) {
    const measures = contenders.map((contender, i) => (): number => {
      const { seconds, stderr } = execute(contender.command(clip.path, outputs[i], contender.settings[at]));
      return contender.timesItself ? Number(/CPU seconds: (.+)/.exec(stderr)?.[1]) : seconds;
    });
    const spans = await inTurn(rounds, ...measures);
    outputs.forEach((output, i) => results[i].push({ ...judge(output, source), seconds: mean(spans[i]) }));
  }
  return results;
}

/** The BD-rate on each clip. */
function rates(anchor: Results, test: Results, measure: (typeof MEASURES)[number] = 'psnr'): number[] {
  const points = (results: Result[]): Point[] => results.map((result) => ({ ...result, psnr: result[measure] }));
  return test.map((results, clip) => bdRate(points(anchor[clip]), points(results)));
}

function sizeTable(section: Section, clips: Clip[], all: Map<Contender, Results>, anchor: Contender): void {
  const anchors = all.get(anchor) as Results;
  section.text(
    `BD-rate against ${anchor.name}: on PSNR-Y for each clip and as a mean, and then the means on two other measures.`,
  );
  section.table(
    ['Encoder', ...clips.map((clip) => plain(clip.name)), 'Mean', 'PSNR-UV', 'XPSNR-Y'],
    [...all]
      .filter(([each]) => each !== anchor)
      .map(([{ name }, results]) => {
        const [luma, ...others] = MEASURES.map((measure) => percent(mean(rates(anchors, results, measure))));
        return [name, ...rates(anchors, results).map(percent), `**${luma}**`, ...others];
      }),
  );
}

function speedTable(section: Section, clips: Clip[], all: Map<Contender, Results>, pacer: Contender): void {
  const last = clips.length - 1;
  const groups: [title: string, from: number, to: number][] = [[plain(clips[last].name), last, last + 1]];
  if (last > 0) groups.push(['The other clips', 0, last]);
  const speed = (each: Contender, from: number, to: number): number =>
    mean(clips.slice(from, to).map(({ frames }) => frames)) /
    mean((all.get(each) as Results).slice(from, to).flatMap((results) => results.map(({ seconds }) => seconds)));
  section.text(`Frames per CPU second, and that against ${pacer.name}.`);
  section.table(
    ['Encoder', ...groups.flatMap(([title]) => [title, 'Speed'])],
    [...all.keys()].map((each) => [
      each.name,
      ...groups.flatMap(([, from, to]) => [
        figure(speed(each, from, to)),
        `**${times(speed(each, from, to) / speed(pacer, from, to))}**`,
      ]),
    ]),
  );
}

/** The first peer anchors the sizes. `pacer` anchors the speeds, and our encoder `ranked` is also set against `rival`. */
function comparison(
  name: string,
  own: Contender[],
  peers: Contender[],
  { pacer = peers[0], rival, ranked = 1 }: { pacer?: Contender; rival?: Contender; ranked?: number } = {},
): Measurement {
  return async (section: Section, material: Material): Promise<void> => {
    const clips = [...(await material.wideClips()), ...encodingClips(material)];
    const contenders = [...own, ...peers].filter(
      ({ name, needs, slow }) => (!needs || section.has(needs)) && (!slow || section.affords(name)),
    );
    const all = new Map<Contender, Results>(contenders.map((contender) => [contender, []]));
    for (const clip of clips) {
      // The last clip has a column of speeds to itself, and no other clips to even out the noise.
      const results = await curves(contenders, clip, material, clip === clips.at(-1) ? 2 : 1);
      contenders.forEach((each, i) => all.get(each)?.push(results[i]));
    }

    const anchor = all.has(peers[0]) ? peers[0] : own[1];
    sizeTable(section, clips, all, anchor);
    const [theirs, mine] = [rival && all.get(rival), all.get(own[ranked])];
    if (theirs && mine) {
      const each = rates(theirs, mine);
      const range = [Math.min(...each), Math.max(...each)].map(percent).join(' to ');
      section.text(
        `${own[ranked].name} against ${rival?.name}, on PSNR-Y: **${percent(mean(each))}**, and by clip ${range}.`,
      );
    }
    speedTable(section, clips, all, all.has(pacer) ? pacer : anchor);
    const lines = (i: number): { name: string; ours: boolean; points: Point[] }[] =>
      [...all].map(([each, results]) => ({ name: each.name, ours: !each.needs, points: results[i] }));
    section.plot(name, clips.map((clip, i) => ({ title: plain(clip.name), curves: lines(i) })).slice(-4));
  };
}

export const av1 = comparison('av1', ours('AV1', 'ivf'), [X264, RAV1E, SVT, NEWER_SVT], { pacer: SVT, rival: SVT });
export const snow = comparison('snow', ours('Snow', 'avi'), [SNOW, SNOW_BEST], { rival: SNOW_BEST, ranked: 2 });
export const rv60 = comparison('rv60', ours('RV60', 'rmhd'), [X264]);
