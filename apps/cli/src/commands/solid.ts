import { checkPictureSize, createFrame, type Frame } from '@x/core';
import { planJob, runJob } from '../convert/run';
import { DEFAULT_FRAME_RATE, retimer } from '../convert/timing';
import type { ConvertFlags } from '../flags';

export interface SolidFlags extends ConvertFlags {
  output: string;
  size?: { width: number; height: number };
}

export async function solid(color: number[], flags: SolidFlags): Promise<void> {
  const { size = { width: 64, height: 64 }, frames: frameCount = 1, fps: frameRate = DEFAULT_FRAME_RATE } = flags;
  checkPictureSize(size.width, size.height, flags);
  const job = await planJob([], flags.output, { ...flags, codec: 'av1', lossless: true, preset: 'fast' });
  job.source = { frameRate, frameCount };
  const frame = createFrame({ ...size, format: 'I420' });
  frame.planes.forEach(({ data }, i) => data.fill(color[i]));
  const retime = retimer(frameRate, true, () => undefined);

  function* frames(): Generator<Frame> {
    for (let i = 0; i < frameCount; i++) yield retime(frame);
  }

  await runJob(job, frames());
}
