import { Random } from './random';

/** The parts of a frame that the test kit touches. It cannot import @x/core, whose own tests use it. */
export interface Picture {
  format: string;
  bitDepth: number;
  width: number;
  height: number;
  planes: { data: Uint8Array | Uint8ClampedArray | Uint16Array; width: number; height: number; stride: number }[];
}

/** Synthetic content: `scene` has texture and two layers in sub-sample motion, and `still` is its first frame. */
export const CONTENTS = ['scene', 'still', 'flat', 'noise', 'harsh'] as const;
export type Content = (typeof CONTENTS)[number];

function lattice(x: number, y: number, seed: number): number {
  const mixed = Math.imul(x, 0x27d4eb2d) ^ Math.imul(y, 0x165667b1) ^ Math.imul(seed, 0x9e3779b1);
  return (Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 8) / 2 ** 24;
}

function smoothNoise(x: number, y: number, seed: number): number {
  const left = Math.floor(x);
  const top = Math.floor(y);
  const across = x - left;
  const upper = lattice(left, top, seed) * (1 - across) + lattice(left + 1, top, seed) * across;
  const lower = lattice(left, top + 1, seed) * (1 - across) + lattice(left + 1, top + 1, seed) * across;
  return upper + (lower - upper) * (y - top);
}

function scene(picture: Picture, x: number, y: number, time: number, channel: number, seed: number): number {
  const discX = x - picture.width * (0.5 + 0.3 * Math.sin(time / 9));
  const discY = y - picture.height * (0.5 + 0.2 * Math.cos(time / 13));
  const inside = discX * discX + discY * discY < (picture.width * picture.height) / 32;
  const u = inside ? discX : x + 1.25 * time;
  const v = inside ? discY : y + 0.5 * time;
  const layer = 8 * seed + 2 * channel + Number(inside);
  const coarse = smoothNoise(u / 40, v / 40, layer);
  if (channel > 0 && picture.format !== 'RGBA') return 0.3 + 0.4 * coarse;
  return (
    0.1 + 0.55 * coarse + 0.17 * smoothNoise(u / 9, v / 9, 8 * seed) + 0.08 * smoothNoise(u / 2.5, v / 2.5, 8 * seed)
  );
}

/** Paints frame `index` of a synthetic clip into `picture` and returns it. Another `seed` is another scene. */
export function paint<T extends Picture>(picture: T, content: Content = 'scene', index = 0, seed = 1): T {
  const random = new Random(seed * 7919 + index);
  const peak = 2 ** picture.bitDepth - 1;
  const level = {
    scene: (x: number, y: number, channel: number) => scene(picture, x, y, index, channel, seed),
    still: (x: number, y: number, channel: number) => scene(picture, x, y, 0, channel, seed),
    flat: (_x: number, _y: number, channel: number) => lattice(channel, 1, seed),
    noise: () => random.next(),
    harsh: (x: number, y: number, channel: number) =>
      (x >> 4) % 3 === 2 ? random.int(0, 1) : (((x + 3 * index) >> ((y >> 4) & 3)) + (y >> (index % 3)) + channel) & 1,
  }[content];
  const channels = picture.format === 'RGBA' ? 4 : 1;
  picture.planes.forEach(({ data, width, height, stride }, plane) => {
    const scaleX = Math.round(picture.width / width);
    const scaleY = Math.round(picture.height / height);
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) {
        for (let i = 0; i < channels; i++) {
          data[y * stride + x * channels + i] =
            i === 3 ? peak : Math.round(peak * level(x * scaleX, y * scaleY, plane + i));
        }
      }
    }
  });
  return picture;
}
