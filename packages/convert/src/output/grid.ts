// AVI has no timestamps: each frame takes a place on the grid of its rate, and an empty place repeats the picture.
import { cloneFrame, type Frame, type Rational } from '@x/core';
import type { Job } from '../job';
import { frameMicroseconds, ROUNDING, type Spacing } from '../timing';
import type { FrameWriter } from './writer';

/** A grid is made at most this much finer, for frames that come sooner than the nominal rate says. */
const MOST_DIVISIONS = 8;
/** A longer gap comes from a damaged timestamp. */
const MOST_REPEATS = 2 ** 16;

/** A multiple of `rate` at which every frame has a place of its own. */
export function gridRate(rate: Rational, { variableRate, shortest = Infinity }: Spacing): Rational {
  const divisions = variableRate ? Math.ceil(frameMicroseconds(rate) / (shortest + ROUNDING)) : 1;
  return { ...rate, numerator: rate.numerator * Math.max(1, Math.min(MOST_DIVISIONS, divisions)) };
}

/** Puts the frames for `writer` on the grid, from time `start` on. */
export function onGrid(writer: FrameWriter, { codec, say }: Job, rate: Rational, start = 0): FrameWriter {
  const step = frameMicroseconds(rate);
  // An empty chunk cannot stand among frames that are stored out of order, so there the picture is coded again.
  const codesRepeats = codec?.name === 'rv60';
  let previous: Frame | undefined;
  let next = Math.round(start / step);

  const write = (frame: Frame): Promise<void> => writer.write({ ...frame, timestamp: Math.round(step * next++) });

  async function skipTo(time: number): Promise<void> {
    const place = Math.max(next, Math.round(time / step));
    if (Math.abs(time - step * next) > ROUNDING)
      say('timing', 'AVI has a constant frame rate, so pictures repeat or shift to keep the timing');
    if (place - next > MOST_REPEATS) return;
    while (previous && next < place) await write(previous);
    next = place;
  }

  return {
    async write(frame) {
      if (frame.timestamp < step * (next - 1))
        return say('frames', "frames that come faster than AVI's rate are dropped");
      await skipTo(frame.timestamp);
      await write(frame);
      if (codesRepeats) previous = cloneFrame(frame);
    },
    writeAudio: writer.writeAudio?.bind(writer),
    async finish(end) {
      await skipTo(end);
      await writer.finish(step * next);
    },
    close: () => writer.close?.(),
  };
}
