import { Btic1hEncoder } from '@x/btic1h';
import { createFrame } from '@x/core';
import { paint } from '@x/testkit';

export function clip({ width, height }, count, content = 'scene', alphaAt = undefined) {
  return Array.from({ length: count }, (_, i) => {
    const frame = paint(createFrame({ width, height, format: 'RGBA', timestamp: 40_000 * i }), content, i);
    const { data } = frame.planes[0];
    if (alphaAt)
      for (let p = 0; p < width * height; p++) data[4 * p + 3] = alphaAt(p % width, Math.floor(p / width), i);
    return frame;
  });
}

export function encode(options, frames) {
  const shown = [];
  const encoder = new Btic1hEncoder({ ...options, onReconstruction: (frame) => shown.push(frame) });
  const packets = [...frames.flatMap((frame) => encoder.encode(frame)), ...encoder.flush()];
  return { packets, shown, bytes: packets.reduce((sum, { data }) => sum + data.length, 0) };
}
