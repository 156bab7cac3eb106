import { open } from '@x/convert';
import { checkPictureSize, createFrame, type Frame } from '@x/core';
import type { ConvertFlags } from '../flags';
import { Output } from '../output/write';

export interface SolidFlags extends ConvertFlags {
  output: string;
  size?: { width: number; height: number };
}

export async function solid(color: number[], flags: SolidFlags): Promise<void> {
  const { size = { width: 64, height: 64 }, frames: frameCount = 1, fps = { numerator: 25, denominator: 1 } } = flags;
  checkPictureSize(size.width, size.height, flags);
  const output = new Output([], flags.output, { ...flags, fps, codec: 'av1', lossless: true, preset: 'fast' });
  await output.check();
  const frame = createFrame({ ...size, format: 'I420' });
  frame.planes.forEach(({ data }, i) => data.fill(color[i]));

  function* frames(): Generator<Frame> {
    for (let i = 0; i < frameCount; i++) yield frame;
  }

  const media = await open({ video: { type: 'video', codec: 'raw', ...size, frameCount }, frames });
  await output.write(media, 'solid', frameCount);
}
