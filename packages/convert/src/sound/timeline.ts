import type { AudioSamples } from '@x/core';
import { GAP } from './decode';
import { Resampler } from './resampler';
import { clip, endOf, silence } from './samples';

/** In microseconds: timestamps are rounded by this much, and one that moves by more than `JUMP` at once has not drifted. */
const ROUNDING = 3000;
const JUMP = 40_000;
/** An error is made up for in about this many microseconds, which is slower than RealMedia's stamps arrive. */
const RESPONSE = 4e6;
/** A change of pitch that nobody hears. */
const MOST_BEND = 0.005;

/**
 * Turns timestamped blocks into an unbroken run of samples from time 0, at another rate. Gaps become silence, overlaps
 * are dropped, and timestamps that drift against the samples bend the rate.
 */
export class Timeline {
  private resampler: Resampler | undefined;
  private readonly frame: Float32Array;
  private made = 0;
  private last: AudioSamples | undefined;
  private broken = true;

  constructor(
    private readonly sampleRate: number,
    private readonly channels: number,
    private readonly frameLength: number,
  ) {
    this.frame = new Float32Array(channels * frameLength);
  }

  /** Says that the next block need not follow on from the last, and so goes exactly where its timestamp says. */
  interrupt(): void {
    this.broken = true;
  }

  /** Takes a block, and yields interleaved frames that are valid until the next. */
  *push(block: AudioSamples): Generator<Float32Array> {
    const resampler = (this.resampler ??= new Resampler(block.sampleRate, this.sampleRate, this.channels));
    const due = (1e6 * (this.made + resampler.pending)) / this.sampleRate;
    const error = block.timestamp - due;
    const jumped = this.last && Math.abs(block.timestamp - endOf(this.last)) > JUMP;
    this.last = block;
    if (this.broken || jumped || Math.abs(error) > GAP) {
      const rest = clip(block, due, Infinity);
      this.broken = rest.length === 0;
      resampler.speed = 1;
      for (const quiet of silence(block, due, block.timestamp)) yield* this.add(resampler, quiet);
      for (const part of rest) yield* this.add(resampler, part);
    } else {
      const excess = Math.max(0, Math.abs(error) - ROUNDING);
      resampler.speed = 1 - Math.sign(error) * Math.min(MOST_BEND, excess / RESPONSE);
      yield* this.add(resampler, block);
    }
  }

  /** Yields the remaining frames, with at least `extra` samples of silence at their end. */
  *finish(extra: number): Generator<Float32Array> {
    const { resampler, last } = this;
    if (!resampler || !last) return;
    const end = this.made + resampler.pending + extra;
    for (const quiet of silence(last, 0, 1e6)) {
      for (const frame of this.add(resampler, quiet)) {
        yield frame;
        if (this.made >= end) return;
      }
    }
  }

  private *add(resampler: Resampler, { planes, numberOfFrames }: AudioSamples): Generator<Float32Array> {
    resampler.add(planes, numberOfFrames);
    while (resampler.read(this.frame)) {
      this.made += this.frameLength;
      yield this.frame;
    }
  }
}
