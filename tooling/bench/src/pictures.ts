import { readFileSync, writeFileSync } from 'node:fs';
import { PNG } from 'pngjs';
import type { Material } from './material';
import { execute, xcodec } from './measure';
import type { Rgba } from './wasm-peers';

export function readPng(path: string): Rgba {
  const { data, width, height } = PNG.sync.read(readFileSync(path));
  return { data: new Uint8ClampedArray(data), width, height };
}

/** Alpha would make PSNR ambiguous, so pictures that have it are left out. */
export function opaquePictures(paths: string[]): { path: string; image: Rgba }[] {
  const all = paths.map((path) => ({ path, image: readPng(path) }));
  return all.filter(({ image }) => image.data.every((value, i) => i % 4 !== 3 || value === 255));
}

/** A PNG file of twelve megapixels with a photograph's detail: the first one, repeated. */
export function largePhoto({ photos, clips, scratch }: Material): string {
  const path = scratch('large.png');
  execute(xcodec('convert', photos.at(0) ?? clips[0].path, path, '-y', '--frames', 1));
  const tile = readPng(path);
  const large = new PNG({ width: 4000, height: 3000 });
  const [from, to] = [tile, large].map(({ data }) => new Uint32Array(data.buffer));
  for (let i = 0; i < to.length; i++)
    to[i] = from[(Math.floor(i / large.width) % tile.height) * tile.width + ((i % large.width) % tile.width)];
  writeFileSync(path, PNG.sync.write(large, { colorType: 2, filterType: 4 }));
  return path;
}
