import { QualityMeter } from '@x/analysis';
import { createFrame } from '@x/core';
import { ffmpegDemux, ffmpegFrames } from '@x/testkit/ffmpeg';
import { resolve } from 'node:path';
import { bdRate, type Point } from '../bd-rate';
import { encodingClips, readFrames, type Clip, type Material } from '../material';
import { execute, ffmpeg, xcodec, type Command } from '../measure';
import { figure, mean, percent, plain, times, type Measurement, type Section } from '../page';

interface Contender {
  name: string;
  /** A peer's program. */
  needs?: string;
  slow?: boolean;
  extension: string;
  settings: number[];
  command(input: string, output: string, setting: number): Command;
}

function ours(title: string, extension: string): Contender[] {
  return ['fast', 'balanced', 'best'].map((preset) => ({
    name: `${title} ${preset}`,
    slow: preset === 'best',
    extension,
    settings: [26, 43, 60, 77],
    command: (input, output, quality) =>
      xcodec('convert', input, output, '-y', '--threads', 1, '--preset', preset, '--quality', quality),
  }));
}

function viaFfmpeg(name: string, extension: string, settings: number[], options: string): Contender {
  const command: Contender['command'] = (input, output, setting) =>
    ffmpeg('-i', input, '-threads', 1, '-g', 240, ...options.split(' '), setting, output);
  return { name, needs: 'ffmpeg', extension, settings, command };
}

const X264 = viaFfmpeg(
  'x264 medium',
  'h264',
  [20, 25, 30, 35],
  '-c:v libx264 -preset medium -tune psnr -bsf:v filter_units=remove_types=6 -crf',
);
const SNOW = viaFfmpeg('FFmpeg Snow', 'nut', [1.5, 3, 6, 12], '-c:v snow -q:v');
const SNOW_BEST = viaFfmpeg(
  'FFmpeg Snow iter+refs',
  'nut',
  SNOW.settings,
  '-c:v snow -refs 3 -motion_est iter -cmp sse -subcmp sse -mbcmp sse -q:v',
);
const RAV1E: Contender = {
  name: 'rav1e speed 10',
  needs: 'rav1e',
  extension: 'ivf',
  settings: [55, 100, 145, 190],
  command: (input, output, q) => [
    ...'rav1e -q -y --threads 1 --speed 10 --tune psnr --keyint 240 --quantizer'.split(' '),
    q,
    '-o',
    output,
    input,
  ],
};
const SVT: Contender = {
  name: 'SVT-AV1 preset 8',
  needs: 'SvtAv1EncApp',
  extension: 'ivf',
  settings: [22, 34, 46, 58],
  command: (input, output, crf) => [
    ...'SvtAv1EncApp --preset 8 --lp 1 --pin 0 --pred-struct 2 --keyint 240 --crf'.split(' '),
    crf,
    '-i',
    input,
    '-b',
    output,
  ],
};

const SVT_SCRIPT = resolve(import.meta.dirname, '../../svt-av1.js');
const NEWER_SVT: Contender = {
  name: 'SVT-AV1 3.1 preset 8',
  needs: 'node',
  extension: 'obu',
  settings: SVT.settings,
  command: (input, output, crf) => [process.execPath, SVT_SCRIPT, input, output, 8, crf],
};

/** Encodes, and has FFmpeg 8 decode the result, so that no encoder is taken at its word. */
async function curve(contender: Contender, clip: Clip, { scratch }: Material): Promise<Point[]> {
  const source = await readFrames(clip.path);
  const output = scratch(`coded.${contender.extension}`);
  return contender.settings.map((setting) => {
    const { seconds } = execute(contender.command(clip.path, output, setting));
    const stream = ffmpegDemux(output);
    const decoded = ffmpegFrames(stream);
    if (decoded.length !== source.length)
      throw new Error(`${contender.name} gives ${decoded.length} frames of ${source.length}`);
    const meter = new QualityMeter(['psnr']);
    source.forEach((frame, i) => meter.add(frame, createFrame(frame, decoded[i])));
    return {
      bytes: stream.packets.reduce((sum, { data }) => sum + data.length, 0),
      psnr: meter.psnr().channels[0],
      seconds,
    };
  });
}

/** The first peer anchors the sizes, and `pacer` the speeds. */
function comparison(name: string, own: Contender[], peers: Contender[], pacer: Contender): Measurement {
  return async (section: Section, material: Material): Promise<void> => {
    const clips = [...(await material.wideClips()), ...encodingClips(material)];
    const timed = clips[clips.length - 1];
    const contenders = [...own, ...peers].filter(
      ({ name, needs, slow }) => (!needs || section.has(needs)) && (!slow || section.affords(name)),
    );
    const curves = new Map<Contender, Point[][]>(contenders.map((contender) => [contender, []]));
    for (const clip of clips) for (const each of contenders) curves.get(each)?.push(await curve(each, clip, material));

    const anchor = curves.has(peers[0]) ? peers[0] : own[1];
    const pace = curves.has(pacer) ? pacer : anchor;
    const speed = (each: Contender): number =>
      timed.frames /
      mean(
        curves
          .get(each)
          ?.at(-1)
          ?.map(({ seconds }) => seconds) ?? [],
      );
    const rows = [...curves].map(([each, points]) => {
      const rates = points.map((_, i) => bdRate(curves.get(anchor)?.[i] ?? [], points[i]));
      return [
        each.name,
        ...rates.map(percent),
        `**${percent(mean(rates))}**`,
        figure(speed(each)),
        `**${times(speed(each) / speed(pace))}**`,
      ];
    });
    section.text(`BD-rate on PSNR-Y against ${anchor.name}, and speed on ${plain(timed.name)} against ${pace.name}.`);
    section.table(['Encoder', ...clips.map((clip) => plain(clip.name)), 'Mean', 'Frames/s', 'Speed'], rows);
    const rival = peers.find((each) => each.slow && curves.has(each));
    if (rival) {
      const rates = clips.map((_, i) => bdRate(curves.get(rival)?.[i] ?? [], curves.get(own[2])?.[i] ?? []));
      section.text(
        `${own[2].name} against ${rival.name}: ${rates.map(percent).join(', ')}; mean **${percent(mean(rates))}**.`,
      );
    }
    const lines = (i: number): { name: string; ours: boolean; points: Point[] }[] =>
      [...curves].map(([each, points]) => ({ name: each.name, ours: !each.needs, points: points[i] }));
    section.plot(name, clips.map((clip, i) => ({ title: plain(clip.name), curves: lines(i) })).slice(-4));
  };
}

export const av1 = comparison('av1', ours('AV1', 'ivf'), [X264, RAV1E, SVT, NEWER_SVT], RAV1E);
export const snow = comparison('snow', ours('Snow', 'avi'), [SNOW, { ...SNOW_BEST, slow: true }], SNOW);
export const rv60 = comparison('rv60', ours('RV60', 'rmhd'), [X264], X264);
