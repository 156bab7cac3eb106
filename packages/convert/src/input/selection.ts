import type { VideoTrack } from '@x/containers/lazy';
import { checkInteger, checkRange, invalidOption, type Frame } from '@x/core';
import { upright } from '../picture/upright';
import type { FrameRequest, Selection } from './media';

export function checkSelection({ startFrame, startTime, maxFrames, endTime }: Selection): void {
  const most = Number.MAX_SAFE_INTEGER;
  if (startFrame !== undefined) checkInteger('`startFrame`', startFrame, 0, most);
  if (maxFrames !== undefined) checkInteger('`maxFrames`', maxFrames, 1, Infinity);
  if (startTime !== undefined) checkRange('`startTime`', startTime, 0, most);
  if (endTime !== undefined) checkRange('`endTime`', endTime, 0, Infinity);
  if (startFrame !== undefined && startTime !== undefined)
    throw invalidOption('`startFrame` and `startTime` exclude each other');
  if (endTime !== undefined && endTime <= (startTime ?? 0)) throw invalidOption('`endTime` must be after the start');
}

/** How many frames a selection should have, if the track says. Its header may lie. */
export function expectedFrames(video: VideoTrack | undefined, selection: Selection = {}): number | undefined {
  const { frameRate, frameCount, duration } = video ?? {};
  const frameAt = (time: number | undefined): number | undefined =>
    time && frameRate && Math.round((time * frameRate.numerator) / frameRate.denominator / 1e6);
  const end = Math.min((frameCount ?? frameAt(duration)) || Infinity, frameAt(selection.endTime) ?? Infinity);
  const start = selection.startFrame ?? frameAt(selection.startTime) ?? 0;
  const count = Math.max(0, Math.min(end - start, selection.maxFrames ?? Infinity));
  return count < Infinity ? count : undefined;
}

/** The frames that a request asks for, of those that begin at its `startFrame`. */
export async function* select(
  frames: AsyncIterable<Frame> | Iterable<Frame>,
  video: VideoTrack,
  request: FrameRequest,
  signal: AbortSignal | undefined,
): AsyncGenerator<Frame, void> {
  checkSelection(request);
  const { startTime = -Infinity, endTime = Infinity } = request;
  let left = request.maxFrames ?? Infinity;
  for await (const frame of frames) {
    signal?.throwIfAborted();
    if (frame.timestamp >= endTime) return;
    if (frame.timestamp < startTime) continue;
    yield request.upright ? upright(frame, video) : frame;
    if (--left === 0) return;
  }
}
