// The clips and photographs that are measured: the user's, or generated ones.
import { decodeFrames, openDemuxer, Y4mMuxer, type VideoConfig } from '@x/containers';
import { fileSink } from '@x/containers/node';
import { createFrame, packFrame, resizeFrame, type Frame } from '@x/core';
import { findProgram, paint } from '@x/testkit';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, parse } from 'node:path';
import { execute, ffmpeg, xcodec } from './measure';

export interface Clip {
  name: string;
  /** 8-bit 4:2:0 Y4M. */
  path: string;
  width: number;
  height: number;
  frames: number;
}

export interface Material {
  clips: Clip[];
  /** PNG files. */
  photos: string[];
  /** Further material in the folder `wide`, on which only the sizes of encoders are compared. */
  wideClips: () => Promise<Clip[]>;
  widePictures: string[];
  /** Names a file in a folder that is removed afterwards. */
  scratch: (name: string) => string;
}

export async function readFrames(path: string): Promise<Frame[]> {
  const frames: Frame[] = [];
  for await (const frame of decodeFrames(await openDemuxer(readFileSync(path)))) frames.push(frame);
  return frames;
}

export async function writeClip(name: string, path: string, frames: Iterable<Frame>): Promise<Clip> {
  const sink = await fileSink(path);
  const clip = { name, path, width: 0, height: 0, frames: 0 };
  let muxer: Y4mMuxer | undefined;
  for (const frame of frames) {
    const video: VideoConfig = { ...frame, codec: 'raw' };
    await (muxer ??= new Y4mMuxer(sink, video)).write({ data: packFrame(frame) });
    Object.assign(clip, { width: frame.width, height: frame.height, frames: clip.frames + 1 });
  }
  await sink.close();
  return clip;
}

function* generated(width: number, height: number, count: number, seed: number): Generator<Frame> {
  for (let i = 0; i < count; i++) yield paint(createFrame({ width, height, format: 'I420' }), 'scene', i, seed);
}

async function importClip(file: string, path: string): Promise<Clip> {
  const viaFfmpeg = ffmpeg('-i', file, '-an', '-vsync', 'passthrough', '-pix_fmt', 'yuv420p', path);
  execute(findProgram('ffmpeg') ? viaFfmpeg : xcodec('convert', file, path, '--format', 'I420', '--depth', 8));
  const frames = await readFrames(path);
  return { name: parse(file).name, path, width: frames[0].width, height: frames[0].height, frames: frames.length };
}

export async function loadMaterial(folder: string | undefined, scratch: Material['scratch']): Promise<Material> {
  if (folder === undefined) {
    const clips = [
      await writeClip('generated-cif', scratch('cif.y4m'), generated(352, 288, 60, 1)),
      await writeClip('generated-720p', scratch('720p.y4m'), generated(1280, 720, 30, 2)),
    ];
    execute(xcodec('convert', clips[1].path, scratch('generated.png'), '--frames', 1));
    return {
      clips,
      photos: [scratch('generated.png')],
      wideClips: () => Promise.resolve([]),
      widePictures: [],
      scratch,
    };
  }
  if (!existsSync(folder)) throw new Error(`there is no folder ${folder}`);
  const files = (path: string, pattern: RegExp): string[] =>
    (existsSync(path) ? readdirSync(path) : []).flatMap((name) => (pattern.test(name) ? [join(path, name)] : []));
  const clipsIn = async (path: string, prefix: string): Promise<Clip[]> => {
    const clips: Clip[] = [];
    for (const file of files(path, /\.(y4m|mp4|mkv|webm|mov|avi)$/i))
      clips.push(await importClip(file, scratch(`${prefix}${clips.length}.y4m`)));
    return clips.sort((a, b) => a.width * a.height - b.width * b.height);
  };
  const clips = await clipsIn(folder, 'clip');
  if (clips.length === 0) throw new Error(`${folder} holds no clip`);
  const wide = join(folder, 'wide');
  let imported: Promise<Clip[]> | undefined;
  const wideClips = (): Promise<Clip[]> => (imported ??= clipsIn(wide, 'wide'));
  return { clips, photos: files(folder, /\.png$/i), wideClips, widePictures: files(wide, /\.png$/i), scratch };
}

/** The clips up to 720p, on which encoders are compared. The last and largest is the one that is timed. */
export function encodingClips({ clips }: Material): Clip[] {
  const modest = clips.filter(({ width, height }) => width * height <= 1280 * 720);
  return modest.length > 0 ? modest : clips.slice(0, 1);
}

/** A clip of any size and length, played forwards and backwards so that it has no cut. */
export async function deriveClip(
  clip: Clip,
  [width, height]: number[],
  count: number,
  { scratch }: Material,
): Promise<Clip> {
  const source = (await readFrames(clip.path)).slice(0, count).map((frame) => resizeFrame(frame, width, height));
  const loop = [...source, ...source.slice(1, -1).reverse()];
  return writeClip(
    clip.name,
    scratch('derived.y4m'),
    Array.from({ length: count }, (_, i) => loop[i % loop.length]),
  );
}
