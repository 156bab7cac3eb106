import type { AudioSamples } from '@x/core';

export function endOf({ timestamp, numberOfFrames, sampleRate }: AudioSamples): number {
  return timestamp + (1e6 * numberOfFrames) / sampleRate;
}

/** The part of a block that lies between two times, if there is any. */
export function clip(samples: AudioSamples, from: number, to: number): AudioSamples[] {
  const { timestamp, sampleRate, numberOfFrames } = samples;
  const indexAt = (time: number): number =>
    Math.max(0, Math.min(numberOfFrames, Math.round(((time - timestamp) * sampleRate) / 1e6)));
  const [first, end] = [indexAt(from), indexAt(to)];
  if (end <= first) return [];
  if (end - first === numberOfFrames) return [samples];
  const planes = samples.planes.map((plane) => plane.subarray(first, end));
  return [
    { ...samples, planes, numberOfFrames: end - first, timestamp: timestamp + Math.round((1e6 * first) / sampleRate) },
  ];
}

/** Silence from one time to another, in the layout of `like` and in blocks of at most a second. */
export function* silence(
  { sampleRate, numberOfChannels }: AudioSamples,
  from: number,
  to: number,
): Generator<AudioSamples> {
  const total = Math.round(((to - from) * sampleRate) / 1e6);
  for (let done = 0; done < total; done += sampleRate) {
    const numberOfFrames = Math.min(sampleRate, total - done);
    const planes = Array.from({ length: numberOfChannels }, () => new Float32Array(numberOfFrames));
    yield {
      sampleRate,
      numberOfChannels,
      numberOfFrames,
      planes,
      timestamp: Math.round(from + (1e6 * done) / sampleRate),
    };
  }
}
