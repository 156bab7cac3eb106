import { createFrame, type Frame } from './frame';
import type { Plane } from './plane';

function mapPlanes(
  frame: Frame,
  width: number,
  height: number,
  fill: (from: Plane, to: Plane, channels: number) => void,
): Frame {
  if (width === frame.width && height === frame.height) return frame;
  const result = createFrame({ ...frame, width, height });
  result.planes.forEach((plane, i) => fill(frame.planes[i], plane, frame.format === 'RGBA' ? 4 : 1));
  return result;
}

/** The frame at another size without scaling: cut on the right and below, or extended there by repeating its edge. */
export function reframe(frame: Frame, width: number, height: number): Frame {
  return mapPlanes(frame, width, height, (from, to, channels) => {
    const kept = Math.min(from.width, to.width) * channels;
    for (let y = 0; y < to.height; y++) {
      const source = Math.min(y, from.height - 1) * from.stride;
      const row = y * to.stride;
      to.data.set(from.data.subarray(source, source + kept), row);
      for (let at = row + kept; at < row + to.stride; at++) to.data[at] = to.data[at - channels];
    }
  });
}

/** For each output position, the first input position and the weights of a triangle filter, widened when shrinking. */
function taps(from: number, to: number): { first: number; weights: number[] }[] {
  const radius = Math.max(1, from / to);
  return Array.from({ length: to }, (_, i) => {
    const centre = ((i + 0.5) * from) / to - 0.5;
    const first = Math.max(0, Math.ceil(centre - radius));
    const length = Math.min(from - 1, Math.floor(centre + radius)) - first + 1;
    const weights = Array.from({ length }, (_, k) => radius - Math.abs(first + k - centre));
    const sum = weights.reduce((a, b) => a + b);
    return { first, weights: weights.map((weight) => weight / sum) };
  });
}

/** The frame scaled to another size, bilinearly. */
export function resizeFrame(frame: Frame, width: number, height: number): Frame {
  return mapPlanes(frame, width, height, (from, to, channels) => {
    const across = taps(from.width, to.width);
    const line = new Float32Array(from.width * channels);
    taps(from.height, to.height).forEach((down, y) => {
      line.fill(0);
      down.weights.forEach((weight, k) => {
        for (let x = 0, at = (down.first + k) * from.stride; x < line.length; x++)
          line[x] += weight * from.data[at + x];
      });
      across.forEach(({ first, weights }, x) => {
        for (let channel = 0; channel < channels; channel++) {
          let sum = 0.5;
          for (let k = 0; k < weights.length; k++) sum += weights[k] * line[(first + k) * channels + channel];
          to.data[y * to.stride + x * channels + channel] = Math.floor(sum);
        }
      });
    });
  });
}
