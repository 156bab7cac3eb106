// The BTIC1H author's codec is a Windows driver. Its times are known as multiples of FFmpeg's decoding of an MJPEG file.
import { shared } from '@x/testkit';
import { existsSync, readFileSync } from 'node:fs';
import type { Clip } from './material';
import { execute, ffmpeg } from './measure';

interface Timing {
  ratioToYardstickBenchmark: number;
}

export interface AuthorPoint {
  bytes: number;
  psnrRgb: number;
  encode?: Timing;
}

export interface AuthorBaseline {
  clips: Record<string, { points: AuthorPoint[] } | undefined>;
  stills: Record<string, { points: AuthorPoint[] } | undefined>;
  speedFile: { file: string; clip: string; decode: Timing };
}

export const AUTHOR = "the BTIC1H author's results";

export function authorBaseline(): AuthorBaseline | undefined {
  const path = shared('formats', 'btic1h-baseline.json');
  return existsSync(path) ? (JSON.parse(readFileSync(path, 'utf8')) as AuthorBaseline) : undefined;
}

/** Returns a function that measures the yardstick for a clip, in CPU seconds. */
export function yardstick(clip: Clip): () => number {
  const mjpeg = `${clip.path}.mjpeg.avi`;
  execute(ffmpeg('-i', clip.path, '-c:v', 'mjpeg', '-q:v', 3, mjpeg));
  return () => {
    const { stderr } = execute(['ffmpeg', '-nostdin', '-benchmark', '-threads', 1, '-i', mjpeg, '-f', 'null', '-']);
    const [, user, system] = /utime=([\d.]+)s stime=([\d.]+)s/.exec(stderr) ?? [];
    return Number(user) + Number(system);
  };
}
