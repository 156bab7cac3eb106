import type { AudioSamples } from '@x/core';

/** The usual speakers for each count of channels, in WAV's order: left, right, centre, effects, and left and right surround. */
const LAYOUTS = ['', '', '', 'LRC', 'LRlr', 'LRClr', 'LRCElr', 'LRCEClr', 'LRCElrlr'];
/** Each speaker's share of the left and the right channel, as ITU-R BS.775 has it. */
const SHARES: Record<string, [number, number]> = {
  L: [1, 0],
  R: [0, 1],
  C: [Math.SQRT1_2, Math.SQRT1_2],
  E: [0, 0],
  l: [Math.SQRT1_2, 0],
  r: [0, Math.SQRT1_2],
};

/** The sound in one or two channels, scaled so that it cannot clip. */
export function mixDown(samples: AudioSamples, numberOfChannels: number): AudioSamples {
  const { planes, numberOfFrames } = samples;
  if (planes.length === numberOfChannels) return samples;
  const layout = numberOfChannels === 1 ? '' : (LAYOUTS.at(planes.length) ?? '');
  const mixed = Array.from({ length: numberOfChannels }, (_, side) => {
    const shares = planes.map((_, channel) => SHARES[layout.at(channel) ?? 'C'][side]);
    const total = shares.reduce((sum, share) => sum + share);
    const out = new Float32Array(numberOfFrames);
    planes.forEach((plane, channel) => {
      const weight = shares[channel] / total;
      for (let i = 0; i < numberOfFrames; i++) out[i] += weight * plane[i];
    });
    return out;
  });
  return { ...samples, numberOfChannels, planes: mixed };
}
