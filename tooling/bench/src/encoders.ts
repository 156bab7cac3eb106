// The commands of the video encoders that are compared.
import { resolve } from 'node:path';
import { ffmpeg, xcodec, type Command } from './measure';

export interface Contender {
  name: string;
  /** A peer's program. */
  needs?: string;
  slow?: boolean;
  /** It prints its CPU time, which leaves out the start of the script around it. */
  timesItself?: boolean;
  extension: string;
  settings: number[];
  command(input: string, output: string, setting: number): Command;
}

export function ours(title: string, extension: string): Contender[] {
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

export const X264 = viaFfmpeg(
  'x264 medium',
  'h264',
  [20, 25, 30, 35],
  '-c:v libx264 -preset medium -tune psnr -bsf:v filter_units=remove_types=6 -crf',
);
export const SNOW = viaFfmpeg('FFmpeg Snow', 'nut', [1.5, 3, 6, 12], '-c:v snow -q:v');
const SNOW_SEARCH = viaFfmpeg(
  'FFmpeg Snow iter+refs',
  'nut',
  SNOW.settings,
  '-c:v snow -refs 3 -motion_est iter -cmp sse -subcmp sse -mbcmp sse -q:v',
);
export const SNOW_BEST: Contender = { ...SNOW_SEARCH, slow: true };
export const RAV1E: Contender = {
  name: 'rav1e speed 10',
  slow: true,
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
export const SVT: Contender = {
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

const SVT_SCRIPT = resolve(import.meta.dirname, '../svt-av1.js');
export const NEWER_SVT: Contender = {
  name: 'SVT-AV1 3.1 preset 8',
  needs: 'node',
  timesItself: true,
  extension: 'obu',
  settings: SVT.settings,
  command: (input, output, crf) => [process.execPath, SVT_SCRIPT, input, output, 8, crf],
};
