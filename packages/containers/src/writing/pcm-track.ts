import type { AudioConfig, Packet } from '@x/core';
import { pcmFrameBytes, pcmSilence } from '../audio/pcm';

/** In microseconds: a time this far from the count of samples is only rounded. */
export const ROUNDING = 10_000;
/** A longer gap or overlap comes from a damaged timestamp. */
const LONGEST_JUMP = 600e6;
const SILENCE_FRAMES = 2 ** 14;

/** Keeps PCM in time where a container counts samples: gaps become silence, and overlaps are cut. */
export class PcmTrack {
  private frames: number;

  /** `start` is the time of the track's first sample, in microseconds. */
  constructor(
    private readonly config: AudioConfig,
    start: number,
  ) {
    this.frames = Math.round((start * config.sampleRate) / 1e6);
  }

  *fit({ data, timestamp }: Packet): Generator<Uint8Array> {
    const { config } = this;
    const [frameBytes, late] = [pcmFrameBytes(config), timestamp - (this.frames * 1e6) / config.sampleRate];
    const gap =
      Math.abs(late) > ROUNDING && Math.abs(late) < LONGEST_JUMP ? Math.round((late * config.sampleRate) / 1e6) : 0;
    for (let left = gap; left > 0; left -= SILENCE_FRAMES) yield pcmSilence(config, Math.min(left, SILENCE_FRAMES));
    const kept = data.subarray(Math.max(0, -gap) * frameBytes, data.length - (data.length % frameBytes));
    this.frames += Math.max(0, gap) + kept.length / frameBytes;
    if (kept.length > 0) yield kept;
  }
}
