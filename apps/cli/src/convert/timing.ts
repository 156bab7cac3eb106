import type { Frame, Rational } from '@x/core';
import type { Input } from '../input/input';

/** For pictures, and for video that states no rate. */
export const DEFAULT_FRAME_RATE: Rational = { numerator: 25, denominator: 1 };

/** Containers round times to whole milliseconds, at both ends of an interval. */
const ROUNDING = 1001;

export function frameMicroseconds({ numerator, denominator }: Rational): number {
  return (1e6 * denominator) / numerator;
}

/** Whether a file has frames off the grid of its nominal rate. It reads the packets, but decodes none. */
export async function hasVariableRate({ demuxer, video, seekable, container }: Input): Promise<boolean> {
  if (!demuxer || !seekable || ['avi', 'y4m', 'bmp', 'obu'].includes(container)) return false;
  if (!video?.frameRate) return true;
  const step = frameMicroseconds(video.frameRate);
  let origin: number | undefined;
  for await (const { timestamp } of demuxer.packets({ onDamage: () => undefined })) {
    const elapsed = timestamp - (origin ??= timestamp);
    if (Math.abs(elapsed - step * Math.round(elapsed / step)) > ROUNDING) return true;
  }
  return false;
}

/**
 * Returns a function that counts time from the first frame, undoes a container's rounding and keeps times rising.
 * With `replace`, frames are simply spaced at `rate`. `onIrregular` hears of each frame that is not the grid's next.
 */
export function retimer(rate: Rational, replace: boolean, onIrregular: () => void): (frame: Frame) => Frame {
  const step = frameMicroseconds(rate);
  let origin: number | undefined;
  let previous = -step;
  return (frame) => {
    const elapsed = frame.timestamp - (origin ??= frame.timestamp);
    const nearest = step * Math.round(elapsed / step);
    let time = Math.abs(elapsed - nearest) <= ROUNDING ? nearest : elapsed;
    if (replace || time <= previous) time = previous + step;
    if (Math.abs(time - previous - step) > ROUNDING) onIrregular();
    previous = time;
    const timestamp = Math.round(time);
    return { ...frame, timestamp, duration: Math.round(time + step) - timestamp };
  };
}
