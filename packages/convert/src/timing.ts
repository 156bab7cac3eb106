import type { Frame, Rational } from '@x/core';
import type { Media } from './input/media';

/** For pictures, and for video that states no rate. */
export const DEFAULT_FRAME_RATE: Rational = { numerator: 25, denominator: 1 };

/** Containers round times to whole milliseconds, at both ends of an interval. */
export const ROUNDING = 1001;
/** More frames than any of our codecs shows out of order. */
const REORDERING = 16;

export function frameMicroseconds({ numerator, denominator }: Rational): number {
  return (1e6 * denominator) / numerator;
}

/** A rate as a ratio: 29.97 is 30000/1001. */
export function toRational(rate: number | Rational): Rational {
  if (rate instanceof Object) return rate;
  if (Number.isInteger(rate)) return { numerator: rate, denominator: 1 };
  const ntsc = Math.round(rate * 1.001);
  if (Math.abs(ntsc / 1.001 / rate - 1) < 2e-4) return { numerator: 1000 * ntsc, denominator: 1001 };
  const denominator = rate < 1 ? 1e6 : 1000;
  return { numerator: Math.round(rate * denominator), denominator };
}

function isOnGrid(time: number, step: number): boolean {
  return Math.abs(time - step * Math.round(time / step)) <= ROUNDING;
}

/** A time without a container's rounding, if it lies on the grid of `step`. */
export function snap(time: number, step: number): number {
  return isOnGrid(time, step) ? step * Math.round(time / step) : time;
}

export interface Spacing {
  /** Whether frames lie off the grid of the nominal rate, or might. */
  variableRate: boolean;
  /** The least time between two frames, if it is known. */
  shortest?: number;
}

/** How a file's frames are spaced. It reads the packets, but decodes none. */
export async function measureSpacing({ demuxer, video, seekable, container }: Media): Promise<Spacing> {
  // Pictures are spaced evenly, but a caller's own frames need not be.
  if (!demuxer) return { variableRate: video?.variableRate ?? container === 'frames' };
  if (['avi', 'y4m', 'bmp', 'obu'].includes(container)) return { variableRate: false };
  if (!seekable) return { variableRate: true };
  const step = frameMicroseconds(video?.frameRate ?? DEFAULT_FRAME_RATE);
  const recent: number[] = [];
  let [variableRate, shortest] = [!video?.frameRate, Infinity];
  let origin: number | undefined;
  for await (const { timestamp } of demuxer.packets({ onDamage: () => undefined })) {
    const elapsed = timestamp - (origin ??= timestamp);
    variableRate ||= !isOnGrid(elapsed, step);
    for (const other of recent) shortest = Math.min(shortest, Math.abs(timestamp - other) || Infinity);
    if (recent.push(timestamp) > REORDERING) recent.shift();
  }
  return { variableRate, shortest };
}

/** Counts time from the first frame, undoes a container's rounding and keeps times rising. */
export class Clock {
  /** The first frame's time in the input. */
  origin: number | undefined;
  /** When the latest frame ends, unless another follows sooner or later. */
  end = 0;
  /** Whether any frame has lasted longer or shorter than the rate says. */
  uneven = false;
  private readonly step: number;
  private previous: number;
  /** Once a frame lies off the grid, one that lies near it does so by chance. */
  private onGrid = true;

  /** With `replace`, frames are simply spaced at `rate`. */
  constructor(
    rate: Rational,
    private readonly replace: boolean,
  ) {
    this.step = frameMicroseconds(rate);
    this.previous = -this.step;
  }

  /** The frame with its time in the output. */
  retime<Timed extends Pick<Frame, 'timestamp' | 'duration'>>(frame: Timed): Timed {
    const { step, replace } = this;
    this.endAt(frame.timestamp);
    const time = (this.previous = this.end);
    this.end = time + ((!replace && snap(frame.duration, step)) || step);
    const timestamp = Math.round(time);
    return { ...frame, timestamp, duration: Math.round(time + step) - timestamp };
  }

  /** Ends the latest frame where one with this timestamp begins. */
  endAt(timestamp: number): void {
    const { step, previous } = this;
    const elapsed = timestamp - (this.origin ??= timestamp);
    this.onGrid &&= isOnGrid(elapsed, step);
    const time = this.onGrid ? snap(elapsed, step) : elapsed;
    this.end = this.replace || !(time > previous) ? previous + step : time;
    this.uneven ||= this.lastIsUneven;
  }

  get lastIsUneven(): boolean {
    return Math.abs(this.end - this.previous - this.step) > ROUNDING;
  }
}
